//! Interned names, sorts and variables.

use std::cell::RefCell;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// A string that is stored once, so that it copies and compares like a pointer.
#[derive(Clone, Copy)]
pub struct Name(&'static Interned);

struct Interned {
    text: &'static str,
    hash: u64,
}

impl Name {
    pub fn new(text: &str) -> Name {
        thread_local! {
            // Threads that grade side by side would otherwise queue for the lock at every token.
            static MET: RefCell<FxHashMap<&'static str, Name>> = RefCell::default();
        }
        MET.with_borrow_mut(|met| {
            met.get(text).copied().unwrap_or_else(|| {
                let name = Name::intern(text);
                met.insert(name.as_str(), name);
                name
            })
        })
    }

    fn intern(text: &str) -> Name {
        static ALL: LazyLock<Mutex<FxHashMap<&str, Name>>> = LazyLock::new(Mutex::default);
        let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&name) = all.get(text) {
            return name;
        }
        let text: &'static str = Box::leak(text.into());
        let name = Name(Box::leak(Box::new(Interned { text, hash: FxBuildHasher.hash_one(text) })));
        all.insert(text, name);
        name
    }

    pub fn as_str(self) -> &'static str {
        self.0.text
    }

    /// `_`, which can be bound but never used.
    pub fn wildcard() -> Name {
        Name::new("_")
    }

    pub fn is_wildcard(self) -> bool {
        self == "_"
    }

    /// A hash of the text, the same on every run.
    pub(super) fn fingerprint(self) -> u64 {
        self.0.hash
    }

    /// The first of `x`, `x'`, `x''`, `x1`, `x2`, … that is not taken.
    pub fn fresh(self, mut taken: impl FnMut(Name) -> bool) -> Name {
        if !taken(self) {
            return self;
        }
        let unprimed = self.as_str().trim_end_matches('\'');
        let stem = unprimed.trim_end_matches(|c: char| c.is_ascii_digit());
        let primed = ["'", "''"].into_iter().map(|primes| format!("{unprimed}{primes}"));
        let numbered = (1u64..).map(|number| format!("{stem}{number}"));
        let mut candidates = primed.chain(numbered).map(|text| Name::new(&text));
        candidates.find(|&name| !taken(name)).unwrap_or(self)
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Name) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl PartialEq<&str> for Name {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.as_str())
    }
}

/// A syntactic category: terms, types, contexts, or one kind of name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sort(pub Name);

impl Sort {
    pub fn new(name: &str) -> Sort {
        Sort(Name::new(name))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// The sorts that Rust code speaks of. The table of forms declares them, and others.
pub mod sorts {
    use super::{LazyLock, Sort};

    pub static TERM: LazyLock<Sort> = LazyLock::new(|| Sort::new("term"));
    pub static TYPE: LazyLock<Sort> = LazyLock::new(|| Sort::new("type"));
    /// A term with a store, or a machine's state.
    pub static STATE: LazyLock<Sort> = LazyLock::new(|| Sort::new("state"));
    pub static JUDGEMENT: LazyLock<Sort> = LazyLock::new(|| Sort::new("judgement"));
    /// A program after its context: `x : a |- x`.
    pub static SEQUENT: LazyLock<Sort> = LazyLock::new(|| Sort::new("sequent"));
    /// A whole input, in a language where that is more than a term.
    pub static PROGRAM: LazyLock<Sort> = LazyLock::new(|| Sort::new("program"));
    pub static VARIABLE: LazyLock<Sort> = LazyLock::new(|| Sort::new("var"));
    pub static TYPE_VARIABLE: LazyLock<Sort> = LazyLock::new(|| Sort::new("tyvar"));
}

/// A name in its name space: the λ-variable `a` is not the μ-variable `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Var {
    pub sort: Sort,
    pub name: Name,
}

impl Var {
    /// 'a, 'b, … 'z, 'a1, …
    pub fn nth_type_variable(index: usize) -> Var {
        let letter = &"abcdefghijklmnopqrstuvwxyz"[index % 26..][..1];
        let name = match index / 26 {
            0 => Name::new(letter),
            round => Name::new(&format!("{letter}{round}")),
        };
        Var { sort: *sorts::TYPE_VARIABLE, name }
    }

    pub fn renamed(self, name: Name) -> Var {
        Var { name, ..self }
    }
}

/// Whether the word is `ℓ` and a number, which names a cell of a store and never a variable.
pub(super) fn is_location(word: &str) -> bool {
    word.strip_prefix('ℓ').is_some_and(|number| number.parse::<usize>().is_ok())
}
