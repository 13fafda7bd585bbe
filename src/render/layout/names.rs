//! Abbreviations: which contexts, terms and types get a name such as Γ₁, and the legend of them.
//!
//! A name stands for text, so the binders around it bind in it. Only what is repeated gets one:
//! what is merely long is easier to read broken over lines.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sharing::Sharing;
use super::{Layout, Line, Width};
use crate::base::{Result, limits};
use crate::render::math::{SCRIPT_D, Variable};
use crate::render::{Abbreviate, Document};
use crate::syntax::{Atom, Head, Inline, Mark, Name, Piece, Prose, Spelling, Tree, greek};

/// The formulas that would share a line, and the room that they have on it.
pub(super) struct Group<'t> {
    pub trees: Vec<&'t Tree>,
    pub room: Width,
}

/// What a kind of block puts up with before it wants names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Setting {
    /// Judgements, which are best on one line each.
    Derivation,
    /// The same, and a whole formula may become a name.
    Table,
    Trace,
    /// A formula on its own, which should be seen as it is unless that is absurd.
    Display,
}

/// The formulas of one block as they are to be printed.
#[derive(Default)]
pub(super) struct Names {
    sharing: Sharing,
    choice: Choice,
    names_roots: bool,
}

/// One way to abbreviate. Both lists are by position in the sharing.
#[derive(Default)]
struct Choice {
    bodies: Vec<Tree>,
    names: Vec<Option<Tree>>,
    /// The names that no legend has explained yet.
    unexplained: FxHashMap<Name, usize>,
    counts: Counts,
}

/// How many names of each letter the document has so far.
pub(super) type Counts = FxHashMap<&'static str, usize>;

/// The letter for a sort, then its ASCII, and whether its phrases grow by one entry at a time.
fn letter(tree: &Tree) -> Option<(&'static str, &'static str, bool)> {
    let form = tree.as_form().filter(|_| !tree.children().is_empty())?;
    Some(match form.sort.0.as_str() {
        "judgement" | "sequent" | "state" | "case" | "clause" | "catcher" | "pattern" => {
            return None;
        }
        "computation" | "effects" | "frame" => return None,
        "context" => ("Γ", "G", true),
        "mucontext" => ("Δ", "Delta", true),
        "environment" | "env" => ("ρ", "rho", true),
        "stack" => ("π", "pi", true),
        "continuation" => ("κ", "kappa", true),
        "cells" => ("σ", "sigma", false),
        "term" => ("t", "t", false),
        "type" => ("τ", "T", false),
        "closure" => ("c", "c", false),
        "value" => ("v", "v", false),
        _ => ("X", "X", false),
    })
}

/// A context narrower than this many columns is as easy to read as its name.
const SHORT_CONTEXT: usize = 11;
/// No judgement of a tree is longer than this many lines, since a page cannot end inside it.
const LONGEST_JUDGEMENT: usize = 5;

impl Names {
    pub fn shown(&self, tree: &Tree) -> Tree {
        match self.sharing.find(tree) {
            Some(position) => self.choice.occurrence(position, tree, self.names_roots),
            None => tree.clone(),
        }
    }

    pub fn shown_in(&self, prose: &Prose) -> Prose {
        let inline = |inline: &Inline| match inline {
            Inline::Math(tree) => Inline::Math(self.shown(tree)),
            words => words.clone(),
        };
        Prose(prose.0.iter().map(inline).collect())
    }

    /// The definitions of the names in these lines, and of the names in those, that were not given
    /// before. Each comes after those that it uses.
    pub fn explain<'l>(&mut self, lines: impl Iterator<Item = &'l Line>) -> Vec<(Tree, Tree)> {
        let Choice { unexplained, bodies, names, .. } = &mut self.choice;
        if unexplained.is_empty() {
            return vec![];
        }
        let name =
            |piece: &Piece| if let Atom::Variable(name) = piece.atom { Some(name) } else { None };
        let (mut met, mut due): (Vec<Name>, _) =
            (lines.flat_map(Line::pieces).filter_map(name).collect(), vec![]);
        while let Some(name) = met.pop() {
            if let Some(position) = unexplained.remove(&name) {
                due.push(position);
                met.extend(bodies[position].nodes().filter_map(Tree::as_var).map(|var| var.name));
            }
        }
        due.sort_unstable();
        due.into_iter().filter_map(|it| Some((names[it].clone()?, bodies[it].clone()))).collect()
    }
}

impl Choice {
    /// The subtree at `position`, with the mark that it has as `original`.
    fn occurrence(&self, position: usize, original: &Tree, may_be_named: bool) -> Tree {
        // The reader must see what is reduced, and what is wrong.
        let is_focus = matches!(original.mark(), Some(Mark::Redex | Mark::Wrong));
        let name = self.names[position].as_ref().filter(|_| may_be_named && !is_focus);
        let tree = name.unwrap_or(&self.bodies[position]);
        original.mark().map_or_else(|| tree.clone(), |mark| tree.marked(mark))
    }

    fn size(&self, roots: &[usize]) -> usize {
        let printed = roots.iter().chain(self.unexplained.values());
        printed.map(|&position| self.bodies[position].size()).sum()
    }
}

impl Layout<'_> {
    /// Leaves the formulas as they are, if they are within the limit on output.
    pub(super) fn without_names(&mut self, groups: &[Group]) -> Result<Names> {
        self.count_printed(groups.iter().flat_map(|it| &it.trees).map(|it| it.size()).sum())?;
        Ok(Names::default())
    }

    /// Chooses the fewest names with which the groups are easy to read. A derivation comes here
    /// only when it does not fit as it is.
    pub(super) fn names(&mut self, groups: &[Group], setting: Setting) -> Result<Names> {
        let is_fine = || {
            setting != Setting::Derivation && self.are_readable(groups, &Names::default(), setting)
        };
        match self.options.abbreviate {
            Abbreviate::Never => return self.without_names(groups),
            Abbreviate::Auto if is_fine() => return self.without_names(groups),
            _ => {}
        }
        let mut names = Names { names_roots: setting == Setting::Table, ..Names::default() };
        let roots: Vec<usize> =
            groups.iter().flat_map(|it| &it.trees).map(|it| names.sharing.add(it)).collect();
        let (uses, room) = (uses(&names, &roots), self.measure.room);
        let widths = match self.options.abbreviate {
            Abbreviate::Always => vec![self.columns(16)],
            _ => vec![LONGEST_JUDGEMENT * room, room * 2 / 3, room / 2, room / 3, room / 5],
        };
        let mut tried: Vec<Choice> = Vec::new();
        for width in widths {
            names.choice = self.choose(&names.sharing, &uses, width, setting);
            let is_readable = self.are_readable(groups, &names, setting);
            if is_readable {
                tried.clear();
            }
            tried.push(std::mem::take(&mut names.choice));
            if is_readable {
                break;
            }
        }
        // If none is readable, more names are worth having only while they save much.
        let least = tried.iter().map(|it| it.size(&roots)).min().unwrap_or(0);
        names.choice =
            tried.into_iter().find(|it| it.size(&roots) <= least + least / 4).unwrap_or_default();
        self.count_printed(names.choice.size(&roots))?;
        self.counts.clone_from(&names.choice.counts);
        Ok(names)
    }

    fn count_printed(&mut self, nodes: usize) -> Result<()> {
        self.printed = self.printed.saturating_add(nodes);
        if self.printed > limits::PRINTED_NODES { Err(limits::too_much_output()) } else { Ok(()) }
    }

    fn are_readable(&self, groups: &[Group], names: &Names, setting: Setting) -> bool {
        let (most_lines, mut may_break) = match setting {
            Setting::Derivation => (3, 2.max(groups.len() / 4)),
            Setting::Table => (2, groups.len() / 8),
            Setting::Trace => (3, groups.len()),
            Setting::Display => (100, groups.len()),
        };
        groups.iter().all(|group| {
            let most = most_lines * group.room;
            let widths = group.trees.iter().map(|tree| self.width_within(&names.shown(tree), most));
            match widths.sum::<Option<Width>>() {
                Some(width) if width <= group.room => true,
                Some(width) if width <= most && may_break > 0 => {
                    may_break -= 1;
                    true
                }
                _ => false,
            }
        })
    }

    /// Names each repeated subtree that is wider than `width` once its own parts have their names.
    fn choose(&self, sharing: &Sharing, uses: &[Use], width: Width, setting: Setting) -> Choice {
        let mut choice = Choice { counts: self.counts.clone(), ..Choice::default() };
        for (position, (subtree, used)) in sharing.subtrees.iter().zip(uses).enumerate() {
            let children = subtree.children.iter().zip(subtree.tree.children());
            let body = Tree::new(
                subtree.tree.head(),
                children.map(|(&at, child)| choice.occurrence(at, child, true)),
            );
            let name =
                letter(&body).filter(|_| !used.holds_focus).and_then(|(letter, ascii, grows)| {
                    let most = match used.count {
                        0 | 1 if used.is_slot && setting == Setting::Derivation => {
                            LONGEST_JUDGEMENT * self.measure.room
                        }
                        0 | 1 => return None,
                        _ if grows && setting != Setting::Trace => self.columns(SHORT_CONTEXT),
                        _ => width,
                    };
                    self.width_within(&body, most)
                        .is_none()
                        .then(|| self.next_name(letter, ascii, &mut choice.counts))
                });
            choice.unexplained.extend(name.map(|name| (name, position)));
            choice.names.push(name.map(|name| self.stand_in(name.as_str())));
            choice.bodies.push(body);
        }
        choice
    }

    /// The name of the next part of a derivation.
    pub(super) fn next_part(&mut self) -> Name {
        let mut counts = std::mem::take(&mut self.counts);
        let name = self.next_name(SCRIPT_D, "D", &mut counts);
        self.counts = counts;
        name
    }

    /// A name that is as wide as any of the next `more` parts will have.
    pub(super) fn widest_part(&self, more: usize) -> Name {
        self.numbered(SCRIPT_D, "D", self.counts.get(SCRIPT_D).unwrap_or(&0) + more)
    }

    fn next_name(&self, letter: &'static str, ascii: &str, counts: &mut Counts) -> Name {
        let count = counts.entry(letter).or_default();
        *count += 1;
        self.numbered(letter, ascii, *count)
    }

    /// If the user has a `t1`, our terms are `M₁`, `M₂`, or failing that `tt₁`, `tt₂`.
    fn numbered(&self, letter: &str, ascii: &str, number: usize) -> Name {
        let taken = self.taken.get_or_init(|| numbered_stems(self.document, self.spelling()));
        let is_ascii = self.spelling() != Spelling::Unicode;
        let letter = if is_ascii { ascii } else { letter };
        let others = [("t", "M"), ("τ", "T"), ("T", "A")].into_iter().filter(|it| it.0 == letter);
        let stems = [letter].into_iter().chain(others.map(|it| it.1)).map(String::from);
        let stem =
            stems.chain((2..).map(|times| ascii.repeat(times))).find(|stem| !taken.contains(stem));
        let index = if is_ascii {
            number.to_string()
        } else {
            crate::syntax::with_subscripts(&number.to_string())
        };
        Name::new(&(stem.unwrap_or_default() + &index))
    }
}

#[derive(Clone, Copy, Default)]
struct Use {
    /// How often the subtree is printed if everything around it that can be named is.
    count: usize,
    /// It stands directly in a judgement.
    is_slot: bool,
    /// A redex or a fault is inside, which a name would hide.
    holds_focus: bool,
}

fn uses(names: &Names, roots: &[usize]) -> Vec<Use> {
    let subtrees = &names.sharing.subtrees;
    let mut uses = vec![Use::default(); subtrees.len()];
    for &root in roots {
        let repeats = names.names_roots || letter(&subtrees[root].tree).is_none();
        uses[root].count = if repeats { uses[root].count + 1 } else { 1 };
    }
    for (position, subtree) in subtrees.iter().enumerate().rev() {
        let is_frame = letter(&subtree.tree).is_none();
        let times = if is_frame { uses[position].count } else { 1 };
        for &child in &subtree.children {
            uses[child].count = uses[child].count.saturating_add(times);
            uses[child].is_slot |= is_frame && subtree.tree.head() != Head::List;
        }
    }
    for (position, subtree) in subtrees.iter().enumerate() {
        let is_focus = |child: &Tree| matches!(child.mark(), Some(Mark::Redex | Mark::Wrong));
        uses[position].holds_focus = subtree.tree.children().iter().any(is_focus)
            || subtree.children.iter().any(|&child| uses[child].holds_focus);
    }
    uses
}

/// The stems of the document's own names that end in a number, as they will be printed.
fn numbered_stems(document: &Document, spelling: Spelling) -> FxHashSet<String> {
    let (mut unvisited, mut visited, mut names) =
        (document.trees(), FxHashSet::default(), FxHashSet::default());
    while let Some(tree) = unvisited.pop() {
        if let Head::Name(var) | Head::Meta(var) = tree.head() {
            names.insert(var);
        } else if visited.insert(tree.address()) {
            unvisited.extend(tree.children());
        }
    }
    let printed =
        names.into_iter().map(|var| match var.sort == *crate::syntax::sorts::TYPE_VARIABLE {
            true => greek::from_type_variable(var.name.as_str()),
            false => spelling.text([Piece { atom: Atom::Variable(var.name), mark: None }]),
        });
    printed
        .map(|name| Variable::new(&name))
        .filter(|it| !it.index.is_empty())
        .map(|it| it.stem)
        .collect()
}
