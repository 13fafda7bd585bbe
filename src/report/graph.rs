//! `graph`

mod explore;
mod formats;

pub use explore::Graph;
pub use formats::dot;

use explore::Arc;

use super::json::Field;
use super::{Job, Report};
use crate::base::{Error, counted, enumerate};
use crate::calculi::{Calculus, Variant};
use crate::render::{Block, Edge, Frame, Picture};
use crate::syntax::{Inline, Prose, prose};

/// More edges than this between two nodes are drawn as one.
const MOST_SIDE_BY_SIDE: usize = 3;
/// A sentence cites at most this many nodes.
const CITED: usize = 12;

/// The rules that allow any redex, among a calculus's strategies with η or without.
pub fn any_redex(strategies: &'static [Variant]) -> Option<&'static Variant> {
    strategies.iter().find(|variant| variant.name == "any")
}

/// The same, with η if this strategy has it. Without such rules, the strategy itself.
pub fn any_redex_beside(calculus: &Calculus, strategy: &'static Variant) -> &'static Variant {
    let has_eta = calculus.eta_strategies.iter().any(|it| std::ptr::eq(it, strategy));
    any_redex(if has_eta { calculus.eta_strategies } else { calculus.strategies })
        .unwrap_or(strategy)
}

pub fn report(job: &Job, graph: &Graph) -> Report {
    let size =
        format!("{}, {}", counted(graph.nodes.len(), "node"), counted(graph.edges.len(), "edge"));
    let mut report = Report { failure: failure(graph), ..Report::default() };
    report.document.push(Block::Picture(picture(graph)));
    let clauses = [extent(graph), ends(graph)]
        .into_iter()
        .chain(stuck(job, graph))
        .chain(cycles(graph))
        .chain(path(job, graph));
    let sentences = clauses.map(|clause| prose![clause].sentence());
    report.document.push(Block::Paragraph(Prose::joined(sentences, " ")));
    report.result = report.failure.is_none().then_some(size);
    let fields = formats::json(&job.language, graph).into_iter();
    report.fields = fields.map(|(name, value)| (name, Field::Plain(value))).collect();
    report
}

pub fn failure(graph: &Graph) -> Option<Error> {
    let nodes = counted(graph.nodes.len(), "node");
    let error = match graph.is_too_large {
        true => Error::limit(format!(
            "the graph stops at {nodes}, at the limit on the size of its terms"
        )),
        false => Error::limit(format!("the graph stops at the limit of {nodes}"))
            .note("`--max-nodes N` sets another limit"),
    };
    (!graph.is_whole()).then_some(error)
}

fn picture(graph: &Graph) -> Picture {
    let mut picture = Picture { is_numbered: true, ..Picture::default() };
    for (at, node) in graph.nodes.iter().enumerate() {
        picture.add(prose![&node.shown], node.layer);
        picture.vertices[at].frame = match (node.is_whole, node.is_normal) {
            (false, _) => Frame::Open,
            (_, true) => Frame::Double,
            (_, false) => Frame::Single,
        };
    }
    let has_several_rules = graph.has_several_rules();
    for edges in graph.edges.chunk_by(|a, b| a.from == b.from) {
        let alike = |edge: &Arc| {
            let key = (edge.to, edge.rule);
            edges.iter().filter(move |other| (other.to, other.rule) == key)
        };
        for edge in edges {
            let bundle: Vec<&Arc> = alike(edge).collect();
            match bundle.len() > MOST_SIDE_BY_SIDE {
                false => picture.edges.push(arrow(&[edge], has_several_rules)),
                true if std::ptr::eq(edge, bundle[0]) => {
                    picture.edges.push(arrow(&bundle, has_several_rules))
                }
                true => {}
            }
        }
    }
    picture
}

/// One arrow for some edges that have the same ends and the same rule.
fn arrow(edges: &[&Arc], shows_rule: bool) -> Edge {
    let Arc { from, to, rule, redex, .. } = edges[0];
    let mut label = if shows_rule { prose![Inline::Rule(*rule)] } else { Prose::default() };
    let mut description = prose!["by ", Inline::Rule(*rule), " at ", redex];
    if edges.len() > 1 {
        label = label.then(prose![format!(" ×{}", edges.len())]);
        description = description.then(prose![format!(", and {} more", edges.len() - 1)]);
    }
    let is_strong = edges.iter().any(|edge| edge.is_chosen);
    Edge { from: *from, to: *to, label, description, has_head: true, is_strong }
}

fn numbers(nodes: &[usize]) -> Vec<String> {
    let mut cited: Vec<String> = nodes.iter().take(CITED).map(|it| (it + 1).to_string()).collect();
    cited.extend((nodes.len() > CITED).then(|| format!("{} more", nodes.len() - CITED)));
    cited
}

fn cite(nodes: &[usize]) -> String {
    format!("node{} {}", if nodes.len() == 1 { "" } else { "s" }, enumerate(&numbers(nodes), "and"))
}

fn extent(graph: &Graph) -> String {
    let (nodes, edges) = (counted(graph.nodes.len(), "node"), counted(graph.edges.len(), "edge"));
    match &graph.select(|node| !node.is_whole)[..] {
        [] => format!("the graph has {nodes} and {edges}"),
        open => format!("the graph is cut at {nodes} and {edges}: more steps leave {}", cite(open)),
    }
}

fn ends(graph: &Graph) -> String {
    match &graph.select(|node| node.is_normal)[..] {
        [] if graph.is_whole() => "there is no normal form".into(),
        [] => "none of these is a normal form".into(),
        [only] => format!("the normal form is {}", cite(&[*only])),
        several => format!("the normal forms are {}", cite(several)),
    }
}

/// A term that takes no step is a normal form, but need not be a result.
fn stuck(job: &Job, graph: &Graph) -> Option<String> {
    let nodes =
        graph.select(|node| node.is_normal && job.language.rules.ending(&node.term).is_none());
    let is = if nodes.len() == 1 { "is" } else { "are" };
    (!nodes.is_empty()).then(|| format!("{} {is} stuck", cite(&nodes)))
}

fn cycles(graph: &Graph) -> Option<String> {
    let nodes = graph.select(|node| node.is_on_cycle);
    let lie = if nodes.len() == 1 { "lies on a cycle" } else { "lie on cycles" };
    (!nodes.is_empty()).then(|| format!("{} {lie}", cite(&nodes)))
}

fn path(job: &Job, graph: &Graph) -> Option<String> {
    let title = job.language.selection.strategy?.title;
    let (last, earlier) = graph.path.split_last()?;
    let then = match graph.path_goes_on {
        true => ", and on",
        false if earlier.contains(last) => ", and so for ever",
        false => "",
    };
    Some(match earlier.is_empty() && !graph.path_goes_on {
        true => format!("the strategy, {title}, takes no step"),
        false => format!(
            "the bold path is that of the strategy, {title}: {}{then}",
            numbers(&graph.path).join(", ")
        ),
    })
}
