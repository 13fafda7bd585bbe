#set page(paper: "a4", margin: 2cm)
#set text(font: "New Computer Modern", size: 10pt)
<% include "typst/macros.typ" %>

<< body >>
