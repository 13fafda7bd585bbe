//! What a person may write otherwise than the prover would: contexts in another order, and blanks.

use rustc_hash::FxHashMap;

use crate::rules::builtin::{Condition, entries, is_entry, lookup};
use crate::rules::env::Env;
use crate::rules::matcher::{Matched, Matcher, Refusal};
use crate::rules::pattern::{Kind, Pattern};
use crate::rules::rule::Rules;
use crate::syntax::{Form, Head, Printer, Sort, Spelling, Tree, alpha_equal, prose, sorts};

/// A judgement or a state, whose children may be tables.
fn holds_tables(form: &Form) -> bool {
    form.sort == *sorts::JUDGEMENT || form.sort == *sorts::STATE
}

fn is_unusable(key: &Tree) -> bool {
    key.as_var().is_some_and(|var| var.name.is_wildcard())
}

/// The entries that a lookup can find.
fn as_map(table: &Tree) -> FxHashMap<Head, &Tree> {
    let mut map = FxHashMap::default();
    for (key, value) in entries(table).filter(|(key, _)| !is_unusable(key)) {
        map.entry(key.head()).or_insert(value);
    }
    map
}

/// What is left of a table without its entries.
fn foundation(mut table: &Tree) -> &Tree {
    while let (true, [rest, ..]) = (table.as_form().is_some_and(is_entry), table.children()) {
        table = rest;
    }
    table
}

impl Rules {
    /// Whether no rule can tell the two apart.
    pub fn equivalent(&self, left: &Tree, right: &Tree) -> bool {
        let (Some(form), Some(other)) = (left.as_form(), right.as_form()) else {
            return alpha_equal(left, right);
        };
        if holds_tables(form) && form == other {
            let mut pairs = left.children().iter().zip(right.children());
            return pairs.all(|(left, right)| self.equivalent(left, right));
        }
        let are_maps = || (is_entry(form) || is_entry(other)) && self.is_map(form.sort);
        alpha_equal(left, right)
            || are_maps() && alpha_equal(foundation(left), foundation(right)) && {
                let (left, right) = (as_map(left), as_map(right));
                let is_shared =
                    |(key, value)| right.get(key).is_some_and(|it| alpha_equal(it, value));
                left.len() == right.len() && left.iter().map(|(key, it)| (key, *it)).all(is_shared)
            }
    }

    /// Whether the tables of this sort only ever grow and are looked into. A rule that takes one
    /// apart, as those of linear logic do, can see the order of its entries.
    fn is_map(&self, sort: Sort) -> bool {
        fn takes_apart(pattern: &Pattern, sort: Sort) -> bool {
            match &pattern.kind {
                Kind::Form(form, _) if form.sort == sort => is_entry(form),
                Kind::Form(form, parts) if holds_tables(form) => {
                    parts.iter().any(|part| takes_apart(part, sort))
                }
                _ => false,
            }
        }
        let is_indexed = self.judgements.iter().flat_map(|it| &it.rules).any(|rule| {
            let mut conditions =
                rule.needs.iter().filter(|it| it.condition == Some(Condition::Lookup));
            conditions.any(|it| it.pattern.written.as_form().is_some_and(|it| has_table(it, sort)))
        });
        is_indexed
            && self.judgements.iter().all(|judgement| {
                judgement.rules.iter().all(|rule| {
                    let mut parts = rule.conclusion.children().iter().zip(&judgement.given);
                    !parts.any(|(part, &is_given)| is_given && takes_apart(part, sort))
                })
            })
    }
}

fn has_table(lookup: &Form, sort: Sort) -> bool {
    lookup.children.last().is_some_and(|table| table.sort == sort)
}

impl<'r> Matcher<'r> {
    /// Whether a difference between the two is one that is put up with.
    pub(in crate::rules) fn lets_pass(&self, expected: &Tree, found: &Tree) -> bool {
        self.leniency.has_blanks && (expected.is_absent() || found.is_absent())
            || self.leniency.ignores_order && self.rules.equivalent(expected, found)
    }

    pub(in crate::rules) fn excuse_blanks(&self, matched: Matched) -> Matched {
        match matched {
            Err(Refusal::Undetermined(_)) if self.leniency.has_blanks => Ok(()),
            matched => matched,
        }
    }

    /// Whether a written side condition is one of those that hold.
    pub(super) fn is_among(&self, written: &Tree, held: &[Tree]) -> bool {
        if held.iter().any(|held| alpha_equal(written, held) || self.lets_pass(held, written)) {
            return true;
        }
        // Several conditions share a notation, as all the lookups do.
        let text = |tree| Printer::new(&self.rules.grammar, Spelling::Unicode).text(tree);
        self.leniency.has_blanks
            || self.leniency.ignores_order && held.iter().any(|held| text(held) == text(written))
    }

    /// `matches`, for a pattern that is a table or may hold one.
    pub(in crate::rules) fn matches_in_any_order(
        &mut self,
        pattern: &'r Pattern,
        tree: &Tree,
        env: &mut Env<'r>,
    ) -> Option<Matched> {
        let (Kind::Form(form, parts), Some(found)) = (&pattern.kind, tree.as_form()) else {
            return None;
        };
        if holds_tables(form) && *form == found {
            let mut pairs = parts.iter().zip(tree.children());
            return Some(pairs.try_for_each(|(part, child)| self.matches(part, child, env)));
        }
        (is_entry(form) && self.rules.is_map(form.sort)).then(|| {
            if !self.open_table(pattern, tree, env)? {
                env.pending.push((pattern, tree.clone()));
            }
            Ok(())
        })
    }

    /// Matches the tables whose rest was not known when they were met.
    pub(super) fn open_pending_tables(&mut self, env: &mut Env<'r>) -> Matched {
        if !self.leniency.ignores_order {
            return Ok(());
        }
        let is_table = |pattern: &Pattern| matches!(pattern.kind, Kind::Form(..));
        let tables: Vec<_> = env.pending.extract_if(.., |(it, _)| is_table(it)).collect();
        for (pattern, table) in tables {
            if !self.open_table(pattern, &table, env)? && !self.leniency.has_blanks {
                self.require_fit(pattern, &table)?;
                self.bind(pattern, &table, env)?;
            }
        }
        Ok(())
    }

    /// Matches `Γ, x : τ` by looking `x` up. False if Γ is not known yet.
    fn open_table(
        &mut self,
        pattern: &'r Pattern,
        table: &Tree,
        env: &mut Env<'r>,
    ) -> Matched<bool> {
        let (mut added, mut rest) = (Vec::new(), pattern);
        while let (Kind::Form(..), [earlier, key, value]) = (&rest.kind, rest.children()) {
            added.push((key, value));
            rest = earlier;
        }
        let Ok(rest) = self.build(rest, env) else { return Ok(false) };
        let keys = || entries(table).map(|(key, _)| key);
        let new_keys: Vec<&Tree> = keys().filter(|key| lookup(key, &rest).is_none()).collect();
        let (mut later, mut names, mut matched) = (Vec::<Head>::new(), Vec::new(), Ok(()));
        for (position, (key, value)) in added.into_iter().enumerate() {
            let name = self.build(key, env).or_else(|undetermined| {
                let new = new_keys.iter().find(|it| !later.contains(&it.head()));
                let new = new.copied().or(keys().nth(position)).ok_or(undetermined)?;
                self.matches(key, new, env).map(|()| new.clone())
            })?;
            names.insert(0, name.clone());
            matched = matched.and_then(|()| match lookup(&name, table) {
                _ if later.contains(&name.head()) || is_unusable(&name) => Ok(()),
                Some(found) => self.matches(value, found, env),
                None => Err(Refusal::Condition(prose![&name, " is missing from ", table])),
            });
            later.push(name.head());
        }
        self.suspect_names(&names, &rest, table);
        matched?;
        match self.compare(pattern, table, env) {
            Err(Refusal::Undetermined(_)) => Ok(false),
            compared => compared.map(|()| true),
        }
    }

    /// Notes what the table may have in place of the names that it should add to `rest`.
    pub(in crate::rules) fn suspect_names(&mut self, names: &[Tree], rest: &Tree, table: &Tree) {
        let keys = || entries(table).map(|(key, _)| key);
        let is_new = |key: &&Tree| {
            lookup(key, rest).is_none() && names.iter().all(|it| it.head() != key.head())
        };
        let in_order = names.iter().rev().zip(keys());
        let in_any = keys()
            .filter(is_new)
            .take(names.len())
            .flat_map(|key| names.iter().take(8).map(move |it| (it, key)));
        self.misnamed
            .extend(in_order.chain(in_any).filter_map(|(a, b)| a.as_var().zip(b.as_var())));
    }

    /// The tree that the pattern stands for, with a blank for each part that nothing determines.
    pub(in crate::rules) fn outline(&mut self, pattern: &'r Pattern, env: &mut Env<'r>) -> Tree {
        self.build(pattern, env).unwrap_or_else(|_| match &pattern.kind {
            Kind::Form(form, parts) => {
                Tree::form(form, parts.iter().map(|it| self.outline(it, env)))
            }
            _ => Tree::absent(),
        })
    }
}
