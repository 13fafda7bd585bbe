<% if picture %>
#set page(width: << width + 2 >>em, height: auto, margin: 0.8em, fill: white)
<% elif paper == "slide" %>
#set page(width: 16cm, height: 9cm, margin: 8mm)
<% else %>
#set page(paper: "<< "us-letter" if paper == "letter" else paper >>", margin: 2cm, numbering: "1")
<% endif %>
#set text(font: "New Computer Modern", size: 10pt)
<% include "typst/macros.typ" %>

<< body >>
