//! Plotkin and Scott's Pω: a set of numbers is a function, whose member ⟨m, n⟩ says that n is in
//! the result whenever the argument includes the finite set eₘ.

use crate::base::{Error, Result, deep};
use crate::calculi::lambda::{Term, view};
use crate::syntax::{Tree, Var};

/// The parts of a term that one denotation may visit.
const WORK: usize = 50_000_000;

/// The code of ⟨m, n⟩: its rank when pairs are listed diagonal by diagonal. `None` beyond 63 bits.
pub fn pair(m: i64, n: i64) -> Option<i64> {
    let diagonal = i128::from(m.checked_add(n)?);
    i64::try_from(diagonal * (diagonal + 1) / 2 + i128::from(m)).ok()
}

pub fn unpair(code: i64) -> (i64, i64) {
    let code = i128::from(code);
    let diagonal = ((8 * code + 1).isqrt() - 1) / 2;
    let m = code - diagonal * (diagonal + 1) / 2;
    (m as i64, (diagonal - m) as i64)
}

/// The number with a bit for each member. `None` beyond 63 bits.
pub fn set(members: &[i64]) -> Option<i64> {
    members.iter().try_fold(0, |code, &member| (member < 63).then(|| code | 1 << member))
}

/// The members of the set with this code, in increasing order.
pub fn members(code: i64) -> impl Iterator<Item = i64> {
    (0..64 - i64::from(code.leading_zeros())).filter(move |bit| code >> bit & 1 == 1)
}

/// The members of ⟦t⟧ below `bound`, for a closed normal form.
///
/// Membership is decidable there: every variable gets a finite set, so an application whose head
/// is a variable denotes a finite set too, and asks finitely many questions of its arguments.
pub fn denotation(normal_form: &Tree, bound: i64) -> Result<Vec<i64>> {
    let mut valuation = Valuation { sets: vec![], work: 0 };
    let mut found = Vec::new();
    for number in 0..bound {
        found.extend(valuation.contains(normal_form, number)?.then_some(number));
    }
    Ok(found)
}

struct Valuation {
    /// The code of each variable's set, innermost last.
    sets: Vec<(Var, i64)>,
    work: usize,
}

impl Valuation {
    fn contains(&mut self, term: &Tree, number: i64) -> Result<bool> {
        let Term::Abs(binder, body) = view(term) else {
            return Ok(number < 63 && self.finite(term)? >> number & 1 == 1);
        };
        self.spend(1)?;
        let (argument, result) = unpair(number);
        self.sets.extend(binder.as_var().map(|var| (var, argument)));
        let is_member = deep(|| self.contains(body, result));
        self.sets.pop();
        is_member
    }

    /// The code of the set that a variable and its arguments denote.
    fn finite(&mut self, term: &Tree) -> Result<i64> {
        self.spend(1)?;
        let Term::App(function, argument) = view(term) else {
            let mut innermost_first = self.sets.iter().rev().enumerate();
            let found = innermost_first.find(|(_, (var, _))| term.as_var() == Some(*var));
            let (distance, code) = found.map_or((0, 0), |(distance, entry)| (distance, entry.1));
            return self.spend(distance / 8).map(|()| code);
        };
        let function = deep(|| self.finite(function))?;
        let asked = members(function).fold(0, |asked, entry| asked | unpair(entry).0);
        let given = deep(|| self.among(argument, asked))?;
        let met = members(function).map(unpair).filter(|(needed, _)| needed & !given == 0);
        Ok(met.fold(0, |results, (_, result)| results | 1 << result))
    }

    /// The part of the finite set `asked` that is in ⟦term⟧.
    fn among(&mut self, term: &Tree, asked: i64) -> Result<i64> {
        if asked != 0 && !matches!(view(term), Term::Abs(..)) {
            return Ok(self.finite(term)? & asked);
        }
        let add = |found: i64, it| Ok(found | i64::from(self.contains(term, it)?) << it);
        members(asked).try_fold(0, add)
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        if self.work > WORK {
            return Err(Error::limit("the denotation passed the limit on work")
                .note("a smaller `--below` takes less"));
        }
        Ok(())
    }
}
