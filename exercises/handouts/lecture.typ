// The look that the five lectures share.

#let lecture(title: "", subtitle: "", body) = {
  set document(title: title)
  set page(paper: "a4", margin: 2cm, numbering: "1")
  set text(font: "New Computer Modern", size: 10pt)
  set par(justify: true)
  set heading(numbering: "1")
  show heading.where(level: 1): set block(above: 1.8em, below: 1em)
  align(center)[#text(17pt, title) #parbreak() #subtitle]
  body
}

#let exercises = counter("exercise")
#let exercise(body) = block(above: 1.6em, sticky: true)[
  #exercises.step() *Exercise #context exercises.display().* #body
]
