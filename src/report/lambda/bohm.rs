//! `bohm`

use serde_json::{Value, json};

use crate::base::{Result, counted, deep};
use crate::calculi::lambda::bohm::BohmTree;
use crate::render::{Block, Picture, Table};
use crate::report::json::Field;
use crate::report::{Job, Language, Report};
use crate::rules::{Rules, TraceOptions};
use crate::syntax::{Tree, prose};

pub const USUAL_DEPTH: usize = 6;

/// The job has the rules of head reduction.
pub fn report(job: &Job, depth: usize, options: TraceOptions) -> Result<Report> {
    let (language, rules) = (&job.language, &job.language.rules);
    let tree = BohmTree::grow(rules, &job.program.term, depth, options)?;
    let chain = (0..=tree.height()).map(|levels| tree.approximation(rules, levels));
    let chain = chain.collect::<Result<Vec<Tree>>>()?;

    let mut report =
        Report { result: chain.last().map(|it| language.ascii(it)), ..Report::default() };
    let mut picture = Picture::default();
    draw(&tree, rules, None, &mut picture)?;
    report.document.push(Block::Picture(picture));
    let row = |(levels, term): (usize, &Tree)| vec![prose![levels.to_string()], prose![term]];
    let header = vec!["depth".into(), "approximation".into()];
    report
        .document
        .push(Block::Table(Table { header, rows: chain.iter().enumerate().map(row).collect() }));
    explain_leaves(&mut report, &tree, rules, depth)?;
    report.fields = vec![
        ("tree", Field::Plain(json_of(&tree, language))),
        ("approximations", Field::List(chain.into_iter().map(Field::Term).collect())),
    ];
    Ok(report)
}

fn draw(
    tree: &BohmTree,
    rules: &Rules,
    parent: Option<usize>,
    picture: &mut Picture,
) -> Result<()> {
    let vertex = picture.add_under(parent, prose![&tree.label(rules)?]);
    tree.children().iter().try_for_each(|child| deep(|| draw(child, rules, Some(vertex), picture)))
}

fn explain_leaves(report: &mut Report, tree: &BohmTree, rules: &Rules, depth: usize) -> Result<()> {
    let (bottom, unknown) = (BohmTree::Bottom.label(rules)?, BohmTree::Cut.label(rules)?);
    let loops = tree.has(|it| matches!(it, BohmTree::Bottom));
    if loops {
        report.say(&prose!["at ", &bottom, ", head reduction loops: there is no head normal form"]);
    }
    let (is_cut, is_unfinished) = (
        tree.has(|it| matches!(it, BohmTree::Cut)),
        tree.has(|it| matches!(it, BohmTree::Unfinished)),
    );
    if is_cut {
        let levels = counted(depth, "level");
        // Whoever chose the depth knows the option, and may be writing a handout.
        let advice = if depth == USUAL_DEPTH { "; `--depth N` shows more" } else { "" };
        report.say(&prose![format!("the tree is cut after {levels}{advice}")]);
    }
    if is_unfinished {
        let rest =
            " above that depth, head reduction reached its limit; `--max-steps N` sets another";
        let rest = if is_cut { rest } else { rest.trim_start_matches(" above that depth") };
        report.say(&prose!["at ", &unknown, rest]);
    }
    if !is_cut && !is_unfinished {
        let whole = "the tree is finite, so the last approximation is the least upper bound";
        report.say(&prose![whole, if loops { "" } else { ": the normal form" }]);
    }
    Ok(())
}

fn json_of(tree: &BohmTree, language: &Language) -> Value {
    match tree {
        BohmTree::Bottom => json!({"kind": "loop"}),
        BohmTree::Cut => json!({"kind": "depth"}),
        BohmTree::Unfinished => json!({"kind": "limit"}),
        BohmTree::Node { binders, head, children } => {
            let binders: Value = binders.iter().map(|it| language.ascii(it)).collect();
            let mut node =
                json!({"kind": "node", "binders": binders, "head": language.ascii(head)});
            node["children"] = children.iter().map(|it| deep(|| json_of(it, language))).collect();
            node
        }
    }
}
