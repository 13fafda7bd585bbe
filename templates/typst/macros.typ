#let hence-colours = (blue, purple, olive, orange, eastern).map(it => it.darken(20%))
#let hence-colour(number) = hence-colours.at(calc.rem(number, hence-colours.len()))
#let hence-symbol(it) = math.class("normal", it)
#let hence-keyword(word) = math.sans(word)
#let hence-variable(name) = math.italic(name)
#let hence-rule(name) = smallcaps(name)
#let hence-redex(it) = math.underline(it)
#let hence-substituted(it) = text(olive, it)
#let hence-wrong(it) = text(red, it)
#let hence-heading(title) = heading(level: 2, numbering: none, title)
#let hence-label(name, number, fails) = {
  if number == none { hence-rule(name) } else { text(hence-colour(number))[#hence-rule(name) (#number)] }
  if fails { hence-wrong[ ×] }
}
#let hence-line(arrow, term, rule) = grid(columns: (2.5em, 1fr, auto), arrow, term, hence-rule(rule))
#let hence-note(body) = pad(left: 4em, text(0.9em, body))
#let hence-equation(equation, name, conditions) = {
  hence-line(none, equation, name)
  if conditions.len() > 0 { hence-note[if #conditions.join[, ]] }
}
#let hence-production(names, alternatives, description) = grid(
  columns: (12em, 5em, 1fr), text(0.9em, description), [#names.join[, ] ::=], alternatives.join[ | ])
#let hence-rules(rules) = align(center, par(leading: 1.5em, rules.map(box).join(h(2em, weak: true))))
#let hence-code(number, rule, lines) = block(spacing: 0.6em, grid(
  columns: (7em, 18em, 1fr), row-gutter: 0.6em,
  grid.cell(rowspan: lines.len(), text(hence-colour(number))[(#number) #hence-rule(rule)]),
  ..lines.map(((code, comment)) => (text(hence-colour(number), raw(code)), emph(comment))).flatten()))
// Each node is (how many of the trees before it are its premises, its label, its judgement).
#let hence-tree(..nodes) = {
  let trees = ()
  for (count, label, judgement) in nodes.pos() {
    let premises = trees.slice(trees.len() - count)
    trees = trees.slice(0, trees.len() - count)
    trees.push(if label == none { judgement } else {
      grid(columns: 2, align: center + bottom, inset: 0.3em,
        stack(dir: ltr, spacing: 1.5em, ..premises), grid.cell(rowspan: 2, align: horizon, label),
        grid.cell(stroke: (top: 0.4pt), judgement))
    })
  }
  trees.last()
}
