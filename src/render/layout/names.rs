//! Abbreviations: which contexts, terms and types get a name such as Γ₁, and the legend of them.
//!
//! A name stands for text, so the binders around it bind in it. Only what is repeated gets one:
//! what is merely long is easier to read broken over lines.

use rustc_hash::FxHashMap;

use super::letters::{Counts, Letter};
use super::sharing::Sharing;
use super::{Layout, Line, Width};
use crate::base::{Result, limits};
use crate::render::Abbreviate;
use crate::syntax::{Atom, Head, Inline, Mark, Name, Piece, Prose, Tree};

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

/// What is narrower than this many columns is as easy to read as its name.
const SHORT: usize = 11;
/// No judgement of a tree is longer than this many lines, since a page cannot end inside it.
const LONGEST_JUDGEMENT: usize = 5;
/// A formula on its own gets names only if it would fill more lines than this.
const LONGEST_DISPLAY: usize = 100;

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
            Setting::Derivation => (4, 2.max(groups.len() / 4)),
            Setting::Table => (3, groups.len() / 2),
            // Names make a trace harder to follow, so they must earn their place.
            Setting::Trace if names.choice.names.is_empty() && self.measure.plain.is_some() => {
                (6, groups.len())
            }
            Setting::Trace => (3, groups.len()),
            Setting::Display => (usize::MAX, groups.len()),
        };
        groups.iter().all(|group| {
            let lines = self.height(group, names, most_lines.min(LONGEST_DISPLAY));
            let may =
                lines == Some(1) || lines.is_some_and(|lines| lines <= most_lines) && may_break > 0;
            may_break -= usize::from(may && lines != Some(1));
            may
        })
    }

    /// How many lines a group takes, unless it could not fit in `most` even if it filled them.
    fn height(&self, group: &Group, names: &Names, most: usize) -> Option<usize> {
        let (trees, room): (Vec<Tree>, _) =
            (group.trees.iter().map(|it| names.shown(it)).collect(), group.room.max(1));
        let width: Width =
            trees.iter().map(|it| self.width_within(it, most * room)).sum::<Option<_>>()?;
        match &trees[..] {
            [tree] if width > room => Some(self.broken(tree, room).len()),
            _ => Some(width.div_ceil(room).max(1)),
        }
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
            let is_wide = |most| self.width_within(&body, most).is_none();
            let name = Letter::of(&body)
                .filter(|letter| {
                    self.widest_unnamed(&body, letter, used, width, setting).is_some_and(is_wide)
                })
                .map(|letter| self.next_name(letter, &mut choice.counts));
            choice.unexplained.extend(name.map(|name| (name, position)));
            choice.names.push(name.map(|name| self.stand_in(name.as_str())));
            choice.bodies.push(body);
        }
        choice
    }

    /// How wide the tree may be before it gets a name, if it may get one at all.
    fn widest_unnamed(
        &self,
        tree: &Tree,
        letter: &Letter,
        used: &Use,
        width: Width,
        setting: Setting,
    ) -> Option<Width> {
        let (longest, is_derivation) =
            (LONGEST_JUDGEMENT * self.measure.room, setting == Setting::Derivation);
        // A function is passed around whole, and so is what a person would name first.
        let is_function = tree.as_form()?.children.iter().any(|child| child.binds.is_some());
        match used.count {
            _ if used.holds_focus => None,
            0 | 1 => (used.is_slot && is_derivation).then_some(longest),
            _ if letter.grows && setting != Setting::Trace => Some(self.columns(SHORT)),
            3.. if is_function && !(is_derivation && width == longest) => {
                Some(self.columns(SHORT + 3))
            }
            _ => Some(width),
        }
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
        let repeats = names.names_roots || Letter::of(&subtrees[root].tree).is_none();
        uses[root].count = if repeats { uses[root].count + 1 } else { 1 };
    }
    for (position, subtree) in subtrees.iter().enumerate().rev() {
        let is_frame = Letter::of(&subtree.tree).is_none();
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
