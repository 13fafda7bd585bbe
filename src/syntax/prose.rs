//! Sentences with mathematics in them, for documents and for messages alike.

use super::{Name, Printer, Tree};

#[derive(Clone, Debug)]
pub enum Inline {
    Text(String),
    Math(Tree),
    /// The name of a rule.
    Rule(Name),
}

#[derive(Clone, Debug, Default)]
pub struct Prose(pub Vec<Inline>);

/// `prose!["the type of ", term, " is ", ty]`
macro_rules! prose {
    ($($part:expr),* $(,)?) => {
        $crate::syntax::Prose(vec![$($crate::syntax::Inline::from($part)),*])
    };
}
pub(crate) use prose;

/// A tree in a message is cut after this many characters.
const LONGEST_QUOTE: usize = 120;

impl Prose {
    pub fn then(mut self, more: Prose) -> Prose {
        self.0.extend(more.0);
        self
    }

    pub fn joined(parts: impl IntoIterator<Item = Prose>, separator: &str) -> Prose {
        parts
            .into_iter()
            .reduce(|all, part| all.then(prose![separator]).then(part))
            .unwrap_or_default()
    }

    /// The clause with a capital and a full stop.
    pub fn sentence(mut self) -> Prose {
        if let Some(Inline::Text(text)) = self.0.first_mut()
            && let Some(first) = text.get_mut(..1)
        {
            first.make_ascii_uppercase();
        }
        self.then(prose!["."])
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Tree> {
        self.0.iter().filter_map(|it| if let Inline::Math(tree) = it { Some(tree) } else { None })
    }

    /// One line for an error message, with each tree between backquotes.
    pub fn message(&self, printer: &Printer) -> String {
        self.plain(&|tree| {
            if tree.size() > crate::base::limits::NODES {
                return "something too large to print".into();
            }
            let text = printer.text(tree);
            match text.char_indices().nth(LONGEST_QUOTE) {
                Some((cut, _)) => format!("`{} ...`", text[..cut].trim_end()),
                None => format!("`{text}`"),
            }
        })
    }

    pub fn plain(&self, math: &dyn Fn(&Tree) -> String) -> String {
        let part = |inline: &Inline| match inline {
            Inline::Text(text) => text.clone(),
            Inline::Rule(name) => name.to_string(),
            Inline::Math(tree) => math(tree),
        };
        self.0.iter().map(part).collect()
    }
}

impl From<&str> for Inline {
    fn from(text: &str) -> Inline {
        Inline::Text(text.to_string())
    }
}

impl From<String> for Inline {
    fn from(text: String) -> Inline {
        Inline::Text(text)
    }
}

impl From<&Tree> for Inline {
    fn from(tree: &Tree) -> Inline {
        Inline::Math(tree.unmarked())
    }
}
