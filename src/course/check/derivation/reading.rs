//! From the entries of a sketch to a forest: parses each judgement, and puts each part in its place.

use rustc_hash::FxHashMap;

use super::forest::{Forest, Node, NodeId, WORK_PER_NODE};
use super::sketch::{EntryId, Sketch, is_hole};
use super::spelling::Spelling;
use super::{Budget, labels};
use crate::course::check::habits::{is_usual_context, replace_words, turnstile, words};
use crate::course::check::phrases::{has_hole, joined};
use crate::course::check::{Line, Mistake, MistakeKind, Phrases, rule_names};
use crate::rules::{Rules, entries};
use crate::syntax::{Meaning, Sort, Tree, Var, alpha_equal, prose, sorts};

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
    /// For a node that cannot be read, a judgement with its contexts, if they can.
    contexts: FxHashMap<NodeId, Tree>,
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
        let (forest, parts, origins, contexts) = Default::default();
        let spelling = Spelling::new(phrases.language, goal);
        let mut builder = Builder {
            forest,
            sketch,
            phrases,
            rules,
            budget,
            parts,
            origins,
            contexts,
            goal,
            spelling,
        };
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
        let text = joined(&written.lines);
        let is_unsure = |it: NodeId| {
            self.forest.nodes[it].is_guessed || self.forest.nodes[it].judgement.is_absent()
        };
        let is_guessed = has_dots(&text) && parent.is_some_and(is_unsure);
        if has_dots(&text) && parent.is_none() {
            self.forest.stray_dots.get_or_insert(line);
        }
        let contexts = judgement.is_absent().then(|| self.contexts_alone(&text)).flatten();
        let node = Node::new(line, judgement, label);
        let is_stated = node.is_stated && !has_hole;
        let node = self.forest.add(Node { is_stated, is_guessed, parent, ..node });
        self.origins.push(entry);
        self.contexts.extend(contexts.map(|it| (node, it)));
        (!is_circular).then_some(node)
    }

    /// A judgement with the contexts of one whose term or type cannot be read.
    fn contexts_alone(&self, text: &str) -> Option<Tree> {
        let contexts = before_turnstile(text)?;
        self.phrases.judgements(&format!("{contexts} ⊢ ? : ?")).into_iter().next()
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
        let mut judgements =
            ancestors.map(|it| self.contexts.get(&it).unwrap_or(&self.forest.nodes[it].judgement));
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
            let text = self.with_usual_contexts(&text);
            readings = self.phrases.judgements(&self.with_scheme(&text).unwrap_or(text));
            readings.retain(|it| self.rules.is_condition(it));
        }
        let name = entry.label.as_ref().map(|it| it.name.as_str());
        let pattern = parent.and_then(|parent| self.as_pattern(&text, name, parent));
        let judgement = pattern.or_else(|| self.likeliest(readings, name, below));
        let mut judgement = judgement.ok_or_else(|| self.complaint(&entry.lines))?;
        self.budget.spend(text.len() + judgement.size());
        if let Some(below) = below.filter(|_| inherits_all(&text)) {
            judgement = self.with_contexts_of(below, &judgement);
        }
        Ok(self.with_library(self.spelling.restore(&judgement), below))
    }

    /// `⊢ p : τ` as `⊩ p : τ`, where it stands for a premise about a pattern.
    fn as_pattern(&self, text: &str, name: Option<&str>, parent: NodeId) -> Option<Tree> {
        let form = self.rules.grammar.form("pattern-has-type").ok()?;
        let node = &self.forest.nodes[parent];
        let contexts = before_turnstile(text)
            .filter(|it| !it.ends_with('|') && self.rules.may_need(&node.judgement, form))?;
        let typing = text[contexts.len()..].trim_start_matches(['|', '⊢']).trim_start_matches('-');
        let found = self.phrases.judgements(&format!("{contexts} ⊩{typing}")).pop()?;
        if node.judgement.head() == found.head() {
            return Some(found);
        }
        // In `x → x` the body looks the same, so the pattern is the first that may be one.
        let siblings = self.sketch.entries[self.origins[parent]].premises.iter();
        let mut texts = siblings.map(|&it| joined(&self.sketch.entries[it].lines));
        let is_taken = texts.any(|it| it.contains('⊩') || it.contains("||-"))
            || node
                .premises
                .iter()
                .any(|&it| self.forest.nodes[it].judgement.head() == found.head());
        let is_named_otherwise = name.is_some_and(|name| {
            labels::is_rule(self.rules, name)
                && rule_names::named(self.rules.rules_like(&found), name).is_empty()
        });
        let mut firsts =
            std::iter::successors(node.judgement.children().get(1), |it| it.children().first());
        let pattern = firsts.find(|it| {
            it.children().is_empty() || it.as_form().is_some_and(|it| it.sort.0 == "pattern")
        })?;
        let is_it = alpha_equal(pattern, found.children().get(1)?);
        (is_it && !is_taken && !is_named_otherwise).then_some(found)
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
                rule_names::named(rules, name).iter().any(|rule| self.rules.applies(rule, reading))
            });
            let is_like_below = below.is_some_and(|it| it.head() == reading.head());
            let is_about_part = reading.children().first().is_some_and(is_part);
            (!rules.is_empty(), is_about_part, is_named, is_like_below)
        };
        readings.into_iter().rev().max_by_key(evidence)
    }

    /// In a side condition, a `Γ` that nothing defines is the context of the conclusion.
    fn with_usual_contexts(&self, text: &str) -> String {
        replace_words(text, |word| self.is_undefined_context(word).then(|| " ... ".into()))
    }

    fn is_undefined_context(&self, word: &str) -> bool {
        is_usual_context(word) && self.sketch.part(word).is_none()
    }

    /// `τ ≤ Γ(x)` with the scheme that the context gives to `x`.
    fn with_scheme(&self, text: &str) -> Option<String> {
        let (instance, applied) = text.rsplit_once('≤').or_else(|| text.rsplit_once("<="))?;
        let (context, name) = applied.trim().strip_suffix(')')?.rsplit_once('(')?;
        let context = self.phrases.attempt(Sort::new("context"), context)?;
        let is_it = |(key, _): &(&Tree, &Tree)| key.as_var().is_some_and(|it| it.name == name);
        let (_, scheme) = entries(&context).find(is_it)?;
        Some(format!("{instance} ≤ {}", self.phrases.language.printer().text(scheme)))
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
            let name = words(&text).find(|it| self.is_undefined_context(it)).unwrap_or("Γ");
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

fn before_turnstile(text: &str) -> Option<&str> {
    Some(&text[..turnstile(text)?])
}

fn has_dots(text: &str) -> bool {
    text.contains("...") || text.contains('…')
}

/// `... ⊢ e : τ` and `..., x : τ ⊢ e : τ` inherit the other contexts as well.
fn inherits_all(text: &str) -> bool {
    let contexts = before_turnstile(text).unwrap_or(text);
    has_dots(contexts) && !contexts.contains('|') && !text.contains('∅')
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
