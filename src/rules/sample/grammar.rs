//! Drawing by the grammar, with no regard for types.

use super::{Sampler, names, suitability};
use crate::rules::Rules;
use crate::rules::pattern::{ClassId, Kind, Pattern};
use crate::syntax::file::ClassKind;
use crate::syntax::{Form, Head, Name, Sort, Tree, Var, bound_in, sorts};

/// How often a favoured form is tried in one place.
const TRIES: usize = 12;

/// Where in a term a tree is drawn.
#[derive(Clone, Copy)]
pub(super) struct Place<'s> {
    pub scope: &'s [Var],
    /// The names of this sort are binders here.
    pub binding: Option<Sort>,
    /// The parent asks for a name as such, as `x := e` does, rather than for a term.
    pub wants_name: bool,
}

impl Place<'_> {
    pub const TOP: Place<'static> = Place { scope: &[], binding: None, wants_name: false };
}

impl Rules {
    /// The forms that the grammar has.
    pub fn forms(&self) -> impl Iterator<Item = &'static Form> {
        let patterns = self.classes.iter().flat_map(|class| &class.alternatives);
        patterns.flat_map(|it| it.written.nodes()).filter_map(Tree::as_form)
    }

    /// Whether the language has variables, and nothing that binds them.
    pub fn is_imperative(&self) -> bool {
        let mut children = self.forms().flat_map(|form| &form.children);
        !self.is_bindable(*sorts::VARIABLE) && children.any(|it| it.sort == *sorts::VARIABLE)
    }

    fn is_bindable(&self, sort: Sort) -> bool {
        self.forms().any(|form| form.children.iter().any(|child| child.binds == Some(sort)))
    }
}

impl<'r> Sampler<'r, '_> {
    pub(super) fn program(&mut self) -> Option<Tree> {
        self.fuel += 30 * TRIES * usize::from(!self.wish.favoured.is_empty());
        self.of_sort(*sorts::TERM, self.wish.size)
    }

    pub(super) fn of_sort(&mut self, sort: Sort, size: usize) -> Option<Tree> {
        self.of_class(self.grammar_of(sort)?, size, Place::TOP)
    }

    pub(super) fn grammar_of(&self, sort: Sort) -> Option<ClassId> {
        let mut classes = self.rules.classes.iter();
        classes.position(|class| class.sort == sort && class.kind == Some(ClassKind::Grammar))
    }

    pub(super) fn of_class(&mut self, id: ClassId, size: usize, place: Place) -> Option<Tree> {
        let class = &self.rules.classes[id];
        if !matches!(class.kind, Some(ClassKind::Grammar | ClassKind::Subset)) {
            return match self.rules.grammar.is_phrase(class.sort) {
                true => self.of_class(self.grammar_of(class.sort)?, size, place),
                false => self.atom(class.sort, place),
            };
        }
        let weighted = |pattern: &'r Pattern| {
            let parts = self.parts(pattern);
            // Variables are few among the alternatives, and many in a term.
            let is_name = pattern.slot().is_some() && parts == 0;
            if self.is_favoured(pattern) {
                return vec![(50, pattern); TRIES];
            }
            let weight = suitability(1 + parts, parts, size) * if is_name { 3 } else { 1 };
            // A form that can fill the room gets a second try before a smaller one takes its place.
            vec![(weight, pattern); if parts > 1 && size > 2 * parts { 2 } else { 1 }]
        };
        let choices = class.alternatives.iter().flat_map(weighted).collect();
        self.first_of(choices, |sampler, pattern| {
            if !sampler.is_favoured(pattern) {
                return sampler.of_pattern(pattern, size, place);
            }
            // It gets room, and is not favoured inside itself.
            let size = size.max(1 + 4 * sampler.parts(pattern));
            let favoured = std::mem::take(&mut sampler.wish.favoured);
            let tree = sampler.of_pattern(pattern, size, place);
            sampler.wish.favoured = favoured;
            sampler.uses.push(pattern.written.head());
            tree
        })
    }

    /// A form is wanted once, and in an imperative program only when it has a variable to work on.
    fn is_favoured(&self, pattern: &Pattern) -> bool {
        let head = pattern.written.head();
        self.wish.favoured.contains(&head)
            && !self.uses.contains(&head)
            && (!self.globals.is_empty() || !self.rules.is_imperative())
    }

    /// How many phrases the pattern leaves to be drawn.
    fn parts(&self, pattern: &Pattern) -> usize {
        let is_compound = |it: &Pattern| !it.children().is_empty();
        match pattern.kind {
            Kind::Meta(_, class) => {
                let class = &self.rules.classes[class];
                let is_whole_sort =
                    class.alternatives.is_empty() && self.rules.grammar.is_phrase(class.sort);
                usize::from(is_whole_sort || class.alternatives.iter().any(is_compound))
            }
            _ => pattern.children().iter().map(|child| self.parts(child)).sum(),
        }
    }

    fn of_pattern(&mut self, pattern: &'r Pattern, size: usize, place: Place) -> Option<Tree> {
        match &pattern.kind {
            Kind::Any => Some(Tree::absent()),
            Kind::Literal => Some(Tree::leaf(pattern.written.head())),
            Kind::Meta(_, class) => self.of_class(*class, size, place),
            Kind::Form(form, children) => self.of_form(form, children, size, place),
            Kind::List(patterns) => {
                let each = |it: &'r Pattern| match &it.kind {
                    Kind::Repeat(element, _) => vec![&**element; 2],
                    _ => vec![it],
                };
                let elements: Vec<&Pattern> = patterns.iter().flat_map(each).collect();
                let sizes = self.dice.share(size, elements.len());
                let drawn =
                    elements.into_iter().zip(sizes).map(|(it, n)| self.of_pattern(it, n, place));
                drawn.collect::<Option<Vec<_>>>().map(Tree::list)
            }
            Kind::Repeat(..) | Kind::Plug(..) | Kind::Computed(..) => None,
        }
    }

    fn of_form(
        &mut self,
        form: &'static Form,
        patterns: &'r [Pattern],
        size: usize,
        place: Place,
    ) -> Option<Tree> {
        let parts: Vec<bool> = patterns.iter().map(|it| self.parts(it) > 0).collect();
        let count = parts.iter().filter(|&&it| it).count();
        let mut sizes = self.dice.share(size.saturating_sub(1), count);
        let mut tree = Tree::form(form, patterns.iter().map(|_| Tree::absent()));
        let mut order: Vec<usize> = (0..patterns.len()).collect();
        order.sort_by_key(|&at| form.children[at].binds.is_none());
        let (since, mut bound) = (self.uses.len(), Vec::new());
        for at in order {
            let child = &form.children[at];
            let binders = bound_in(&tree, at);
            bound.extend(
                binders.iter().filter(|it| !it.name.is_wildcard()).map(|&it| Head::Name(it)),
            );
            let place = Place {
                scope: &[place.scope, &binders[..]].concat(),
                binding: child.binds.or(place.binding.filter(|_| child.carries_binders)),
                wants_name: !self.rules.grammar.is_phrase(child.sort),
            };
            let size = if parts[at] { sizes.pop()? } else { 1 };
            tree = tree.with_child(at, self.of_pattern(&patterns[at], size, place)?);
        }
        bound.dedup();
        self.require_uses(bound.into_iter(), since)?;
        let is_global = |it: &&Tree| it.as_var().is_some_and(|var| !names::is_invented(var));
        self.globals.extend(tree.children().iter().filter(is_global).cloned());
        Some(tree)
    }

    /// A literal or a name.
    fn atom(&mut self, sort: Sort, place: Place) -> Option<Tree> {
        let grammar = &self.rules.grammar;
        let number = Tree::int(self.dice.between(0, 9) as i64);
        let letter = ["a", "b", "c"][self.dice.below(3)];
        let literals = [number, Tree::leaf(Head::Text(Name::new(letter)))];
        if let Some(literal) = literals.into_iter().find(|it| grammar.holds(sort, it)) {
            return Some(literal);
        }
        if place.binding == Some(sort) {
            return Some(self.invent_name(Var { sort, name: Name::new("x") }));
        }
        let mut known: Vec<Tree> = place.scope.iter().map(|&var| Tree::name(var)).collect();
        if place.wants_name && !self.rules.is_bindable(sort) {
            let pool = if grammar.is_constant(sort) { ["E", "F"] } else { ["x", "y"] };
            known.extend(pool.map(|name| Tree::name(Var { sort, name: Name::new(name) })));
        } else {
            known.extend(self.globals.iter().cloned());
        }
        known.retain(|name| {
            name.as_var().is_some_and(|var| var.sort == sort && !var.name.is_wildcard())
        });
        // A loop must assign a variable that it has read, so there a new name has no more appeal.
        let appeal = |it: &Tree| if place.wants_name { 1 } else { self.appeal(it.head()) };
        let mut choices = known.into_iter().map(|it| (appeal(&it), it)).collect();
        let name = self.dice.take(&mut choices)?;
        self.uses.push(name.head());
        Some(name)
    }

    /// A name like no other, until `names::tidy` gives it a short one.
    pub(super) fn invent_name(&mut self, metavariable: Var) -> Tree {
        self.invented += 1;
        Tree::name(names::invented(metavariable, self.invented))
    }
}
