<#- Papers, or their solutions. The book's page on exams lists the values. -#>
<% from "exam/words.txt" import words %>
#set document(title: [<< title or words.exam >>])
#set page(paper: "<< "us-letter" if paper == "letter" else "a4" >>", margin: 2cm)
#set text(font: "New Computer Modern", size: 10pt, lang: "<< locale >>")
<% include "typst/macros.typ" %>
#let exam-rule = 0.4pt + luma(45%)
#let exam-writing-line = box(width: 1fr, stroke: (bottom: exam-rule))
#let exam-blank(number) = box(stroke: 0.6pt, inset: (x: 0.7em), outset: (top: 0.25em, bottom: 0.25em), number)
#let exam-question(title, points) = block(above: 2em, below: 0.9em, sticky: true,
  text(1.2em, weight: "bold", title) + h(1fr) + points)
#let exam-space(lines) = block(width: 100%, height: lines * 8mm, breakable: false, stroke: exam-rule)
<% for sheet in papers %>

<% if not loop.first %>
#pagebreak(to: "odd")
<% endif %>
#[
#set page(footer: context [<< sheet.id >> #h(1fr) #counter(page).display()])
#counter(page).update(1)
<< course >> #h(1fr) << date >>
#align(center, text(1.7em, weight: "bold")[<< title or words.exam >><% if is_solution %> -- << words.solution >><% endif %>])
#align(center)[<% if duration %><< words.duration >><< words.colon >> << duration >> #h(2em)<% endif %> << total.number >> << words.points if total.is_plural else words.point >>]
<% if sheet.name or sheet.id or not is_solution %>
#block(width: 100%, inset: (y: 0.9em), stroke: (y: 0.6pt))[
  << words.name >><< words.colon >> <% if sheet.name %>#strong[<< sheet.name >>] #h(1fr)<% else %>#box(height: 1.4em)#exam-writing-line #h(2em)<% endif %>
<% if sheet.id %> << words.id >><< words.colon >> #strong[<< sheet.id >>]<% endif %>

]
<% endif %>
<% for paragraph in instructions if not is_solution %>

<< paragraph >>
<% endfor %>
<% for question in sheet.questions %>

#exam-question[<< words.question >> << question.id >>][<< question.points.number >> << words.points if question.points.is_plural else words.point >>]
#block(sticky: true)[
<< question.statement >>
]
<% if is_solution %>
#block(sticky: true, line(length: 100%, stroke: exam-rule))
<< question.solution >>
<% elif question.blanks %>
#block(sticky: true)[
#let hence-wrong = exam-blank
#let hence-rule(name) = if name.match(regex("^[0-9]+$")) == none { smallcaps(name) } else { exam-blank(name) }
<< question.given >>
]
<% for part in question.blanks %>
#block(above: 1.9em, sticky: << "false" if loop.last else "true" >>)[#exam-blank[<< loop.index >>] #h(0.5em) << words.type if part == "result" and question.kind == "derivation" and words.type is defined else words[part] >> #exam-writing-line]
<% endfor %>
<% else %>
#exam-space(<< question.lines >>)
<% endif %>
<% endfor %>
<% for rules in sheet.rules %>

<% if loop.first %>
#pagebreak(weak: true)
<% endif %>
#exam-question[<< words.rules >><< words.colon >> << rules.title >>][]
<< rules.body >>
<% endfor %>
]
<% endfor %>
