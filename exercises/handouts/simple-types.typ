// hence handout simple-types.typ --paper a4 -o simple-types.pdf
// Add `--solutions hide` for the students' copy.

#set document(title: "Simple types")
#set page(paper: "a4", margin: 2cm, numbering: "1")
#set text(font: "New Computer Modern", size: 10pt)
#set par(justify: true)
#set heading(numbering: "1")
#show heading.where(level: 1): set block(above: 1.8em, below: 1em)

#let exercises = counter("exercise")
#let exercise(body) = block(above: 1.6em, sticky: true)[
  #exercises.step() *Exercise #context exercises.display().* #body
]

#align(center)[
  #text(17pt)[Simple types]

  Why well-typed programs do not get stuck
]

= Programs that go wrong

We study the λ-calculus with integers, Booleans and pairs, evaluated by value and from left to
right. Each step rewrites one _redex_, marked below, and a program has finished when it is a value.

```hence step -l stlc
(\f. \x. f (f x)) (\n. n * 2) 5
```

Not every program gets that far. The next one reaches a term that is not a value, and to which no
rule applies: it is _stuck_.

```hence step -l stlc --expect-failure
(\f. f true) (\n. n * 2)
```

We want to reject such programs without running them.

= Typing derivations

The judgement $Gamma tack e : tau$ says that $e$ has type $tau$, provided that its free variables
have the types listed in $Gamma$. It holds when it is the root of a tree built from the rules of
@rules. There is one rule for each form of term, so the tree has the shape of the program. Read it
from the bottom up: #smallcaps[Abs] moves a parameter into the context, and #smallcaps[Var] finds it
there.

```hence type -l stlc
\f:int -> int. \x:int. f (f x)
```

The stuck program has no derivation. Its function `hence:stlc \f. f true` needs an argument that
accepts a Boolean, while `hence:stlc \n. n * 2` needs an integer. The conflict is easiest to see
after one step:

```hence type -l stlc --expect-failure
(\n:int. n * 2) true
```

= Safety

*Progress.* If $tack e : tau$, then $e$ is a value or $e --> e'$ for some $e'$.

_Proof sketch._ By induction on the derivation. Take #smallcaps[App], with $e = e_1 thick e_2$. If
$e_1$ can step, or is a value while $e_2$ can step, so can $e$. Otherwise both are values; a closed
value of function type is an abstraction, so $e$ is a β-redex.

*Preservation.* If $Gamma tack e : tau$ and $e --> e'$, then $Gamma tack e' : tau$.

_Proof sketch._ The case of β needs a lemma: if $Gamma, x : tau_1 tack e : tau_2$ and
$Gamma tack v : tau_1$, then $Gamma tack e[x <- v] : tau_2$. To prove it, graft the derivation for
$v$ onto each leaf that looks up $x$. Here is a redex, and then its reduct:

```hence type -l stlc
(\x:int. (x, true)) 3
```

```hence type -l stlc
(3, true)
```

Together the two theorems say that a closed, well-typed program never gets stuck. The converse is
false: `hence:stlc if true then 1 else false` runs to `hence:stlc 1`, but has no type.

= Exercises

#exercise[Derive a type for `hence:stlc \p:int * bool. (snd p, fst p)`.]

```hence type -l stlc --solution
\p:int * bool. (snd p, fst p)
```

#exercise[
  Reduce `hence:stlc let x = 2 + 3 in if x < 4 then 0 else x * x` to a value, naming each rule.
]

```hence step -l stlc --solution
let x = 2 + 3 in if x < 4 then 0 else x * x
```

#exercise[Try to type `hence:stlc \x. x x`. Which premise fails, and why?]

```hence type -l stlc --solution --expect-failure
\x. x x
```

= The rules <rules>

```hence rules -l stlc
```
