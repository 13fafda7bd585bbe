/* The grammars of the symbols in Menhir's standard library. */
%%
option(X):  {} | X {}
boption(X): {} | X {}
loption(X): {} | X {}
%inline ioption(X): {} | X {}

list(X):          {} | X list(X) {}
nonempty_list(X): X {} | X nonempty_list(X) {}
separated_nonempty_list(S, X): X {} | X S separated_nonempty_list(S, X) {}
%inline separated_list(S, X): loption(separated_nonempty_list(S, X)) {}

%inline epsilon: {}
%inline pair(X, Y): X Y {}
%inline append(X, Y): X Y {}
%inline preceded(L, X): L X {}
%inline terminated(X, R): X R {}
%inline delimited(L, X, R): L X R {}
%inline separated_pair(X, S, Y): X S Y {}

midrule(X): X {}
embedded(X): X {}
%inline endrule(X): X {}
%inline anonymous(X): X {}
%inline rev(X): X {}
%inline flatten(X): X {}
