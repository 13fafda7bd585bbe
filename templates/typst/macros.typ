// Notation.
#let hence-symbol(it) = math.class("normal", it)
#let hence-keyword(word) = math.class("normal", math.sans(word))
#let hence-name(name) = math.class("normal", box(inset: (right: 0.08em), {
  // On the base line, where the line under a redex does not hide it.
  show "_": box(width: 0.6em, inset: (x: 0.06em), move(dy: -0.03em, line(length: 100%, stroke: 0.05em)))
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
// A drawing is a width, a height and marks: (x, y, content), from its top left corner.
#let hence-drawn-line(it) = (width: measure(it).width, height: 1.25em.to-absolute(), marks: ((0pt, 0pt, box(width: 1000em, box(height: 0.9em) + it)),))
#let hence-moved(drawing, dx, dy) = drawing.marks.map(((x, y, it)) => (x + dx, y + dy, it))
// Drawings on one base line.
#let hence-beside(drawings, gap) = {
  let (x, height, marks, starts) = (0pt, calc.max(0pt, ..drawings.map(it => it.height)), (), ())
  for it in drawings {
    marks += hence-moved(it, x, height - it.height)
    starts.push(x)
    x += it.width + gap.to-absolute()
  }
  (width: calc.max(0pt, x - gap.to-absolute()), height: height, marks: marks, starts: starts)
}
// What is larger than the page is shrunk to it.
#let hence-fit(drawing, page) = {
  let (width, height, marks, ..) = drawing
  let whole = box(width: width, height: height, for (x, y, it) in marks { place(top + left, dx: x, dy: y, it) })
  let ratio = calc.min(1, page.width / calc.max(width, 1pt), page.height / calc.max(height, 1pt))
  if ratio == 1 { return whole }
  box(width: width * ratio, height: height * ratio, place(top + left, scale(ratio * 100%, origin: top + left, whole)))
}
// A row is how far it is from the one before (0, 1 or 2), whether it stays on the page of the next,
// then its cells: (least width, content).
#let hence-rows(..rows) = block(width: 100%, above: 0.9em, below: 0.9em, sticky: rows.pos().last().at(1), layout(page => {
  let cell((least, it)) = {
    let line = hence-drawn-line(it)
    line + (width: calc.max(line.width, least.to-absolute()))
  }
  for (spacing, stays, ..cells) in rows.pos() {
    let row = hence-fit(hence-beside(cells.map(cell), 0pt), page)
    block(above: (0em, 0.25em, 0.9em).at(spacing), below: 0em, sticky: stays, breakable: false, row)
  }
}))
// A node is how many of the trees before it are its premises, its label, then the lines of its judgement.
#let hence-drawn-tree(nodes) = {
  let (unit, trees) = (0.25em.to-absolute(), ())
  for (count, label, ..lines) in nodes {
    let lines = lines.map(hence-drawn-line)
    let (width, height) = (calc.max(..lines.map(it => it.width)), lines.map(it => it.height).sum())
    let judgement = (marks: lines.enumerate().map(((index, it)) => hence-moved(it, 0pt, index * it.height)).sum())
    if label == none {
      trees.push(judgement + (width: width, height: height, foot: (0pt, width)))
      continue
    }
    let premises = trees.slice(trees.len() - count)
    trees = trees.slice(0, trees.len() - count)
    let above = hence-beside(premises, 1.5em)
    let (first, last) = if count == 0 { (0pt, 0pt) } else {
      (premises.first().foot.first(), above.starts.last() + premises.last().foot.last())
    }
    let length = calc.max(last - first, width)
    let shift = calc.max(0pt, (length - first - last) / 2)
    let (x, y, label) = (shift + (first + last - length) / 2, above.height + unit, hence-drawn-line(text(0.9em, label)))
    let start = x + (length - width) / 2
    trees.push((
      width: calc.max(above.width + shift, x + length + 2 * unit + label.width),
      height: y + unit + height,
      foot: (start, start + width),
      marks: hence-moved(above, shift, 0pt) + hence-moved(label, x + length + 2 * unit, y - label.height / 2)
        + ((x, y, line(length: length, stroke: 0.4pt + text.fill)),) + hence-moved(judgement, start, y + unit),
    ))
  }
  // The labels of the topmost bars stand out above them.
  trees.last() + (height: trees.last().height + unit, marks: hence-moved(trees.last(), 0pt, unit))
}
#let hence-trees(name: none, ..trees) = block(width: 100%, above: 1.2em, below: 1.2em, breakable: false, layout(page => {
  let shelf = hence-beside(trees.pos().map(hence-drawn-tree), 2.5em)
  if name != none { shelf = hence-beside((hence-drawn-line(name), shelf), 1em) }
  align(center, hence-fit(shelf, page))
}))
// A curve is whether it is strong, its start, its control point and its end. A label is whether it
// is an edge's, its centre and its content.
#let hence-picture((width, height), curves, labels) = block(width: 100%, above: 1.2em, below: 1.2em, breakable: false, layout(page => {
  let marks = curves.map(((strong, start, control, end)) => (0pt, 0pt, curve(
    stroke: (paint: if strong { rgb("#1f3fb3") } else { text.fill }, thickness: if strong { 1.2pt } else { 0.4pt }, cap: "round"),
    curve.move(start), curve.quad(control, end),
  )))
  for (small, (x, y), it) in labels {
    let line = hence-drawn-line(if small { text(0.8em, it) } else { it })
    marks += hence-moved(line, x - line.width / 2, y - line.height / 2)
  }
  align(center, hence-fit((width: width.to-absolute(), height: height.to-absolute(), marks: marks), page))
}))
