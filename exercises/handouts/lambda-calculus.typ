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
always a safe choice; the innermost is not.

```hence step -l lambda --prelude --compare normal,applicative
K I Omega
```

The η-rule adds that a function is the same as the function that calls it.

```hence step -l lambda --eta
\x y. x y
```

= Data

The numeral $n$ applies a function $n$ times. Booleans choose between two arguments, and a pair hands
its components to a chooser.

```hence step -l lambda --prelude --decode
succ 1
```

Recursion needs no primitive either: `hence:lambda Y f` and `hence:lambda f (Y f)` have a common
reduct. That is enough for the factorial of 4.

```hence run -l lambda --prelude --decode
fact 4
```

= Böhm trees

Head reduction brings a term to the form $lambda x_1 dots x_n. y thick t_1 dots t_m$, if anything
does. Doing the same to each $t_i$, for ever, draws the _Böhm tree_; a part with no head normal form
is $bot$. A term without a normal form can still have much to say.

```
Y (\x y z. y (x z))
```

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

A function is the set of the pairs $(n, m)$ such that $m$ is in its result as soon as its argument
contains the finite set $n$.

#exercise[List the members below 20 of the meanings of `hence:lambda \x. x` and of
  `hence:lambda \x y. x y`. Conclude that η does not follow from β.]

```hence model term --below 20 --solution=3
\x. x
```

```hence model term --below 20 --solution=3
\x y. x y
```

Scott's model $D_oo$ validates η. It is the limit of finite stages, each the monotone functions on the
one before.

```hence model cpo D2
```

Continuity allows more than a program can do. Over the flat Booleans, _parallel or_ answers as soon
as either argument is true, so no argument is the one that it looks at first.

```hence model cpo booleans
```

#exercise[Show that parallel or is monotone, but not stable.]

```hence model function parallel-or --solution
```

= Control

`hence:control callcc k in u` names the rest of the computation, and `hence:control throw k v` resumes
it with $v$. To give them a meaning, every equation takes a continuation $kappa$.

#exercise[Calculate the meanings of `hence:control callcc k in 3` and of
  `hence:control callcc k in (throw k 3) 2`.]

```hence denote -l control --solution=3
callcc k in 3
```

```hence denote -l control --solution
callcc k in (throw k 3) 2
```

#exercise[Calculate the meanings of `hence:control (\x. v) u`, which is what `let` stands for, and of
  `hence:control \x. throw k x`.]

```hence denote -l control --solution
(\x. v) u
```

```hence denote -l control --solution=3
\x. throw k x
```

#exercise[Check on this body that `call/cc` can be made from Felleisen's $C$.]

```hence denote -l control --solution
call/cc (\k. k 1)
```

```hence denote -l control --solution
C (\k. k (k 1))
```

$C$ can also be run without a notion of context, by lifting it out of one frame at a time.

```hence step -l control --strategy local
(\x. x) (C (\k. k 1))
```
