%{
#include <stdio.h>
int apply(int (*f)(int), int x); /* "(*" opens no comment in C */
%}
%union { int number; }
%define parse.error verbose
%token <number> NUM 300 "number"
%left '+' '-'
%left '*'
%precedence NEG
%type <number> exp
%%
input: | input line ;
line: '\n' | { puts("{"); } exp[value] '\n' { printf("%d\n", $value); } ;
exp: "number"
   | exp '+' exp { $$ = $1 + $3; }
   | exp '-' exp { $$ = $1 - $3; }
   | exp '*' exp { $$ = $1 * $3; // }
                 }
   | '-' exp %prec NEG { $$ = -$2; }
   ;
exp: '(' exp ')' { $$ = $2; } | exp '^' exp ;
%%
int main(void) { return yyparse(); }
