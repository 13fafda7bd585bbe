// hence handout cps.typ --paper a4 -o cps.pdf
// Add `--solutions hide` for the students' copy. The graded questions are in ../sheets/cps.toml.

#import "lecture.typ": *
#show: lecture.with(title: "Continuation-passing style", subtitle: "A translation that keeps meaning and types")

= The translation

A translated term does not return. It takes a _continuation_ $k$, and passes its value to it. The
order of evaluation is then written in the term, and no longer in the rules that run it. In the examples,
the abstractions that the translation adds have a bar.

```hence rules -l lambda --to cps
```

```hence translate -l lambda --to cps --style equations
(\x. x) y
```

= Meaning

If $a$ evaluates to $v$, then the translation of $a$, applied to any value $K$, reduces to $K$ applied
to the translation of $v$. The proof is by induction on the big-step derivation, such as this one.

```hence eval -l lambda --strategy cbv
(\x. x) (\y. y)
```

#exercise[Apply the translation of `hence:lambda (\x. x) y` to the identity, and reduce it by value.
  Which step is the one that the original term takes?]

```hence step -l lambda --strategy cbv --solution=9
(\k. (\j. j (\x. \i. i x)) (\f. (\j. j y) (\v. f v k))) (\r. r)
```

The other steps only pass continuations around, and are called _administrative_. A translation that takes
all those it can as it goes gives the term that one would write by hand. For `hence:lambda \f x. f (f x)`, that is:

```hence translate -l lambda --to cps-onepass -q
\f. \x. f (f x)
```

= Types

Fix a type $o$ of answers. A computation of type $tau$ becomes a function from the continuations
$tau -> o$ to $o$; under an arrow, the argument is a value and the result a computation.

$ ⟦τ⟧ = (⟨τ⟩ -> o) -> o wide ⟨α⟩ = α wide ⟨τ_1 -> τ_2⟩ = ⟨τ_1⟩ -> ⟦τ_2⟧ $

```hence translate -l stlc --to cps --typed
\x:t. x
```

In System F the same holds, provided that only values are generalised: a type abstraction must not
hold up a computation.

$ ⟨∀ α. thin τ⟩ = ∀ α. thin ⟨τ⟩ wide ⟨Λ α. thin v⟩ = Λ α. thin ⟨v⟩
  wide ⟦t thick [τ]⟧ = λ k. thin ⟦t⟧ thick (λ x. thin k thick (x thick [⟨τ⟩])) $

#exercise[Translate the polymorphic identity and its type.]

```hence translate -l systemf --to cps --typed --solution=10
/\'a. \x:'a. x
```

Nothing in the translation depends on $o$, so each computation may quantify it, with
$⟦τ⟧ = ∀ o. thin (⟨τ⟩ -> o) -> o$. The translation of
the polymorphic identity then has this type:

```hence translate -l systemf --to cps --typed --answer polymorphic -q
/\'a. \x:'a. x
```

= Exceptions

With `raise` and `try`, a term either returns or raises. Its type says what it does in each case.

```hence rules -l exn
```

The _double-barrelled_ translation gives a term two continuations. `raise` uses the second in place
of the first, and `try` makes a new second one.

```hence rules -l exn --to cps-double
```

If $a$ evaluates to a value, its translation ends by calling the first continuation; if $a$ raises, by
calling the second.

#exercise[Evaluate `hence:exn try 1 + raise (2) with x -> x`. Then translate
  `hence:exn raise (1)` with its type.]

```hence eval -l exn --solution
try 1 + raise (2) with x -> x
```

```hence translate -l exn --to cps-double --typed --solution=10
raise (1)
```
