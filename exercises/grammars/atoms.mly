(* The grammar of eff without its effects. It has three shift/reduce conflicts. *)
%token <string> IDENT
%token <int> CONST
%token LET IN REC IFZ THEN ELSE ADD EQUAL EOF
%start <unit> program
%%
program:
  | expr EOF                       { () }
expr:
  | atom                           { () }
  | atom atom                      { () }
  | ADD atom atom                  { () }
  | LET IDENT EQUAL expr IN expr   { () }
  | IFZ atom THEN expr ELSE expr   { () }
atom:
  | IDENT                          { () }
  | CONST                          { () }
  | REC IDENT IDENT EQUAL expr     { () }
