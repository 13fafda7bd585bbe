//! Pω: the codes of pairs and of finite sets, and the denotations of terms.

use serde_json::json;

use super::{Maths, letter};
use crate::base::{Error, Result, counted, limits};
use crate::calculi::lambda::models::p_omega::{self, members, unpair};
use crate::render::{Block, Table};
use crate::report::json::Field;
use crate::report::{Job, Language, Report, run};
use crate::rules::TraceOptions;

use crate::syntax::{Prose, Tree, free_variables, prose};

/// The rows and columns of the table of pairs.
const SIDE: i64 = 6;
/// The members of a denotation that get a row of their own.
const MEMBERS_EXPLAINED: usize = 12;

fn too_large(what: &str) -> Error {
    Error::limit(format!("the code of this {what} does not fit in 63 bits"))
}

impl Maths<'_> {
    fn pair(self, (m, n): (i64, i64)) -> Result<Tree> {
        self.form("coded-pair", [Tree::int(m), Tree::int(n)])
    }

    fn finite_set(self, code: i64) -> Result<Tree> {
        self.set(members(code).map(Tree::int))
    }
}

pub fn code_of_pair(language: &Language, m: i64, n: i64) -> Result<Report> {
    let code = p_omega::pair(m, n).ok_or_else(|| too_large("pair"))?;
    Ok(Report { result: Some(code.to_string()), ..pair_with_code(language, code)? })
}

pub fn pair_with_code(language: &Language, code: i64) -> Result<Report> {
    let (maths, (m, n)) = (Maths::of(language), unpair(code));
    let pair = maths.pair((m, n))?;
    let mut report = Report { result: Some(language.ascii(&pair)), ..Report::default() };
    report.document.push(Block::Formula(maths.equal(pair, Tree::int(code))?));
    report.fields =
        vec![("pair", Field::Plain(json!([m, n]))), ("code", Field::Plain(code.into()))];
    Ok(report)
}

pub fn first_pairs(language: &Language) -> Result<Report> {
    let row = |n| (0..SIDE).filter_map(|m| p_omega::pair(m, n)).collect::<Vec<i64>>();
    let codes: Vec<Vec<i64>> = (0..SIDE).map(row).collect();
    let cells = |(n, codes): (usize, &Vec<i64>)| {
        let codes = codes.iter().map(|code| prose![code.to_string()]);
        std::iter::once(prose![format!("n = {n}")]).chain(codes).collect()
    };
    let header = std::iter::once(String::new()).chain((0..SIDE).map(|m| format!("m = {m}")));
    let mut report = Report { result: Some(json!(codes).to_string()), ..Report::default() };
    let pair = Maths::of(language).form("coded-pair", [letter("m"), letter("n")])?;
    report.say(&prose!["the code of ", &pair, " is (m + n)(m + n + 1)/2 + m"]);
    let rows = codes.iter().enumerate().map(cells).collect();
    report.document.push(Block::Table(Table { header: header.collect(), rows }));
    report.fields.push(("codes", Field::Plain(codes.into())));
    Ok(report)
}

pub fn code_of_set(language: &Language, members: &[i64]) -> Result<Report> {
    let code = p_omega::set(members)
        .ok_or_else(|| too_large("set").note("62 is the greatest member that fits"))?;
    Ok(Report { result: Some(code.to_string()), ..set_with_code(language, code)? })
}

pub fn set_with_code(language: &Language, code: i64) -> Result<Report> {
    let maths = Maths::of(language);
    let set = maths.finite_set(code)?;
    let mut report = Report { result: Some(language.ascii(&set)), ..Report::default() };
    report
        .document
        .push(Block::Formula(maths.equal(maths.form("coded-set", [set])?, Tree::int(code))?));
    report.say(&prose![format!("in binary that is {code:b}, with a 1 at each member's place")]);
    report.fields =
        vec![("set", Field::Plain(members(code).collect())), ("code", Field::Plain(code.into()))];
    Ok(report)
}

/// The job has the rules of normal order.
pub fn denotation(job: &Job, bound: i64, options: TraceOptions) -> Result<Report> {
    let (language, maths) = (&job.language, Maths::of(&job.language));
    let normal_form = closed_normal_form(job, options)?;
    let found = p_omega::denotation(&normal_form, bound)?;
    let numbers = || found.iter().copied().map(Tree::int);
    let mut report =
        Report { result: Some(language.ascii(&maths.set(numbers())?)), ..Report::default() };

    let set = maths.set(numbers().chain([maths.form("and-so-on", [])?]))?;
    let denoted = |term: &Tree| maths.form("denoted", [term.clone()]);
    let mut equation = maths.equal(denoted(&normal_form)?, set)?;
    if !crate::syntax::alpha_equal(&normal_form, job.program.written()) {
        equation = maths.equal(denoted(job.program.written())?, equation)?;
    }
    report.document.push(Block::Formula(equation));
    report.say(&prose![format!("it has {} below {bound}", counted(found.len(), "member"))]);
    if !found.is_empty() {
        let rows = found.iter().take(MEMBERS_EXPLAINED).map(|&it| explained(maths, it));
        let header =
            ["member", "as a pair", "an argument that includes", "gives"].map(String::from);
        report.document.push(Block::Table(Table {
            header: header.into(),
            rows: rows.collect::<Result<_>>()?,
        }));
    }
    if found.len() > MEMBERS_EXPLAINED {
        report.say(&prose![format!("the table explains the first {MEMBERS_EXPLAINED}")]);
    }
    report.fields = vec![
        ("normal_form", Field::Term(normal_form)),
        ("below", Field::Plain(bound.into())),
        ("members", Field::Plain(found.into())),
    ];
    Ok(report)
}

fn explained(maths: Maths, member: i64) -> Result<Vec<Prose>> {
    let (m, n) = unpair(member);
    let argument = maths.equal(letter(&format!("e{m}")), maths.finite_set(m)?)?;
    Ok([Tree::int(member), maths.pair((m, n))?, argument, Tree::int(n)]
        .map(|it| prose![&it])
        .into())
}

fn closed_normal_form(job: &Job, options: TraceOptions) -> Result<Tree> {
    let needed = "only the denotation of a term with a normal form can be computed";
    let form = run::normalised(job, options, limits::NODES / 10)
        .map_err(|(_, error)| error.note(needed))?;
    let normal_form = form.tree(&job.language.rules.grammar)?;
    let Some(var) = free_variables(&normal_form).first().and_then(Tree::as_var) else {
        return Ok(normal_form);
    };
    let written = free_variables(job.program.written());
    Err(Error::no(format!("`{}` is free, so the denotation depends on a valuation", var.name))
        .at(written.iter().find(|it| it.as_var() == Some(var)).and_then(Tree::span))
        .note("bind it with a λ")
        .within(&job.source))
}
