//! The lines of one answer, numbered as in the student's file, without what an editor added.

use std::borrow::Cow;

use unicode_normalization::char::decompose_compatible;
use unicode_width::UnicodeWidthChar;

use crate::base::Source;
use crate::syntax::greek;

#[derive(Clone, Default)]
pub struct Answer {
    /// Blank lines stay. Code fences, comments and rows of underlining are gone.
    pub lines: Vec<Line>,
    /// If the text has tabs: the same lines as an editor with narrow tabs showed them.
    pub(super) with_narrow_tabs: Option<Vec<Line>>,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// From 1.
    pub number: usize,
    /// Its only white space is the space, outside strings, and none comes last.
    pub text: String,
}

const WIDE_TAB: usize = 8;
const NARROW_TAB: usize = 4;

impl Answer {
    /// `text` starts on line `first_line` of its file.
    pub fn new(text: &str, first_line: usize) -> Answer {
        let text = without_branches(without_quoting(without_latex(text)));
        let lines = |tab: usize| {
            let line = |(number, text)| Line { number, text: cleaned(&without_markup(text), tab) };
            let all = (first_line..).zip(text.lines()).map(line);
            all.filter(|line| !line.is_decoration()).collect()
        };
        let with_narrow_tabs = text.contains('\t').then(|| lines(NARROW_TAB));
        Answer { lines: lines(WIDE_TAB), with_narrow_tabs }
    }

    pub fn of(source: &Source) -> Answer {
        Answer::new(source.text(), 1)
    }

    /// The parts under headings that are underlined with `=`, each with its heading.
    pub(super) fn sections(&self) -> Vec<(&str, Answer)> {
        let is_rule =
            |line: &Line| line.text.len() > 2 && line.text.chars().all(|c| c == '=' || c == '═');
        // Under a judgement it is a bar.
        let is_title = |line: &Line| {
            let is_in_title = |c: char| c.is_alphanumeric() || " ,'-():".contains(c);
            line.text.starts_with(char::is_alphabetic) && line.text.chars().all(is_in_title)
        };
        let is_heading =
            |&at: &usize| is_title(&self.lines[at]) && self.lines.get(at + 1).is_some_and(is_rule);
        let headings: Vec<usize> = (0..self.lines.len()).filter(is_heading).collect();
        let Some(&first) = headings.first() else { return vec![("", self.clone())] };
        let part = |lines: &[Line]| Answer::from(lines.to_vec());
        let ends = headings.iter().copied().skip(1).chain([self.lines.len()]);
        let sections = headings
            .iter()
            .zip(ends)
            .map(|(&at, end)| (self.lines[at].content(), part(&self.lines[end.min(at + 2)..end])));
        [("", part(&self.lines[..first]))].into_iter().chain(sections).collect()
    }

    /// The number of the first line that says something, or failing that of the first.
    pub fn first_line(&self) -> usize {
        let first = self.lines.iter().find(|line| !line.is_blank());
        first.or(self.lines.first()).map_or(1, |line| line.number)
    }
}

impl From<Vec<Line>> for Answer {
    fn from(lines: Vec<Line>) -> Answer {
        Answer { lines, with_narrow_tabs: None }
    }
}

impl Line {
    pub fn is_blank(&self) -> bool {
        self.text.is_empty()
    }

    pub fn indent(&self) -> usize {
        self.text.len() - self.content().len()
    }

    /// The text after the indentation.
    pub fn content(&self) -> &str {
        self.text.trim_start_matches(' ')
    }

    fn is_decoration(&self) -> bool {
        let content = self.content();
        let is_underline = !self.is_blank() && content.chars().all(|c| "^~ ".contains(c));
        let is_fence = self.text.starts_with("~~~") && !self.text.contains("  ");
        let is_comment =
            content.starts_with('#') && content.trim_start_matches('#').starts_with(' ');
        let remark = content.strip_prefix("(*").and_then(|it| it.strip_suffix("*)"));
        let is_remark = remark.is_some_and(|it| !it.contains("(*") && !it.contains("*)"));
        is_underline || is_fence || is_comment || is_remark || content.starts_with("```")
    }
}

/// `\alpha. x` is an abstraction, so commands are read only beside one that can be nothing else.
fn without_latex(text: &str) -> Cow<'_, str> {
    #[rustfmt::skip]
    const SIGNS: [(&str, &str); 18] = [
        ("vdash", "⊢"), ("rightarrow", "→"), ("longrightarrow", "⟶"), ("Rightarrow", "⇒"),
        ("Downarrow", "⇓"), ("forall", "∀"), ("mapsto", "↦"), ("lambda", "λ"),
        ("to", "→"), ("times", "×"), ("emptyset", "∅"), ("in", "∈"), ("notin", "∉"), ("bot", "⊥"),
        ("langle", "⟨"), ("rangle", "⟩"), ("ell", "ℓ"), ("leq", "≤"),
    ];
    const TELLING: usize = 8;
    let commands = || {
        let length = |it: &str| it.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(it.len());
        text.split('\\').skip(1).map(move |it| it.split_at(length(it)))
    };
    if !commands().any(|(name, _)| SIGNS[..TELLING].iter().any(|(it, _)| *it == name)) {
        return Cow::Borrowed(text);
    }
    let mut out = text.split('\\').next().unwrap_or_default().to_string();
    for (name, rest) in commands() {
        let letter = ('Α'..='ω').find(|&it| greek::name_of(it) == Some(name)).map(String::from);
        let sign = SIGNS.iter().find(|(it, _)| *it == name).map(|(_, sign)| sign.to_string());
        out += &sign.or(letter).unwrap_or_else(|| format!("\\{name}"));
        out += rest;
    }
    Cow::Owned(out.replace('$', ""))
}

/// An outline may be drawn as a tree of folders is.
fn without_branches(text: Cow<'_, str>) -> Cow<'_, str> {
    let indented = |line: &str| {
        let rest = line.trim_start_matches([' ', '│', '├', '└', '─']);
        " ".repeat(line.chars().count() - rest.chars().count()) + rest + "\n"
    };
    if text.contains("└─") { text.lines().map(indented).collect() } else { text }
}

/// Pasted from a message, every line may start with `>`.
fn without_quoting(text: Cow<'_, str>) -> Cow<'_, str> {
    let is_quoted = |line: &str| line.starts_with("> ") || ["", ">"].contains(&line.trim());
    let unquoted = |line: &str| format!("{}\n", line.get("> ".len()..).unwrap_or_default());
    let is_message = text.contains("> ") && text.lines().filter(|it| !it.is_empty()).all(is_quoted);
    if is_message { text.lines().map(unquoted).collect() } else { text }
}

/// A whole line may be set as code, as mathematics or in bold, as in Markdown.
fn without_markup(line: &str) -> Cow<'_, str> {
    let (margin, content) = line.split_at(line.len() - line.trim_start().len());
    let inside = |mark: &&str| {
        let inside = content.trim_end().strip_prefix(mark)?.strip_suffix(mark)?;
        Some(inside.trim()).filter(|it| !it.contains(mark) && !it.chars().all(|c| mark.contains(c)))
    };
    let inside = ["`", "$$", "$", "**"].iter().find_map(inside);
    inside.map_or(Cow::Borrowed(line), |it| Cow::Owned(format!("{margin}{it}")))
}

fn cleaned(line: &str, tab: usize) -> String {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~');
    if line.bytes().all(is_plain) && !line.contains("--") {
        return line.trim_end().to_string();
    }
    let characters: Vec<char> = line.chars().filter(|&c| !is_invisible(c)).collect();
    let mut out = Cleaner { text: String::with_capacity(line.len()), column: 0 };
    let mut at = 0;
    while let Some(&character) = characters.get(at) {
        at += match character {
            '\t' => {
                out.push(&" ".repeat(tab - out.column % tab));
                1
            }
            '"' | '“' | '”' | '„' => out.string(&characters[at..]),
            _ if is_dash(character) => out.dashes(&characters[at..]),
            _ => {
                out.plain(character);
                1
            }
        };
    }
    out.text.truncate(out.text.trim_end().len());
    out.text
}

struct Cleaner {
    text: String,
    column: usize,
}

/// The methods that are given the rest of the line return how much of it they used.
impl Cleaner {
    fn push(&mut self, text: &str) {
        text.chars().for_each(|character| self.put(character));
    }

    fn put(&mut self, character: char) {
        self.column += character.width().unwrap_or(0);
        self.text.push(character);
    }

    fn plain(&mut self, character: char) {
        match character {
            '’' | '‘' | '′' | '´' | 'ʼ' => self.put('\''),
            '″' => self.push("''"),
            '⊦' | '├' => self.put('⊢'),
            // The last is the arrow of Wingdings, which Word makes of `-->`.
            '➔' | '➝' | '➞' | '⭢' | '🡪' | '\u{f0e0}' => self.put('→'),
            '⟹' | '🡺' | '\u{f0e8}' => self.put('⇒'),
            '∶' => self.put(':'),
            '〈' | '\u{2329}' => self.put('⟨'),
            '〉' | '\u{232a}' => self.put('⟩'),
            '©' => self.push("(c)"),
            '®' => self.push("(r)"),
            '\u{3000}' => self.push("  "),
            // It names the parts of a split tree, and must stay apart from a student's `D`.
            '𝒟' => self.put(character),
            // Subscripts, ligatures, and the letters of mathematical and of full-width fonts.
            '₀'..='₉' | 'ﬀ'..='ﬆ' | 'ℎ' | '𝐀'..='𝟿' | '！'..='～' => {
                decompose_compatible(character, |plain| self.put(plain));
            }
            _ if character.is_whitespace() => self.put(' '),
            _ => self.put(character),
        }
    }

    /// What is inside a string is the student's own.
    fn string(&mut self, rest: &[char]) -> usize {
        let closers: &[char] = if rest[0] == '"' { &['"'] } else { &['"', '”', '“'] };
        let mut end = 1;
        while rest.get(end).is_some_and(|it| !closers.contains(it)) {
            end += 1 + usize::from(rest[end] == '\\');
        }
        self.put('"');
        if end >= rest.len() {
            return 1;
        }
        rest[1..end].iter().for_each(|&character| self.put(character));
        self.put('"');
        end + 1
    }

    fn dashes(&mut self, rest: &[char]) -> usize {
        let count = rest.iter().take_while(|&&it| is_dash(it)).count();
        let (run, next) = (&rest[..count], rest.get(count));
        let starts_line = self.text.bytes().all(|byte| byte == b' ');
        let is_long = matches!(run[0], '–' | '—' | '―');
        match (run, next) {
            // `|--` is a turnstile, however it looks to the lexer.
            ([_, _], _) if self.text.ends_with('|') && next != Some(&'>') => self.push("- "),
            (['-', '-'], _) if next.is_none_or(|it| it.is_whitespace()) => return rest.len(),
            // A word processor makes one dash of two. `->` will do for `-->`, except to start a step.
            ([_], Some('>')) if is_long && starts_line => self.push("--"),
            ([_, _], _) if is_long && next != Some(&'>') => self.push("---"),
            _ => self.push(&"-".repeat(count)),
        }
        count
    }
}

fn is_dash(character: char) -> bool {
    matches!(character, '-' | '‐'..='―' | '−' | '﹣' | '－')
}

fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}'
            | '\u{fe00}'..='\u{fe0f}' | '\u{feff}'
    )
}
