//! A reduction graph for other programs: JSON, and Graphviz's language.

use serde_json::{Value, json};

use super::Graph;
use super::explore::{Arc, Node};
use crate::report::Language;

pub fn json(language: &Language, graph: &Graph) -> [(&'static str, Value); 4] {
    let node = |(at, node): (usize, &Node)| {
        json!({
            "id": at + 1,
            "term": language.ascii(&node.term),
            "normal": node.is_normal,
            "cycle": node.is_on_cycle,
            "complete": node.is_whole,
        })
    };
    let edge = |edge: &Arc| {
        let redex = graph.nodes[edge.from].term.at(&edge.place).unwrap_or(&edge.redex);
        json!({
            "from": edge.from + 1,
            "to": edge.to + 1,
            "rule": edge.rule.as_str(),
            "redex": language.ascii(redex),
            "chosen": edge.is_chosen,
        })
    };
    [
        ("nodes", graph.nodes.iter().enumerate().map(node).collect()),
        ("edges", graph.edges.iter().map(edge).collect()),
        ("path", graph.path.iter().map(|node| node + 1).collect()),
        ("complete", graph.is_whole().into()),
    ]
}

pub fn dot(language: &Language, graph: &Graph) -> String {
    let mut out = String::from("digraph reductions {\n  node [shape=box];\n");
    for (at, node) in graph.nodes.iter().enumerate() {
        let label = quoted(&language.printer().text(&node.shown));
        let looks = [
            (node.is_normal, ", peripheries=2"),
            (!node.is_whole, ", style=dashed"),
            (node.is_on_cycle, ", color=red"),
        ];
        out += &format!("  {} [label={label}{}];\n", at + 1, chosen(&looks));
    }
    for edge in &graph.edges {
        let (label, look) =
            (quoted(edge.rule.as_str()), [(edge.is_chosen, ", color=blue, penwidth=2")]);
        out +=
            &format!("  {} -> {} [label={label}{}];\n", edge.from + 1, edge.to + 1, chosen(&look));
    }
    out + "}\n"
}

fn chosen(attributes: &[(bool, &str)]) -> String {
    attributes.iter().filter(|(is_set, _)| *is_set).map(|(_, text)| *text).collect()
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
