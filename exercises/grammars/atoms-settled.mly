(* The grammar of eff without its effects. Precedences settle its conflicts, in favour of shifting. *)
%token <string> IDENT
%token <int> CONST
%token LET IN REC IFZ THEN ELSE ADD EQUAL EOF
%nonassoc lone_atom
%nonassoc REC IDENT CONST
%start <unit> program
%%
program:
  | expr EOF                       { () }
expr:
  | atom %prec lone_atom           { () }
  | atom atom                      { () }
  | ADD atom atom                  { () }
  | LET IDENT EQUAL expr IN expr   { () }
  | IFZ atom THEN expr ELSE expr   { () }
atom:
  | IDENT                          { () }
  | CONST                          { () }
  | REC IDENT IDENT EQUAL expr     { () }
