//! A written derivation with its judgements parsed, and its parts put in their places.

use rustc_hash::FxHashMap;

use super::sketch::{EntryId, Label, Sketch, is_hole};
use super::spelling::Spelling;
use super::{Budget, names};
use crate::course::check::habits::USUAL_CONTEXTS;
use crate::course::check::legend::is_in_name;
use crate::course::check::phrases::{has_hole, joined};
use crate::course::check::{Line, Mistake, MistakeKind, Phrases};
use crate::rules::Rules;
use crate::rules::abbreviations::Definitions;
use crate::syntax::{Meaning, Tree, Var, prose, sorts};

/// A position in `Forest::nodes`.
pub type NodeId = usize;

/// What each node costs, whatever its size.
const WORK_PER_NODE: usize = 200;

#[derive(Clone)]
pub struct Node {
    pub line: usize,
    /// Absent if it is all a hole, or cannot be read.
    pub judgement: Tree,
    /// It can be read, and has no hole.
    pub is_stated: bool,
    pub label: Option<Label>,
    pub parent: Option<NodeId>,
    pub premises: Vec<NodeId>,
    pub conditions: Vec<Tree>,
}

#[derive(Clone, Default)]
pub struct Forest {
    pub nodes: Vec<Node>,
    pub roots: Vec<NodeId>,
    /// How many of the last nodes are ours, which the answer leaves implicit. They are worth nothing.
    pub supplied: usize,
    /// Holes and syntax errors.
    pub mistakes: Vec<Mistake>,
}

struct Builder<'a> {
    forest: Forest,
    sketch: Sketch<'a>,
    phrases: &'a Phrases<'a>,
    rules: &'a Rules,
    budget: &'a Budget,
    /// The conclusion of each part that has been read, by the number of its first line.
    parts: FxHashMap<usize, Option<EntryId>>,
    /// The entry that each node was made from.
    origins: Vec<EntryId>,
    /// The judgement that the question asks for.
    goal: Option<&'a Tree>,
    spelling: Spelling<'a>,
}

impl Forest {
    pub fn read(phrases: &Phrases, lines: &[Line], goal: Option<&Tree>, budget: &Budget) -> Forest {
        let (mut sketch, rules) = (Sketch::new(phrases, budget), &phrases.language.rules);
        let mut roots = sketch.read(lines);
        if let (true, Some(lines)) = (roots.is_empty(), sketch.skipped.take()) {
            roots = sketch.outline(&lines);
        }
        let (forest, parts, origins) = Default::default();
        let spelling = Spelling::new(phrases.language, goal);
        let mut builder =
            Builder { forest, sketch, phrases, rules, budget, parts, origins, goal, spelling };
        let mut unbuilt: Vec<_> = roots.into_iter().rev().map(|root| (root, None)).collect();
        while let Some((entry, parent)) = unbuilt.pop().filter(|_| budget.spend(WORK_PER_NODE)) {
            let Some(node) = builder.build(entry, parent) else { continue };
            let premises = &builder.sketch.entries[builder.origins[node]].premises;
            unbuilt.extend(premises.iter().rev().map(|&premise| (premise, Some(node))));
        }
        builder.forest.mistakes.append(&mut builder.sketch.mistakes);
        builder.forest.graft_lemmas(rules, budget);
        builder.forest
    }

    /// A premise may be stated, and derived as a tree of its own.
    fn graft_lemmas(&mut self, rules: &Rules, budget: &Budget) {
        for lemma in self.roots.clone().into_iter().rev() {
            if self.roots.len() < 2 || !budget.spend(self.nodes.len()) {
                return;
            }
            let Node { judgement, premises, is_stated, .. } = &self.nodes[lemma];
            let cites = |&it: &NodeId| {
                let node = &self.nodes[it];
                node.premises.is_empty()
                    && node.parent.is_some()
                    && rules.equivalent(&node.judgement, judgement)
                    && self.ancestors(it).all(|ancestor| ancestor != lemma)
            };
            let is_derived = *is_stated && !premises.is_empty();
            let citations: Vec<NodeId> =
                (0..self.nodes.len()).filter(|it| is_derived && cites(it)).collect();
            for &citation in &citations {
                self.copy_over(lemma, citation, budget);
            }
            self.roots.retain(|&root| root != lemma || citations.is_empty());
        }
    }

    /// Puts a copy of the tree `original` in the place of the leaf `target`.
    fn copy_over(&mut self, original: NodeId, target: NodeId, budget: &Budget) {
        let mut uncopied = vec![(original, target, self.nodes[target].parent)];
        while let Some((original, copy, parent)) = uncopied.pop() {
            let mut node = Node { parent, ..self.nodes[original].clone() };
            node.premises.retain(|_| budget.spend(WORK_PER_NODE));
            for premise in &mut node.premises {
                uncopied.push((*premise, self.nodes.len(), Some(copy)));
                self.nodes.push(self.nodes[*premise].clone());
                *premise = self.nodes.len() - 1;
            }
            self.nodes[copy] = node;
        }
    }

    /// The node, its parent, and so on.
    fn ancestors(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&it| self.nodes[it].parent)
    }

    /// The nodes of these trees, each before its premises.
    pub fn under(&self, roots: &[NodeId]) -> impl Iterator<Item = NodeId> {
        let mut unvisited: Vec<NodeId> = roots.iter().rev().copied().collect();
        std::iter::from_fn(move || {
            let node = unvisited.pop()?;
            unvisited.extend(self.nodes[node].premises.iter().rev());
            Some(node)
        })
    }

    /// The same with each abbreviation replaced by its term, if there is any.
    pub(super) fn unfolded(
        &self,
        rules: &Rules,
        definitions: &Definitions,
        budget: &Budget,
    ) -> Option<Forest> {
        if !definitions.has_numerals() && definitions.iter().next().is_none() {
            return None;
        }
        let (mut plain, mut differs) = (self.clone(), false);
        for node in plain.nodes.iter_mut().filter(|node| node.is_stated) {
            let unfolded = definitions.unfold(&node.judgement).ok();
            let unfolded = unfolded.filter(|it| budget.spend(it.size()))?;
            differs |= !rules.equivalent(&unfolded, &node.judgement);
            node.judgement = unfolded;
        }
        differs.then_some(plain)
    }

    /// The same with the sugar of its terms removed, if they have any.
    pub fn without_sugar(&self, phrases: &Phrases) -> Option<Forest> {
        phrases.language.calculus.prepare?;
        let (mut plain, mut differs) = (self.clone(), false);
        for node in &mut plain.nodes {
            let prepared = phrases.prepared(&node.judgement, &[]);
            differs |= !phrases.language.rules.equivalent(&prepared, &node.judgement);
            node.judgement = prepared;
            node.conditions.iter_mut().for_each(|it| *it = phrases.prepared(it, &[]));
        }
        differs.then_some(plain)
    }
}

impl Builder<'_> {
    /// Adds a node, or a side condition to its parent.
    fn build(&mut self, entry: EntryId, parent: Option<NodeId>) -> Option<NodeId> {
        let (entry, is_circular) = self.follow_parts(entry, parent);
        let written = &self.sketch.entries[entry];
        let (line, label) = (written.lines[0].number, written.label.clone());
        let read = match is_circular {
            true => {
                Err(Mistake::new(line, MistakeKind::Syntax, prose!["this part contains itself"]))
            }
            false => self.judgement(entry, parent),
        };
        let judgement = read.unwrap_or_else(|mistake| {
            self.forest.mistakes.push(mistake);
            Tree::absent()
        });
        let has_hole = joined(&written.lines).contains('?') && has_hole(&judgement);
        self.forest.mistakes.extend(has_hole.then(|| Mistake::hole(line)));
        if self.rules.is_condition(&judgement) && written.premises.is_empty() {
            self.forest.nodes[parent?].conditions.extend((!has_hole).then_some(judgement));
            return None;
        }
        let (node, is_stated) = (self.forest.nodes.len(), !has_hole && !judgement.is_absent());
        let (premises, conditions) = (vec![], vec![]);
        self.forest.nodes.push(Node {
            line,
            judgement,
            is_stated,
            label,
            parent,
            premises,
            conditions,
        });
        self.origins.push(entry);
        match parent {
            Some(parent) => self.forest.nodes[parent].premises.push(node),
            None => self.forest.roots.push(node),
        }
        (!is_circular).then_some(node)
    }

    /// The conclusion of the part that the entry names, if it names one, and whether that part is
    /// already being put in.
    fn follow_parts(&mut self, cited: EntryId, parent: Option<NodeId>) -> (EntryId, bool) {
        let (mut entry, mut followed) = (cited, Vec::new());
        while let [line] = &self.sketch.entries[entry].lines[..]
            && self.sketch.entries[entry].premises.is_empty()
            && let Some(lines) = self.sketch.part(line.content())
        {
            let root = self.parts.entry(lines[0].number);
            let Some(root) = *root.or_insert_with(|| self.sketch.read(lines).first().copied())
            else {
                break;
            };
            let ancestors = parent.into_iter().flat_map(|it| self.forest.ancestors(it));
            let mut around = ancestors.map(|it| self.origins[it]).chain(followed.iter().copied());
            if around.any(|it| it == root || !self.budget.spend(1)) {
                return (cited, true);
            }
            followed.push(root);
            entry = root;
        }
        (entry, false)
    }

    /// The nearest judgement under this node that could be read.
    fn below(&self, parent: Option<NodeId>) -> Option<&Tree> {
        let ancestors = parent.into_iter().flat_map(|it| self.forest.ancestors(it));
        let mut judgements = ancestors.map(|it| &self.forest.nodes[it].judgement);
        judgements.find(|it| !it.is_absent() || !self.budget.spend(1)).or(self.goal)
    }

    fn judgement(&self, entry: EntryId, parent: Option<NodeId>) -> Result<Tree, Mistake> {
        let (entry, below) = (&self.sketch.entries[entry], self.below(parent));
        let text = joined(&entry.lines);
        if is_hole(text.trim()) {
            return Err(Mistake::hole(entry.lines[0].number));
        }
        let inherited = below.into_iter().flat_map(|it| self.rules.tables(it)).cloned();
        self.phrases.inherit(inherited.chain(self.sketch.empty_contexts.iter().cloned()).collect());
        let mut readings = self.phrases.judgements(&text);
        if readings.is_empty() {
            readings = self.phrases.judgements(&self.with_usual_contexts(&text));
            readings.retain(|it| self.rules.is_condition(it));
        }
        let name = entry.label.as_ref().map(|it| it.name.as_str());
        let judgement = self.likeliest(readings, name, below);
        let mut judgement = judgement.ok_or_else(|| self.complaint(&entry.lines))?;
        self.budget.spend(text.len() + judgement.size());
        if let Some(below) = below.filter(|_| inherits_all(&text)) {
            judgement = self.with_contexts_of(below, &judgement);
        }
        Ok(self.with_library(self.spelling.restore(&judgement), below))
    }

    /// `⟦int⟧ = int` may be about a term or about a type.
    fn likeliest(
        &self,
        mut readings: Vec<Tree>,
        name: Option<&str>,
        below: Option<&Tree>,
    ) -> Option<Tree> {
        if readings.len() < 2 {
            return readings.pop();
        }
        let evidence = |reading: &Tree| {
            let rules = self.rules.rules_like(reading);
            let is_part = |part: &Tree| {
                let mut parts = below.into_iter().flat_map(Tree::nodes);
                parts.any(|it| it.shape() == part.shape() && it.head() == part.head())
            };
            let is_named = name.is_some_and(|name| {
                names::named(rules, name).iter().any(|rule| self.rules.applies(rule, reading))
            });
            let is_like_below = below.is_some_and(|it| it.head() == reading.head());
            let is_about_part = reading.children().first().is_some_and(is_part);
            (!rules.is_empty(), is_about_part, is_named, is_like_below)
        };
        readings.into_iter().rev().max_by_key(evidence)
    }

    /// In a side condition, a `Γ` that nothing defines is the context of the conclusion.
    fn with_usual_contexts(&self, text: &str) -> String {
        let words = text.split_inclusive(|c| !is_in_name(c)).map(|piece| {
            let word = piece.trim_end_matches(|c| !is_in_name(c));
            match USUAL_CONTEXTS.contains(&word) && self.sketch.part(word).is_none() {
                true => format!(" ... {}", &piece[word.len()..]),
                false => piece.to_string(),
            }
        });
        words.collect()
    }

    fn with_contexts_of(&self, below: &Tree, judgement: &Tree) -> Tree {
        let sort = |tree: &Tree| tree.as_form().map(|form| form.sort);
        judgement.map_children(|_, part| {
            let inherited = self.rules.tables(below).find(|it| sort(it) == sort(part));
            inherited.filter(|_| part.children().is_empty()).unwrap_or(part).clone()
        })
    }

    /// A judgement with no context does not say whether `fst` is the library's, but its parent does.
    fn with_library(&self, judgement: Tree, below: Option<&Tree>) -> Tree {
        let resolved = self.phrases.resolved(&judgement, &[]);
        let has_context = self.rules.tables(&judgement).next().is_some();
        let is_translation =
            judgement.as_form().is_some_and(|it| matches!(it.meaning, Meaning::Equation));
        match below.filter(|_| !resolved.is_same(&judgement) && !has_context && is_translation) {
            Some(below) => {
                self.phrases.resolved(&judgement, &variables(below.subject().unwrap_or(below)))
            }
            None => resolved,
        }
    }

    fn complaint(&self, lines: &[Line]) -> Mistake {
        let (text, line) = (joined(lines), lines[0].number);
        let syntax = |message| Mistake::new(line, MistakeKind::Syntax, message);
        if !self.phrases.judgements(&self.with_usual_contexts(&text)).is_empty() {
            let mut words = text.split(|c| !is_in_name(c));
            let name = words.find(|it| USUAL_CONTEXTS.contains(it)).unwrap_or("Γ");
            let advice =
                format!("add a line `where {name} = …`, or write `...` for the context below");
            return syntax(prose![format!("nothing says what `{name}` is: {advice}")]);
        }
        if !self.phrases.judgements(&format!("⊢ {text}")).is_empty() {
            return syntax(prose!["expected `|-` before the term, even if the context is empty"]);
        }
        match (self.phrases.read(*sorts::JUDGEMENT, lines), self.rules.judgements.first()) {
            (Err(mistake), _) => mistake,
            (Ok(_), Some(usual)) => {
                syntax(prose!["these rules have no such judgement; they have ", usual.written()])
            }
            (Ok(_), None) => syntax(prose!["these rules have no judgement"]),
        }
    }
}

/// `... ⊢ e : τ` and `..., x : τ ⊢ e : τ` inherit the other contexts as well.
fn inherits_all(text: &str) -> bool {
    let contexts = text.split("|-").next().and_then(|it| it.split('⊢').next()).unwrap_or(text);
    (contexts.contains("...") || contexts.contains('…'))
        && !contexts.contains('|')
        && !text.contains('∅')
}

/// The variables of a term, bound or free, that are not names of the library.
fn variables(term: &Tree) -> Vec<Var> {
    let (mut found, mut unvisited) = (Vec::new(), vec![term]);
    while let Some(tree) = unvisited.pop() {
        found.extend(tree.as_var());
        if tree.as_form().is_none_or(|form| !form.is("primitive")) {
            unvisited.extend(tree.children());
        }
    }
    found
}
