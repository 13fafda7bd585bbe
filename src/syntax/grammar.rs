//! The notations of one language, indexed for the parser and for the printer.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declare::{Case, Entry, Refusal, SortInfo, SortKind, Vocabulary};
use super::file::{Declaration, Text};
use super::leading::Notations;
use super::notation::{Item, Notation, Slot};
use super::table::Table;
use super::{Form, Head, Meaning, Name, Parser, Sort, Symbol, Tree, sorts};
use crate::base::{Error, Result, Span};

/// Collects a language's syntax from the table and from its rule files.
#[derive(Clone)]
pub struct GrammarBuilder {
    language: Name,
    table: &'static Table,
    vocabulary: Vocabulary,
    groups: Vec<Name>,
    entries: Vec<Entry>,
}

impl GrammarBuilder {
    pub fn new(language: &str) -> Result<GrammarBuilder> {
        let table = Table::until(|_| true)?;
        let (language, vocabulary) = (Name::new(language), table.vocabulary.clone());
        let mut builder =
            GrammarBuilder { language, table, vocabulary, groups: vec![], entries: vec![] };
        builder.use_groups(Name::new("core"))?;
        Ok(builder)
    }

    pub fn declare(&mut self, declaration: &Declaration) -> Result<()> {
        let Declaration::Use(names) = declaration else {
            self.read_on(Table::whole()?);
            return self.vocabulary.declare(declaration, &mut self.entries);
        };
        names.iter().try_for_each(|name| {
            self.use_groups(Name::new(name.text)).map_err(|error| error.at(name.span))
        })
    }

    /// The declarations of an instructor's file, which may reuse our names and leave notations out.
    pub fn declare_own<'d>(
        &mut self,
        declarations: impl IntoIterator<Item = &'d Declaration<'d>>,
    ) -> Result<()> {
        let (uses, others): (Vec<_>, Vec<_>) =
            declarations.into_iter().partition(|it| matches!(it, Declaration::Use(_)));
        uses.into_iter().try_for_each(|declaration| self.declare(declaration))?;
        self.read_on(Table::whole()?);
        self.vocabulary.declare_own(&others, &mut self.entries)
    }

    /// Adds a group of the table, or all the groups of a language.
    pub(super) fn use_groups(&mut self, name: Name) -> Result<()> {
        self.read_on(Table::until(|it| {
            it.groups_of(name).into_iter().all(|group| it.group(group).is_some())
        })?);
        for group in self.table.groups_of(name) {
            let unknown = || Error::unusable(format!("no language or group is called `{group}`"));
            let entries = self.table.group(group).ok_or_else(unknown)?;
            if !self.groups.contains(&group) {
                self.groups.push(group);
                self.entries.extend_from_slice(entries);
            }
        }
        Ok(())
    }

    /// The whole table comes before any declaration, so the vocabulary has nothing of its own to lose.
    fn read_on(&mut self, table: &'static Table) {
        if table.files > self.table.files {
            (self.table, self.vocabulary) = (table, table.vocabulary.clone());
        }
    }

    pub fn finish(mut self) -> Grammar {
        let punctuation = Punctuation::new(&mut self.vocabulary);
        let syntax = |(&sort, &info)| {
            (
                sort,
                SortSyntax {
                    info,
                    includes: vec![],
                    prefix: Notations::default(),
                    infix: Notations::default(),
                },
            )
        };
        let mut grammar = Grammar {
            sorts: self.vocabulary.sorts.iter().map(syntax).collect(),
            written: FxHashMap::default(),
            reserved: FxHashSet::default(),
            symbols: [punctuation.ellipsis.ascii].into_iter().collect(),
            subtracts: false,
            refusals: vec![],
            punctuation,
            builder: self.clone(),
        };
        self.entries.into_iter().for_each(|entry| grammar.add(entry));
        // The first wins a tie: `⟦n⟧ = n + n` is an equation, not arithmetic, and `[]` a list, not a hole.
        let rank = |it: &Notation| match it.shape.form().map(|form| form.meaning) {
            Some(Meaning::Equation) => 0,
            Some(Meaning::Builtin(_)) => 1,
            _ => 2,
        };
        for notations in grammar.sorts.values_mut().flat_map(|it| [&mut it.prefix, &mut it.infix]) {
            notations.sort_by_key(|it| (it.is_for_rules, rank(it), !it.is_own));
        }
        for notations in grammar.written.values_mut() {
            notations.reverse();
            notations.sort_by_key(|notation| std::cmp::Reverse(notation.shape.specificity()));
        }
        grammar
    }
}

pub(super) struct SortSyntax {
    pub info: SortInfo,
    /// The sorts of names and literals that are phrases of this sort as they stand.
    pub includes: Vec<Sort>,
    pub prefix: Notations,
    /// The notations that start with a phrase of this same sort.
    pub infix: Notations,
}

/// The symbols that the parser and the printer use of their own accord.
pub(super) struct Punctuation {
    pub open: &'static Symbol,
    pub close: &'static Symbol,
    pub open_hole: &'static Symbol,
    pub close_hole: &'static Symbol,
    pub comma: &'static Symbol,
    pub ellipsis: &'static Symbol,
    pub question: &'static Symbol,
    pub minus: &'static Symbol,

    pub empty: &'static Symbol,
    pub turnstile: &'static Symbol,
}

impl Punctuation {
    fn new(vocabulary: &mut Vocabulary) -> Punctuation {
        let mut symbol = |text| vocabulary.symbol(text);
        Punctuation {
            open: symbol("("),
            close: symbol(")"),
            open_hole: symbol("["),
            close_hole: symbol("]"),
            comma: symbol(","),
            ellipsis: symbol("…"),
            question: symbol("?"),
            minus: symbol("-"),

            empty: symbol("∅"),
            turnstile: symbol("⊢"),
        }
    }
}

pub struct Grammar {
    pub(super) sorts: FxHashMap<Sort, SortSyntax>,
    /// By form: the most specific notation first, and among equals the latest.
    pub(super) written: FxHashMap<Name, Vec<Notation>>,
    pub(super) reserved: FxHashSet<Name>,
    /// Every token that some notation spells.
    pub(super) symbols: FxHashSet<&'static str>,
    /// With an infix `-`, `f -1` is a subtraction; without, an application.
    pub(super) subtracts: bool,
    pub(super) refusals: Vec<Refusal>,
    pub(super) punctuation: Punctuation,
    /// Kept so that a syntax error can try the forms of other languages on top of these.
    pub(super) builder: GrammarBuilder,
}

impl Grammar {
    /// For a document that belongs to no language.
    pub fn plain() -> Result<Grammar> {
        Ok(GrammarBuilder::new("core")?.finish())
    }

    fn add(&mut self, entry: Entry) {
        match entry {
            Entry::Sort(sort, info) => {
                self.sorts.entry(sort).and_modify(|syntax| syntax.info = info);
            }
            Entry::Include { part, whole } => {
                self.sorts.entry(whole).and_modify(|syntax| syntax.includes.push(part));
            }
            Entry::Refusal(refusal) => {
                self.symbols
                    .extend(refusal.symbol.spellings.iter().flatten().map(|token| token.as_str()));
                self.refusals.push(refusal);
            }
            Entry::Notation(notation) => self.add_notation(notation),
        }
    }

    fn add_notation(&mut self, mut notation: Notation) {
        for spelling in notation.symbols().flat_map(|symbol| &symbol.spellings) {
            // `<` also opens `int<>` and `<-1>`, so only a term's own operators claim what follows it.
            let claims = |token: &&str| notation.reserves || !token.starts_with('<');
            self.symbols.extend(spelling.iter().map(|token| token.as_str()).filter(claims));
            if let ([word], true) = (&spelling[..], notation.reserves) {
                self.reserved.insert(*word);
            }
        }
        if let (Some(form), true) = (notation.shape.form(), notation.is_written) {
            self.written.entry(form.name).or_default().push(notation.clone());
        }
        notation.items.retain(|item| matches!(item, Item::Symbol(_) | Item::Slot(_)));
        let is_infix = notation.left_operand().is_some();
        let first = match (notation.left_operand(), notation.items.get(usize::from(is_infix))) {
            (Some(Slot { list: Some(list), .. }), _) => {
                Some(list.separator).filter(|_| list.at_least > 1)
            }
            (_, Some(Item::Symbol(symbol))) => Some(*symbol),
            _ => None,
        };
        for token in first.iter().flat_map(|symbol| &symbol.spellings).filter_map(|it| it.first()) {
            notation.leading.push(*token);
            notation.leading.extend(token.as_str().starts_with('<').then(|| Name::new("<")));
        }
        self.subtracts |= is_infix
            && notation.sort == *sorts::TERM
            && notation.symbols().next().is_some_and(|symbol| symbol.unicode == "-");
        if let Some(syntax) = self.sorts.get_mut(&notation.sort).filter(|_| notation.is_read) {
            if is_infix { &mut syntax.infix } else { &mut syntax.prefix }.push(notation);
        }
    }

    pub fn language(&self) -> Name {
        self.builder.language
    }

    /// A form of the table or of the rule files, whether or not this language spells it.
    pub fn form(&self, name: &str) -> Result<&'static Form> {
        let form = self.look_up(|vocabulary| vocabulary.forms.get(name).copied());
        form.ok_or_else(|| Error::internal(format!("no form is called `{name}`")))
    }

    pub fn tree(&self, form: &str, children: impl IntoIterator<Item = Tree>) -> Result<Tree> {
        Ok(Tree::form(self.form(form)?, children))
    }

    pub fn sort(&self, name: Text) -> Result<Sort> {
        self.builder.vocabulary.sort(name)
    }

    /// What to call a phrase of this sort in a message: "a term".
    pub fn describe(&self, sort: Sort) -> &'static str {
        self.sorts.get(&sort).map_or("something else", |syntax| syntax.info.description)
    }

    fn kind(&self, sort: Sort) -> Option<SortKind> {
        self.sorts.get(&sort).map(|syntax| syntax.info.kind)
    }

    /// Whether the sort is made of forms, rather than of names or literals.
    pub fn is_phrase(&self, sort: Sort) -> bool {
        matches!(self.kind(sort), Some(SortKind::Phrase { .. }))
    }

    /// Whether its names are constructors or effects, which nothing binds.
    pub fn is_constant(&self, sort: Sort) -> bool {
        self.kind(sort) == Some(SortKind::Names(Case::Upper))
    }

    /// Whether variables start in lower case, which leaves `List.hd` free to be one name.
    pub(super) fn has_qualified_names(&self) -> bool {
        self.kind(*sorts::VARIABLE) == Some(SortKind::Names(Case::Lower))
    }

    pub fn spells(&self, sort: Sort) -> bool {
        self.sorts.get(&sort).is_some_and(|syntax| !syntax.prefix.is_empty())
    }

    /// Whether the tree is a literal of this sort.
    pub fn holds(&self, sort: Sort, tree: &Tree) -> bool {
        matches!(
            (self.kind(sort), tree.head()),
            (Some(SortKind::Numbers), Head::Int(_)) | (Some(SortKind::Strings), Head::Text(_))
        )
    }

    pub fn includes(&self, whole: Sort, part: Sort) -> bool {
        self.sorts.get(&whole).is_some_and(|syntax| syntax.includes.contains(&part))
    }

    /// The phrase of this sort that is spelt with nothing at all: the empty context.
    pub fn empty(&self, sort: Sort) -> Result<Tree> {
        Parser::new(self, "", Span::new(0, 0))?.whole(sort)
    }

    pub fn has_symbol(&self, text: &str) -> bool {
        self.symbols.contains(text)
    }

    /// The symbol written `text`, for formulas that are not trees.
    pub fn symbol(&self, text: &str) -> &'static Symbol {
        self.look_up(|it| it.known_symbol(text)).unwrap_or(self.punctuation.question)
    }

    /// Searches what this language has read, and then the rest of the table.
    fn look_up<T>(&self, find: impl Fn(&Vocabulary) -> Option<T>) -> Option<T> {
        let in_table = || find(&Table::until(|it| find(&it.vocabulary).is_some()).ok()?.vocabulary);
        find(&self.builder.vocabulary).or_else(in_table)
    }
}
