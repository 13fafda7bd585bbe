/* A small C, in Menhir's newer syntax. `T * x;` is a declaration or a product. */
%token ID STAR SEMI ASSIGN LPAR RPAR LBRACE RBRACE IF ELSE WHILE COMMA EOF
%right ASSIGN
%left STAR
%start <unit> program
%on_error_reduce expr
%%
let program := ~ = statement*; EOF; <ignore>
let statement :=
  | typ; declarator; SEMI; { () }
  | ~ = expr; SEMI; <>
  | IF; parens(expr); statement; { () }
  | IF; parens(expr); statement; ELSE; statement; { () }
  | WHILE; parens(expr); statement; { () }
  | LBRACE; several(list, statement); RBRACE; { () }
  | error; SEMI; { () }
let typ := ID; { () }
let declarator := ID; { () } | STAR; declarator; { () }
let expr :=
  | ID; { () }
  | (a, b) = separated_pair(expr, STAR, expr); { () }
  | expr; ASSIGN; expr; { () }
  | ID; parens(separated_list(COMMA, expr)); { () }
let parens(X) == LPAR; ~ = X; RPAR; <>
let several(F, X) == F(X)
