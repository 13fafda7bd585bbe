//! Hasse diagrams, and the stages of D∞ with their maps.

use serde_json::{Value, json};

use super::{Maths, letter};
use crate::base::{Result, counted};
use crate::calculi::lambda::models::cpo::{Cpo, Stage, stages};
use crate::calculi::lambda::models::truth::Truth;
use crate::render::{Block, Picture, Table};
use crate::report::json::Field;
use crate::report::{Language, Report};
use crate::syntax::{Prose, Tree, prose};

pub fn booleans(language: &Language) -> Result<Report> {
    let names = [Truth::Bottom, Truth::False, Truth::True].map(|it| Maths::of(language).truth(it));
    let mut report = Report::default();
    report.say(&prose!["the flat booleans have 3 points"]);
    draw(&mut report, language, &Cpo::flat(2), &names.into_iter().collect::<Result<Vec<_>>>()?);
    Ok(report)
}

/// Adds the Hasse diagram, and makes its edges the result.
fn draw(report: &mut Report, language: &Language, cpo: &Cpo, names: &[Tree]) {
    let (heights, mut picture) = (cpo.heights(), Picture::default());
    let top = heights.iter().copied().max().unwrap_or(0);
    for (name, height) in names.iter().zip(heights) {
        picture.add(prose![name], top - height);
    }
    let covers = cpo.covers();
    covers.iter().for_each(|&(lower, upper)| picture.join(upper, lower));
    report.document.push(Block::Picture(picture));

    let name = |point: usize| language.ascii(&names[point]);
    let edges = covers.iter().map(|&(lower, upper)| format!("{} < {}", name(lower), name(upper)));
    report.result = Some(edges.collect::<Vec<_>>().join(", "));
    let covers = covers.iter().map(|&(lower, upper)| json!([name(lower), name(upper)]));
    report.fields.push(("points", Field::Plain((0..cpo.size()).map(name).collect())));
    report.fields.push(("covers", Field::Plain(covers.collect())));
}

/// The stages, with a name for each point: ⊥ and ⊤, then f₀…, then g₀….
struct Tower<'l> {
    language: &'l Language,
    maths: Maths<'l>,
    stages: [Stage; 3],
    names: [Vec<Tree>; 3],
}

/// Dₖ, for k up to 2.
pub fn stage(language: &Language, k: usize) -> Result<Report> {
    let (maths, stages) = (Maths::of(language), stages());
    let numbered = |stem, k: usize| {
        (0..stages[k].cpo.size()).map(|it| letter(&format!("{stem}{it}"))).collect()
    };
    let first = vec![maths.form("undefined", [])?, maths.form("greatest", [])?];
    let names = [first, numbered("f", 1), numbered("g", 2)];
    let tower = Tower { language, maths, stages, names };

    let (mut report, cpo) = (Report::default(), &tower.stages[k].cpo);
    let (own, points) = (letter(&format!("D{k}")), counted(cpo.size(), "point"));
    report.say(&match k.checked_sub(1) {
        None => prose![&own, format!(" has {points}")],
        Some(before) => {
            let functions =
                format!(" has {points}, ordered pointwise: the continuous functions on ");
            prose![&own, functions, &letter(&format!("D{before}"))]
        }
    });
    draw(&mut report, language, cpo, &tower.names[k]);
    if k > 0 {
        tower.functions(&mut report, k)?;
    }
    tower.injection(&mut report, k.max(1))?;
    Ok(report)
}

impl Tower<'_> {
    /// A point of Dₖ as its graph, for k from 1.
    fn graph(&self, k: usize, point: usize) -> Result<Tree> {
        let before = &self.names[k - 1];
        let entry = |(from, &to): (&Tree, &usize)| {
            self.maths.form("sent-to", [from.clone(), before[to].clone()])
        };
        let entries = before.iter().zip(&self.stages[k].functions[point]).map(entry);
        self.maths.set(entries.collect::<Result<Vec<_>>>()?)
    }

    /// A map between stages, by the names of their points.
    fn json(&self, from: usize, to: usize, map: &[usize]) -> Value {
        let name = |k: usize, point: usize| self.language.ascii(&self.names[k][point]);
        map.iter().enumerate().map(|(point, &image)| (name(from, point), name(to, image))).collect()
    }

    /// Each point of Dₖ, with where r sends it.
    fn functions(&self, report: &mut Report, k: usize) -> Result<()> {
        let (stage, r) = (&self.stages[k], format!("r{}", k - 1));
        let row = |(point, name): (usize, &Tree)| -> Result<Vec<Prose>> {
            let image = self.names[k - 1][stage.retraction[point]].clone();
            let retracted = self.maths.equal(self.maths.call(&r, [name.clone()])?, image)?;
            Ok(vec![
                prose![&self.maths.equal(name.clone(), self.graph(k, point)?)?],
                prose![&retracted],
            ])
        };
        let rows = self.names[k].iter().enumerate().map(row).collect::<Result<_>>()?;
        let header = vec!["point".into(), "its retraction".into()];
        report.document.push(Block::Table(Table { header, rows }));

        let function = |(name, table): (&Tree, &Vec<usize>)| {
            (self.language.ascii(name), self.json(k - 1, k - 1, table))
        };
        let functions = self.names[k].iter().zip(&stage.functions).map(function);
        report.fields.push(("functions", Field::Plain(functions.collect())));
        report.fields.push(("r", Field::Plain(self.json(k, k - 1, &stage.retraction))));
        Ok(())
    }

    /// Where i sends each point of the stage before Dₖ, and the laws that i and r obey.
    fn injection(&self, report: &mut Report, k: usize) -> Result<()> {
        let (maths, stage) = (self.maths, &self.stages[k]);
        let (i, r) = (format!("i{}", k - 1), format!("r{}", k - 1));
        let row = |(name, &image): (&Tree, &usize)| -> Result<Vec<Prose>> {
            let image = maths.equal(self.names[k][image].clone(), self.graph(k, image)?)?;
            Ok(vec![prose![&maths.equal(maths.call(&i, [name.clone()])?, image)?]])
        };
        let rows =
            self.names[k - 1].iter().zip(&stage.injection).map(row).collect::<Result<_>>()?;
        report.document.push(Block::Table(Table { header: vec!["injection".into()], rows }));
        report.fields.push(("i", Field::Plain(self.json(k - 1, k, &stage.injection))));

        let composed =
            |outer: &str, inner: &str| maths.form("composed", [letter(outer), letter(inner)]);
        let retracts = maths.equal(composed(&r, &i)?, letter("id"))?;
        let projects = maths.at_most(composed(&i, &r)?, letter("id"))?;
        report.say(&prose!["the maps obey ", &retracts, " and ", &projects]);
        Ok(())
    }
}
