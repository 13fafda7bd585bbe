%{
  open Ast
  let brace = '}' (* a comment with "%}" in a string *)
%}
%token <int> INT
%token <string> IDENT
%token <int -> [> `A ] list> ODD
%token PLUS "+" MINUS "-" TIMES "*" EQ "=" LT "<" AND "&&" ARROW "->" BAR "|"
%token LPAR "(" RPAR ")" LBRA RBRA COMMA SEMI LET REC IN IF THEN ELSE FUN MATCH WITH EOF
%nonassoc IN ARROW
%right SEMI
%nonassoc THEN
%nonassoc ELSE
%right "&&"
%nonassoc EQ LT
%left PLUS MINUS
%left TIMES
%nonassoc negation
%start <Ast.t list> file
%start <Ast.t> phrase
%%
file: ds = definition* EOF { ds }
phrase: e = expr; EOF { e }
definition: LET r = boption(REC) f = IDENT xs = IDENT* "=" e = expr { { r; f; xs; e } }
expr:
  | e = simple { e }
  | f = simple xs = simple+ { App (f, xs) }
  | a = expr o = operator b = expr { Op (o, a, b) }
  | "-" e = expr %prec negation { Neg (e : 'a t) }
  | a = expr SEMI b = expr { Seq (a, b) }
  | IF c = expr THEN a = expr b = ioption(preceded(ELSE, expr)) { If (c, a, b) }
  | FUN xs = nonempty_list(IDENT) "->" e = expr { Fun (xs, e) }
  | d = definition IN e = expr { Let (d, e) }
  | MATCH e = expr WITH "|"? cs = separated_nonempty_list("|", case) { Match (e, cs) }
case: separated_pair(pattern, ARROW, expr) { $1 }
pattern: IDENT | INT | ODD { "}" }
simple:
  | INT { Int $1 }
  | IDENT { Var $1 }
  | delimited("(", separated_list(COMMA, expr), ")") { Tuple $1 }
  | LBRA es = list(e = simple COMMA { e } | SEMI { Unit }) RBRA { List es }
%inline operator:
  | "+" { Add } | "-" { Sub } | "*" { Mul } | "=" { Eq } | "<" { Lt } | "&&" { And }
%%
let trailer = "{"
