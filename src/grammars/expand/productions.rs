//! From the instances of rules to a grammar: `%inline` rules are put in place, and the nonterminals
//! that a start symbol leads to are numbered in the order of the file.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Body, Expander, Instance};
use crate::base::{Error, Result, deep};
use crate::grammars::reader::Rule;
use crate::grammars::{Grammar, Production, Symbol};

impl Expander<'_> {
    /// The productions of an instance, with no `%inline` symbol left. `open` is being inlined.
    fn inlined(&mut self, instance: usize, open: &mut FxHashSet<usize>) -> Result<Vec<Body>> {
        let Instance { name, span, bodies, .. } = &self.instances[instance];
        let (span, mut all) = (*span, Vec::new());
        if !open.insert(instance) {
            return Err(
                Error::unusable(format!("`{name}` uses itself, so it cannot be %inline")).at(span)
            );
        }
        for body in bodies.clone() {
            let mut starts = vec![Body { symbols: vec![], ..body }];
            for (at, &symbol) in body.symbols.iter().enumerate() {
                match symbol {
                    Symbol::Nonterminal(inner) if self.instances[inner].is_inline => {
                        let ends = deep(|| self.inlined(inner, open))?;
                        let may_rank = body.precedence.is_none() && at + 1 == body.symbols.len();
                        if !may_rank && ends.iter().any(|end| end.precedence.is_some()) {
                            return Err(Error::unusable(
                                "an %inline rule with %prec must come last, in a production without %prec",
                            )
                            .at(self.instances[inner].span));
                        }
                        starts = self.joined(&starts, &ends)?;
                    }
                    _ => {
                        self.budget.spend(starts.len())?;
                        starts.iter_mut().for_each(|start| start.symbols.push(symbol));
                    }
                }
            }
            all.extend(starts);
        }
        open.remove(&instance);
        Ok(all)
    }

    fn joined(&mut self, starts: &[Body], ends: &[Body]) -> Result<Vec<Body>> {
        let mut joined = Vec::new();
        for (start, end) in starts.iter().flat_map(|start| ends.iter().map(move |end| (start, end)))
        {
            let symbols = [&start.symbols[..], &end.symbols].concat();
            self.budget.spend(1 + symbols.len())?;
            joined.push(Body { symbols, precedence: start.precedence.or(end.precedence) });
        }
        Ok(joined)
    }

    pub(super) fn finish(mut self, starts: &[usize]) -> Result<Grammar> {
        let mut kept: Vec<usize> =
            (0..self.instances.len()).filter(|&it| !self.instances[it].is_inline).collect();
        kept.sort_by_key(|&it| self.instances[it].span.range().start);
        let mut bodies = FxHashMap::default();
        let mut pending = starts.to_vec();
        while let Some(instance) = pending.pop() {
            if let Entry::Vacant(unseen) = bodies.entry(instance) {
                let inlined = self.inlined(instance, &mut FxHashSet::default())?;
                pending.extend(
                    inlined.iter().flat_map(|it| &it.symbols).filter_map(|it| it.nonterminal()),
                );
                unseen.insert(inlined);
            }
        }
        kept.retain(|instance| bodies.contains_key(instance));
        let numbers: FxHashMap<usize, usize> = kept.iter().copied().zip(0..).collect();
        let renumbered = |symbol: &Symbol| {
            symbol.nonterminal().map_or(*symbol, |it| Symbol::Nonterminal(numbers[&it]))
        };
        let precedences: Vec<_> =
            (0..self.tokens.len()).map(|token| self.of_token(token)).collect();
        let (mut productions, mut alternatives) = (Vec::new(), vec![vec![]; kept.len()]);
        for (left, instance) in kept.iter().enumerate() {
            for body in &bodies[instance] {
                let last_token = body.symbols.iter().rev().find_map(|symbol| symbol.token());
                let precedence = body.precedence.or_else(|| precedences[last_token?]);
                alternatives[left].push(productions.len());
                let right = body.symbols.iter().map(renumbered).collect();
                productions.push(Production { left: Some(left), right, precedence });
            }
        }
        let accepts = |start| Production {
            left: None,
            right: vec![Symbol::Nonterminal(numbers[start])],
            precedence: None,
        };
        productions.extend(starts.iter().map(accepts));
        let nonterminals = kept.iter().map(|&it| self.instances[it].name.clone()).collect();
        let warnings = self.unreachable();
        Ok(Grammar {
            tokens: self.tokens,
            nonterminals,
            productions,
            alternatives,
            warnings,
            precedences,
        })
    }

    fn unreachable(&self) -> Vec<Error> {
        let is_unused = |rule: &&Rule| {
            rule.parameters.is_empty() && !self.instance_numbers.contains_key(rule.name.text)
        };
        let warning = |rule: &Rule| {
            rule.name
                .error(format!("no start symbol leads to `{}`, so it is left out", rule.name.text))
        };
        self.file.rules.iter().filter(is_unused).take(10).map(warning).collect()
    }
}
