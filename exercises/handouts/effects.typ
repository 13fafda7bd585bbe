// hence handout effects.typ --paper a4 -o effects.pdf
// Add `--solutions hide` for the students' copy. The graded questions are in ../sheets/effects.toml.

#import "lecture.typ": *
#show: lecture.with(title: "From a grammar to effect handlers", subtitle: "One small language, end to end")

= Atoms and computations

An _atom_ is a variable, a number or a recursive function. Every operation takes atoms, so `let` alone
decides what runs first.

```hence step -l eff
let double = rec _ n = add n n in double 21
```

#exercise[Reduce `hence:eff let f = rec f n = f n in f 0`.]

```hence step -l eff --solution=3 --expect-failure
let f = rec f n = f n in f 0
```

A substitution that forgets to rename gives this open program a value. It should be stuck.

```hence step -l eff --naive-substitution
let f = rec _ n = ifz x then 34 else 55 in let x = 0 in f x
```

= Parsing

This grammar follows the abstract syntax word for word.

```
program: expr EOF
expr:    atom | atom atom | ADD atom atom
       | LET IDENT EQUAL expr IN expr | IFZ atom THEN expr ELSE expr
atom:    IDENT | CONST | REC IDENT IDENT EQUAL expr
```

#exercise[Compute NULL, FIRST and FOLLOW for its non-terminals.]

```hence grammar ../grammars/atoms.mly --only sets --solution=8
```

#exercise[Its LR(1) automaton has three conflicts. Find them, and an input that has two trees.]

```hence grammar ../grammars/atoms.mly --only conflicts --solution=10
```

Giving a lone atom a lower precedence than the tokens that start an atom makes the parser shift.

```hence grammar ../grammars/atoms-settled.mly --only conflicts
```

Functions of several arguments are sugar, which the parser's actions can remove. These productions replace
those for a lone atom, an application and `rec`, and the same precedences settle their conflicts.

```
expr:  l = atoms { apply l }
atoms: a = atom %prec lone_atom { [a] } | a = atom l = atoms { a :: l }
atom:  REC f = IDENT x = IDENT xs = IDENT* EQUAL e = expr { Rec (f, x, curry xs e) }
```

A call cannot be an operand, so `apply` names each partial result, with a name that no program can write.

```ocaml
let curry xs e = List.fold_right (fun x e -> Atom (Rec ("_", x, e))) xs e
let apply = function
  | f :: a :: rest -> List.fold_left (fun e b -> Let ("#", e, App (Var "#", b))) (App (f, a)) rest
  | lone -> Atom (List.hd lone)
```

Up to that name, `rec f x y = f y x` thus stands for:

```hence translate -l eff --to core -q
rec f x y = f y x
```

= Compiling

A function is a _closure_: a block that holds the address of its code and the values of its free
variables. The argument comes in `%rdi`, the closure in `%rsi`, and the result goes in `%rax`. Each
rule of the typing derivation gives its own instructions. Every variable has a word under `%rbp` or in the
closure, and `allocate` replaces a size in `%rax` by the address of a new block.

```hence compile -l eff
let f = rec f x = ifz x then 42 else let x = add x -1 in f x in f 1729
```

#exercise[What does that program return, and how many closures does it make as it runs?]

```hence run -l eff --engine emulator --solution=2
let f = rec f x = ifz x then 42 else let x = add x -1 in f x in f 1729
```

#exercise[That function $f$ needs no frame, since its only call is a tail call to itself. Write $f$ again, in six
  instructions.]

```hence compile -l eff -O1 --depth 1 --solution
rec f x = ifz x then 42 else let x = add x -1 in f x
```

#exercise[Compile `hence:eff let y = 1 in let f = rec _ x = add x y in f 2`, whose function must find $y$ in its
  closure.]

```hence compile -l eff --solution=14
let y = 1 in let f = rec _ x = add x y in f 2
```

= Handlers

`do` stops the computation, and hands a number and the rest of the work, as a function $k$, to the nearest
handler that has a clause for its effect. The clause may call $k$ once, never, or twice.

```hence step -l eff
handle let x = do E 21 in add x x with { E n k => let n = k n in k n }
```

An exception is an effect whose handler never calls $k$. Thus `try raise (E 1) with E x -> add x 1`
stands for:

```hence translate -l eff --to core -q
try raise (E 1) with E x -> add x 1
```

= Types

The type of a computation lists the effects that may escape from it. A closed program whose list is
empty never stops at a `do`.

```hence type -l eff
handle let x = do A 1 in let y = do B x in y with { A x k => k x }
```

= Handlers in OCaml

`do` can raise an exception that carries its continuation, for `try` to catch. This is the OCaml for
`handle let x = do Stop 41 in x with { Stop _ k => k 42 }`.

```hence translate -l eff --to ocaml-exn
handle let x = do Stop 41 in x with { Stop _ k => k 42 }
```

#exercise[That scheme is wrong for `let x = (let y = do E 1 in y) in add x 1` under the handler `{ E n k => k n }`.
  Reduce this program, and find the step that an exception cannot take.]

```hence step -l eff --solution
handle let x = (let y = do E 1 in y) in add x 1 with { E n k => k n }
```
