// Notation.
#let hence-symbol(it) = math.class("normal", it)
#let hence-keyword(word) = math.class("normal", math.sans(word))
#let hence-name(name) = math.class("normal", box(inset: (right: 0.08em), {
  show "_": box(width: 0.5em, inset: (x: 0.06em), move(dy: 0.1em, line(length: 100%, stroke: 0.04em)))
  text(font: "New Computer Modern", style: "italic", name)
}))
// Marks.
#let hence-redex(it) = math.underline(it)
#let hence-substituted(it) = text(rgb("#1b7331"), it)
#let hence-administrative(it) = text(rgb("#3a3ac6"), it)
#let hence-overlined(it) = hence-administrative(math.overline(it))
#let hence-wrong(it) = text(rgb("#cc0000"), it)
#let hence-node(colour, it) = text(rgb(("#1f3fb3", "#a3197d", "#1b7331", "#b35c00", "#00738c").at(colour)), it)
// Words.
#let hence-heading(title) = block(above: 1.6em, below: 1em, sticky: true, text(1.2em, weight: "bold", title))
#let hence-rule(name) = smallcaps(name)
#let hence-strong(words) = strong(words)
#let hence-faint(words) = text(words)
#let hence-remark(words) = text(luma(35%), style: "italic", words)
#let hence-code(code) = text(font: "DejaVu Sans Mono", size: 0.85em, code.replace(" ", "\u{a0}"))
// Layout.
#let hence-gutter = context box(width: 1.2pt, place(dy: -0.9em, rect(width: 1.2pt, height: 1.25em, fill: text.fill)))
#let hence-stroke(length) = context box(width: length, place(dy: -0.6em, line(length: length, stroke: 0.4pt + text.fill)))
// One line, as wide as it wants or at least `least`, and always as tall.
#let hence-line(it, least: 0pt) = context box(
  width: calc.max(measure(it).width, least.to-absolute()), height: 1.25em,
  place(top + left, box(width: 1000em, box(height: 0.9em) + it)),
)
// What is wider than the page is shrunk to it.
#let hence-fit(it) = layout(page => {
  let (width, height) = measure(it)
  let ratio = calc.min(1, page.width / calc.max(width, 1pt), page.height / calc.max(height, 1pt))
  if ratio == 1 { it } else {
    box(width: width * ratio, height: height * ratio, place(top + left, scale(ratio * 100%, origin: top + left, box(width: width, height: height, it))))
  }
})
// A row is how far it is from the one before (0, 1 or 2), then cells: (least width, content).
#let hence-rows(..rows) = block(width: 100%, above: 0.9em, below: 0.9em, for (spacing, ..cells) in rows.pos() {
  let cell((least, it)) = hence-line(it, least: least)
  block(above: (0em, 0.25em, 0.9em).at(spacing), below: 0em, breakable: false, hence-fit(stack(dir: ltr, ..cells.map(cell))))
})
// A node is (how many of the trees before it are its premises, its label, the lines of its judgement).
#let hence-tree(..nodes) = context {
  let (gap, pad, above) = (1.5em.to-absolute(), 0.2em.to-absolute(), 0.45em.to-absolute())
  let trees = ()
  for (count, label, ..lines) in nodes.pos() {
    let premises = trees.slice(trees.len() - count)
    trees = trees.slice(0, trees.len() - count)
    let judgement = stack(..lines.map(it => align(left, hence-line(it))))
    let (width, height) = measure(judgement)
    if label == none {
      trees.push((width: width, height: height, foot: (0pt, width), marks: ((0pt, 0pt, judgement),)))
      continue
    }
    // Each mark is (x, y, content), from the bottom left corner.
    let (marks, right, tallest, feet) = ((), -gap, 0pt, ())
    for tree in premises {
      marks += tree.marks.map(((x, y, it)) => (x + right + gap, y + height + above, it))
      feet += tree.foot.map(x => x + right + gap)
      (right, tallest) = (right + gap + tree.width, calc.max(tallest, tree.height))
    }
    let (first, last) = (feet.at(0, default: 0pt), feet.at(-1, default: 0pt))
    let length = calc.max(last - first, width)
    let shift = calc.max(0pt, (length - first - last) / 2)
    let (bar, label) = (shift + (first + last - length) / 2, text(0.9em, hence-line(label)))
    let start = bar + (length - width) / 2
    marks = marks.map(((x, y, it)) => (x + shift, y, it)) + (
      (start, 0pt, judgement),
      (bar, height + pad, line(length: length, stroke: 0.4pt + text.fill)),
      (bar + length + 2 * pad, height + pad - measure(label).height / 2, label),
    )
    trees.push((
      width: calc.max(right + shift, bar + length + 2 * pad + measure(label).width),
      height: height + above + calc.max(tallest, pad), foot: (start, start + width), marks: marks,
    ))
  }
  let (width, height, marks) = trees.last()
  box(width: width, height: height, for (x, y, it) in marks { place(bottom + left, dx: x, dy: -y, it) })
}
#let hence-trees(name: none, ..trees) = block(width: 100%, above: 1.4em, below: 1.2em, breakable: false, align(center, hence-fit({
  let parts = if name == none { () } else { (hence-line(name), 1em) }
  stack(dir: ltr, spacing: 2.5em, ..(parts + trees.pos()).map(it => if type(it) == length { it } else { align(bottom, it) }))
})))
