<% include "typst/macros.typ" %>

<< body >>
