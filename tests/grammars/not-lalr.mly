(* LR(1), but merging every two states with the same items would make reduce/reduce conflicts. *)
%token A B C D E EOF
%start <unit> s
%%
s: A x C EOF {} | A y D EOF {} | B y C EOF {} | B x D EOF {}
x: E {}
y: E {}
