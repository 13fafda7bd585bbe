// hence handout lambda-calculus.typ --paper a4 -o lambda-calculus.pdf
// Add `--solutions hide` for the students' copy. The graded questions are in ../sheets/lambda-calculus.toml.

#import "lecture.typ": *
#show: lecture.with(title: "The λ-calculus", subtitle: "Reduction, data, models and control")

= Reduction

A term is a variable, an abstraction or an application. A _redex_ `hence:lambda (\x. t) u` steps to
$t$ with $u$ in place of each free $x$. The names of bound variables do not matter, and sometimes
they must change: here the free $y$ would otherwise fall under the inner λ.

```hence step -l lambda
(\x. \y. x y) y
```

#exercise[Rename `hence:lambda \x y. x y` to `hence:lambda \y x. y x`, one binder at a time. You will
  need a third name.]

```hence check -l lambda --solution=4
\x y. x y
= \z y. z y
= \z x. z x
= \y x. y x
```

A term may have several redexes. Its _graph_ has a vertex for each term that it can reach, and an
edge for each redex. Paths that part can always meet again, so there is at most one normal form.

```hence graph -l lambda
(\x. (\y. x y) x) z
```

#exercise[Draw the graphs of `hence:lambda (\x. (\y. y) x) z`, of
  `hence:lambda (\f x. f (f x)) (\g y. g y)` and of `hence:lambda (\x. x x) (\x. x x)`.]

```hence graph -l lambda --solution
(\x. (\y. y) x) z
```

```hence graph -l lambda --solution=10
(\f x. f (f x)) (\g y. g y)
```

```hence graph -l lambda --solution=2
(\x. x x) (\x. x x)
```

The proof that paths meet goes through _parallel_ reduction, which contracts any of the present
redexes at once. Two parallel steps from one term can be joined by one more on each side.

```hence step -l lambda --strategy parallel
(\x. x x) ((\y. y) z)
```

Having a normal form does not mean that every path leads to it. The leftmost, outermost redex is
always a safe choice; the innermost is not. Here $K$ is `hence:lambda \x y. x`, $I$ is the identity, and
_Omega_ is `hence:lambda (\x. x x) (\x. x x)`.

```hence step -l lambda --prelude --compare normal,applicative
K I Omega
```

#exercise[Draw the graph of `hence:lambda (\x. y) ((\x. x x) (\x. x x))`. Which paths end?]

```hence graph -l lambda --solution=4
(\x. y) ((\x. x x) (\x. x x))
```

The η-rule adds that a function is the same as the function that calls it: `hence:lambda \x. t x` steps to $t$,
provided that $x$ is not free in $t$.

```hence step -l lambda --eta
\x y. x y
```

#exercise[Without that proviso, `hence:lambda \x. x x` would step to $x$. Apply both to $y$, and compare.]

```hence step -l lambda --eta --solution=3
(\x. x x) y
```

= Data

The numeral $n$ applies a function $n$ times. Booleans choose between two arguments, and a pair hands
its components to a chooser.

```
let true  = \x y. x      let pair = \x y z. z x y      let succ   = \n f x. f (n f x)
let false = \x y. y      let fst  = \p. p true         let mul    = \m n f. m (n f)
                         let snd  = \p. p false        let iszero = \n. n (\z. false) true
```

```hence step -l lambda --prelude --decode
succ 1
```

The predecessor has to count up from 0 with a pair, whose second component lags one behind.

```
let pred = \n. snd (n (\p. pair (succ (fst p)) (fst p)) (pair 0 0))
```

So its cost grows with its argument. These are the numbers of steps that it takes on 2, 4 and 8.

```hence step -l lambda --prelude --compare normal,applicative -q
pred 2
```

```hence step -l lambda --prelude --compare normal,applicative -q
pred 4
```

```hence step -l lambda --prelude --compare normal,applicative -q
pred 8
```

Recursion needs no primitive either. With $Y$ = `hence:lambda \f. (\x. f (x x)) (\x. f (x x))`, the terms
`hence:lambda Y F` and `hence:lambda F (Y F)` have a common reduct.

#exercise[Find it. Then say why $Y$ is of no use under call by value.]

```hence step -l lambda --prelude --strategy cbv --max-steps 3 --expect-failure --solution=5
Y F
```

In normal order, $Y$ is enough for the factorial. Here is that of 4, and the numeral that it reduces to.

```
Y (\f n. iszero n 1 (mul n (f (pred n)))) 4
```

```hence run -l lambda --prelude --decode
Y (\f n. iszero n 1 (mul n (f (pred n)))) 4
```

= Böhm trees

Head reduction brings a term to the form $lambda x_1 dots x_n. y thick t_1 dots t_m$, if anything
does. Doing the same to each $t_i$, for ever, draws the _Böhm tree_; a part with no head normal form
is $bot$. A term without a normal form can still have much to say, as
`hence:lambda Y (\x y z. y (x z))` does.

```hence bohm --prelude --depth 4
Y (\x y z. y (x z))
```

#exercise[Give the Böhm trees of the identity and of `hence:lambda (\x. x x) (\x. x x)`.]

```hence bohm --solution=2
\x. x
```

```hence bohm --solution=2
(\x. x x) (\x. x x)
```

= Models

In the model $P omega$ a term means a set of natural numbers. Pairs of numbers, and finite sets of
them, are coded as numbers.

```hence model pair
```

```hence model set 1 3 4 7 9 10
```

The codes run along one diagonal after another. So the pair whose code is $c$ lies on the diagonal $m + n = w$,
for the greatest $w$ such that $w(w + 1) slash 2 <= c$, which is $w = floor((sqrt(8 c + 1) - 1) slash 2)$.

#exercise[Deduce formulas for $m$ and $n$, and try them on 13 and on 1690.]

```hence model pair --code 13 --solution=2
```

```hence model pair --code 1690 --solution=2
```

A function is the set of the codes $⟨m, n⟩$ such that $n$ is in its result as soon as its argument
includes $e_m$, the finite set whose code is $m$. Conversely, any set can be applied to another.

$
  ⟦λ x. thin t⟧ρ &= {⟨m, n⟩ mid(|) n in ⟦t⟧(ρ[x := e_m])} \
  ⟦t thick u⟧ρ &= {n mid(|) ⟨m, n⟩ in ⟦t⟧ρ "for some" m "such that" e_m subset.eq ⟦u⟧ρ}
$

#exercise[List the members below 20 of the meanings of `hence:lambda \x. x` and of
  `hence:lambda \x y. x y`. Conclude that η does not follow from β.]

```hence model term --below 20 --solution=3
\x. x
```

```hence model term --below 20 --solution=3
\x y. x y
```

Scott's model $D_oo$ validates η. It is the limit of finite stages, each the monotone functions on the
one before. The first stage $D_0$ has two points, $bot$ below $top$.

#exercise[An order is _flat_ if it has no chain of three points. $D_0$ is flat; draw $D_1$, which is not.]

```hence model cpo D1 --solution
```

Each stage embeds in the next by a map $i$, and a map $r$ leads back. The first two are $i_0 (x) = (v ↦ x)$ and
$r_0 (f) = f(bot)$. The next are $i_1 (f) = i_0 compose f compose r_0$ and $r_1 (g) = r_0 compose g compose i_0$.

#exercise[Draw $D_2$, which has ten points, and tabulate $i_1$ and $r_1$.]

```hence model cpo D2 --solution=10
```

Continuity allows more than a program can do. Over the flat Booleans, _parallel or_ answers as soon
as either argument is true, so no argument is the one that it looks at first.

```hence model cpo booleans
```

#exercise[A function is _stable_ if it preserves the meet of any two points that have an upper bound.
  Every function that a λ-term defines is stable. Show that the _or_ that looks at its left argument first is stable, and that
  _parallel or_ is monotone but not stable.]

```hence model function left-or --solution
```

```hence model function parallel-or --solution
```

= Control

`hence:control callcc k in u` names the rest of the computation, and `hence:control throw k v` resumes
it with $v$. To give them a meaning, every equation takes an environment $rho$ and a continuation
$kappa$, which is what remains to be done with the value. Numbers are now plain integers.

$
  ⟦x⟧ρ thick κ &= κ thick ρ(x) \
  ⟦n⟧ρ thick κ &= κ thick n \
  ⟦u + v⟧ρ thick κ &= ⟦u⟧ρ thick (d_1 ↦ ⟦v⟧ρ thick (d_2 ↦ κ thick (d_1 + d_2))) \
  ⟦λ x. thin u⟧ρ thick κ &= κ thick ((κ', d) ↦ ⟦u⟧(ρ[x := d]) thick κ') \
  ⟦u thick v⟧ρ thick κ &= ⟦u⟧ρ thick (f ↦ ⟦v⟧ρ thick (d ↦ f thick (κ, d))) \
  ⟦sans("callcc") thick k thick sans("in") thick u⟧ρ thick κ &= ⟦u⟧(ρ[k := κ]) thick κ \
  ⟦sans("throw") thick k thick v⟧ρ thick κ &= ⟦k⟧ρ thick (κ' ↦ ⟦v⟧ρ thick κ')
$

A meaning is calculated by unfolding these equations, and applying the functions that they give.

```hence denote -l control
1 + x
```

#exercise[Write an equation for `if`, and calculate the meaning of `hence:control if b then 1 else 2`.]

```hence denote -l control --solution=5
if b then 1 else 2
```

#exercise[Calculate the meanings of `hence:control callcc k in 3` and of
  `hence:control callcc k in throw k 3`. What changes if that `throw` is applied to 2?]

```hence denote -l control --solution=3
callcc k in 3
```

```hence denote -l control --solution=5
callcc k in throw k 3
```

```hence denote -l control --solution
callcc k in (throw k 3) 2
```

#exercise[Which `throw` has the last word in
  `hence:control callcc k in 1 + callcc j in throw j (throw k 3)`?]

```hence denote -l control --solution=10
callcc k in 1 + callcc j in throw j (throw k 3)
```

A function must be given its caller's continuation. If its body ran under the identity instead, a
`throw` would come back to the caller, and $kappa$ would run twice. From here on, a line may take
several steps.

```hence denote -l control --semantics cps-naive --skip apply --skip var
callcc k in (\x. throw k (\y. y)) 3
```

#exercise[`let` stands for a redex. Calculate the meanings of `hence:control (\x. g x) (f y)` and of
  `hence:control \x. throw k x`.]

```hence denote -l control --skip apply --skip var --solution
(\x. g x) (f y)
```

```hence denote -l control --skip apply --skip var --solution=3
\x. throw k x
```

#exercise[β keeps the meaning if the argument is a value. Show with
  `hence:control callcc k in (\x. 1) (throw k 2)` that otherwise it may not.]

```hence denote -l control --skip apply --skip var --solution
callcc k in (\x. 1) (throw k 2)
```

= Continuations as functions

`hence:control call/cc f` passes the continuation to $f$ as a function, so that no `throw` is needed.

$ ⟦sans("call/cc")⟧ρ thick κ = κ thick ((κ', f) ↦ f thick (κ', (\_, d) ↦ κ' thick d)) $

#exercise[Check that `hence:control call/cc (\j. f j)` and
  `hence:control callcc k in f (\x. throw k x)` have the same meaning.]

```hence denote -l control --skip apply --skip var --solution
call/cc (\j. f j)
```

```hence denote -l control --skip apply --skip var --solution
callcc k in f (\x. throw k x)
```

Felleisen's `hence:control C f` does the same, but runs $f$ under a continuation that crashes.

$ ⟦sans("C")⟧ρ thick κ = κ thick ((κ', f) ↦ f thick (\_ ↦ bot, (\_, d) ↦ κ' thick d)) $

#exercise[Calculate the meanings of `hence:control C f` and of `hence:control C (\k. 2)`, whose body
  returns.]

```hence denote -l control --skip apply --skip var --solution=4
C f
```

```hence denote -l control --skip apply --skip var --solution=5
C (\k. 2)
```

#exercise[Check that `hence:control C (\j. j (f j))` has the meaning found above for
  `hence:control call/cc (\j. f j)`. Recall that $d ↦ κ thick d$ is just $κ$.]

```hence denote -l control --skip apply --skip var --solution=8
C (\j. j (f j))
```

$C$ can also be run without a notion of context, by lifting it out of one frame at a time.

```hence step -l control --strategy local
C (\k. k (\x. x)) 1
```

#exercise[The rule for an argument takes `hence:control v (C u)` to
  `hence:control C (\k. u (\x. k (v x)))`. Check that it keeps the meaning when $v$ is a variable.]

```hence denote -l control --skip apply --skip var --solution
v (C u)
```

```hence denote -l control --skip apply --skip var --solution=10
C (\k. u (\x. k (v x)))
```

#exercise[The function must be a value. Show that the rule would change the meaning of
  `hence:control throw j 1` applied to `hence:control C u`.]

```hence denote -l control --skip apply --skip var --solution=4
(throw j 1) (C u)
```

```hence denote -l control --skip apply --skip var --solution=8
C (\k. u (\x. k ((throw j 1) x)))
```

= A store

With cells, each equation also takes a store $sigma$, and passes the new one to its continuation.

$
  ⟦x⟧ρ thick σ thick κ &= κ thick (σ, ρ(x)) \
  ⟦!u⟧ρ thick σ thick κ &= ⟦u⟧ρ thick σ thick ((σ', l) ↦ κ thick (σ', σ' thick l)) \
  ⟦u := v⟧ρ thick σ thick κ
    &= ⟦u⟧ρ thick σ thick ((σ', l) ↦ ⟦v⟧ρ thick σ' thick ((σ'', d) ↦ κ thick (σ''[l := d], d)))
$

#exercise[Calculate the meaning of `hence:control r := !s`. In what order are $r$ and $s$ evaluated,
  and in which stores?]

```hence denote -l control --semantics store --solution=8
r := !s
```

A cell that holds the current handler turns $C$ into exceptions: `try` saves the handler and installs
one that jumps back, and `raise` calls what the cell holds. Here is what
`try 1 + raise (41) with x -> x + 1` stands for, and its first step.

```hence step -l control --steps ..1
try 1 + raise (41) with x -> x + 1
```
