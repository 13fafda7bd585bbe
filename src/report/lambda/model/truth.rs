//! A truth table: whether it is monotone, strict and stable, each with a counter-example if not.

use serde_json::json;

use super::{Maths, letter};
use crate::base::{Error, Result, counted, enumerate};
use crate::calculi::lambda::models::truth::{Point, TRUTHS, Truth, TruthTable, meet};
use crate::render::{Block, Table};
use crate::report::json::Field;
use crate::report::{Language, Report};
use crate::syntax::{Prose, Tree, prose};

/// A table, and the letter that stands for it.
#[derive(Clone, Copy)]
struct Function<'t> {
    name: &'static str,
    table: &'t TruthTable,
}

/// Gathers the verdicts on a function.
struct Examiner<'l> {
    maths: Maths<'l>,
    report: Report,
    verdicts: Vec<String>,
}

pub fn report(
    language: &Language,
    table: &TruthTable,
    other: Option<&TruthTable>,
) -> Result<Report> {
    if let Some(other) = other.filter(|other| other.arity != table.arity) {
        let (own, others) = (counted(table.arity, "argument"), other.arity);
        return Err(Error::unusable(format!(
            "a function of {own} cannot be compared with one of {others}"
        )));
    }
    let mut examiner =
        Examiner { maths: Maths::of(language), report: Report::default(), verdicts: vec![] };
    let f = Function { name: "f", table };
    examiner.tabulate(f)?;
    examiner.report.fields.push(("table", Field::Plain(table.to_string().into())));
    examiner.monotone(f)?;
    examiner.strict(f)?;
    examiner.stable(f)?;
    if let Some(table) = other {
        let g = Function { name: "g", table };
        examiner.tabulate(g)?;
        examiner.pointwise(f, g)?;
        examiner.berry(f, g)?;
    }
    Ok(Report { result: Some(examiner.verdicts.join(", ")), ..examiner.report })
}

impl Examiner<'_> {
    fn values(&self, point: &[Truth]) -> Result<Vec<Tree>> {
        point.iter().map(|&it| self.maths.truth(it)).collect()
    }

    fn point(&self, point: &Point) -> Result<Tree> {
        match point[..] {
            [only] => self.maths.truth(only),
            _ => self.maths.form("point", [Tree::list(self.values(point)?)]),
        }
    }

    fn call(&self, f: Function, point: &Point) -> Result<Tree> {
        self.maths.call(f.name, self.values(point)?)
    }

    /// `f(T, ⊥) = T`
    fn fact(&self, f: Function, point: &Point) -> Result<Tree> {
        self.maths.equal(self.call(f, point)?, self.maths.truth(f.table.at(point))?)
    }

    /// `f(x) ⊓ g(y) = T`
    fn meet_of(&self, (f, x): (Function, &Point), (g, y): (Function, &Point)) -> Result<Tree> {
        let both = self.maths.form("greatest-below", [self.call(f, x)?, self.call(g, y)?])?;
        self.maths.equal(both, self.maths.truth(f.table.at(x).meet(g.table.at(y)))?)
    }

    fn ordered(&self, x: &Point, y: &Point) -> Result<Tree> {
        self.maths.at_most(self.point(x)?, self.point(y)?)
    }

    /// A column for each value of the last argument, and a row for each value of the others.
    fn tabulate(&mut self, f: Function) -> Result<()> {
        let cell = |tree: Tree| prose![&tree];
        let row = |(first, values): (Point, &[Truth])| -> Result<Vec<Prose>> {
            let fixed = self.values(&first[..first.len() - 1])?;
            let call = self.maths.call(f.name, fixed.into_iter().chain([letter("x")]))?;
            Ok([call].into_iter().chain(self.values(values)?).map(cell).collect())
        };
        let column = |it| Ok(cell(self.maths.equal(letter("x"), self.maths.truth(it)?)?));
        let columns = std::iter::once(Ok(Prose::default())).chain(TRUTHS.map(column)).collect();
        let rows = f.table.points().step_by(3).zip(f.table.values.chunks(3)).map(row);
        let rows = std::iter::once(columns).chain(rows).collect::<Result<_>>()?;
        self.report.document.push(Block::Table(Table { header: vec![], rows }));
        Ok(())
    }

    /// Records that `f` has the property, and `so`; or else why it has not.
    fn conclude(&mut self, key: &'static str, property: &str, verdict: Result<Prose, Prose>) {
        let holds = verdict.is_ok();
        let property = format!("{}{property}", if holds { "" } else { "not " });
        let (Ok(more) | Err(more)) = verdict;
        self.report.say(&prose![&letter("f"), format!(" is {property}")].then(more));
        self.report.fields.push((key, Field::Plain(holds.into())));
        self.verdicts.push(property);
    }

    fn monotone(&mut self, f: Function) -> Result<()> {
        let verdict = match f.table.against_monotone() {
            None => Ok(prose![", and so continuous"]),
            Some((x, y)) => {
                let (low, high) = (self.fact(f, &x)?, self.fact(f, &y)?);
                Err(prose![": ", &self.ordered(&x, &y)?, ", but ", &low, " and ", &high])
            }
        };
        self.conclude("monotone", "monotone", verdict);
        Ok(())
    }

    fn strict(&mut self, f: Function) -> Result<()> {
        let (arity, bottom) = (f.table.arity, vec![Truth::Bottom; f.table.arity]);
        let fact = prose![": ", &self.fact(f, &bottom)?];
        let is_strict = f.table.at(&bottom) == Truth::Bottom;
        self.conclude("strict", "strict", if is_strict { Ok(fact) } else { Err(fact) });
        let strict_in: Vec<usize> = (1..=arity).filter(|it| f.table.is_strict_in(it - 1)).collect();
        if is_strict && arity > 1 {
            let ordinals: Vec<&str> =
                strict_in.iter().map(|it| ["first", "second", "third", "fourth"][it - 1]).collect();
            self.report.say(&prose![match ordinals.len() {
                0 => "it is strict in no single argument".to_string(),
                all if all == arity => "it is strict in each argument".to_string(),
                1 => format!("it is strict in its {} argument only", ordinals[0]),
                _ => format!("it is strict in its {} arguments only", enumerate(&ordinals, "and")),
            }]);
        }
        self.report.fields.push(("strict_in", Field::Plain(json!(strict_in))));
        Ok(())
    }

    fn stable(&mut self, f: Function) -> Result<()> {
        let verdict = match (f.table.against_monotone(), f.table.against_meets()) {
            (Some(_), _) => Err(prose![", since it is not continuous"]),
            (None, None) => Ok(prose![": it preserves the meet of any two compatible points"]),
            (None, Some((x, y))) => {
                let (apart, together) =
                    (self.meet_of((f, &x), (f, &y))?, self.fact(f, &meet(&x, &y))?);
                let points = prose![": ", &self.point(&x)?, " and ", &self.point(&y)?];
                Err(points.then(prose![
                    " are compatible, and ",
                    &apart,
                    ", but at their meet ",
                    &together
                ]))
            }
        };
        self.conclude("stable", "stable", verdict);
        Ok(())
    }

    fn pointwise(&mut self, f: Function, g: Function) -> Result<()> {
        let verdict = match f.table.against_pointwise(g.table) {
            None => Ok(Prose::default()),
            Some(x) => Err(prose![": ", &self.fact(f, &x)?, ", but ", &self.fact(g, &x)?]),
        };
        self.conclude("below_pointwise", "below g pointwise", verdict);
        Ok(())
    }

    fn berry(&mut self, f: Function, g: Function) -> Result<()> {
        let verdict = match f.table.against_berry(g.table) {
            None => Ok(Prose::default()),
            Some((x, y)) => {
                let (met, own) = (self.meet_of((f, &y), (g, &x))?, self.fact(f, &x)?);
                Err(prose![": ", &self.ordered(&x, &y)?, " and ", &met, ", but ", &own])
            }
        };
        self.conclude("below_berry", "below g in Berry's order", verdict);
        if let Some(unstable) = [f, g].iter().find(|it| !it.table.is_stable()) {
            let name = letter(unstable.name);
            self.report.say(&prose![
                "that order is meant for stable functions, which ",
                &name,
                " is not"
            ]);
        }
        Ok(())
    }
}
