// hence handout ctml.typ --paper a4 -o ctml.pdf
// Add `--solutions hide` for the students' copy. The graded questions are in ../sheets/ctml.toml.

#import "lecture.typ": *
#show: lecture.with(title: "Control by name", subtitle: "The λμ-calculus, and an ML built on it")

= Names for contexts

Parigot's λμ-calculus has a second kind of variable. `hence:lambdamu mu a. t` calls its context $a$,
and `hence:lambdamu [a] t` sends $t$ there. When a μ is applied, its argument goes to every term that is
sent to $a$.

```hence step -l lambdamu --why
(mu a. [a] f (mu b. [a] g)) u
```

A judgement now has several conclusions, one for each name. Without the terms, and with those
conclusions as negated hypotheses, a derivation is a proof in classical logic: here is Peirce's law, which no λ-term proves.

```hence type -l lambdamu --logic
\f. mu a. [a] f (\x. mu b. [a] x)
```

#exercise[Prove that a double negation can be removed.]

```hence type -l lambdamu --solution
\f. mu a. f (\x. [a] x)
```

= ctML

Pierre-Marie Pédrot's ctML is ML under call by name, with `catch` to name a context and `throw` to
go back to it. A program runs inside a `catch` of its own, for the top level.

```hence step -l ctml
(catch a in fun x -> throw a in fun y -> y + 1) 41
```

An environment machine does the same without substitution. `catch` saves the stack, and `throw`
restores it.

```hence machine -l ctml
catch a in (fun x -> x) (throw a in 2)
```

Each state stands for a term: put the environment into the term, and the term into the stack. A
transition then either leaves that term as it is, or takes one step.

```hence machine -l ctml --readback
(fun x -> x) 1
```

The name that a `catch` binds has the type of its body. A `throw` must send it a term of that type, and has any type
itself. In λμ, `catch a in t` is `hence:lambdamu mu a. [a] t`, and `throw a in t` is `hence:lambdamu mu d. [a] t` for a
new name $d$.

#exercise[Define `callcc`, which gives a function $k$ a way to jump back to the call. Derive its type,
  and translate it to λμ.]

```hence type -l ctml --solution
fun k -> catch a in k (fun x -> throw a in x)
```

```hence translate -l ctml --to lambdamu -q --solution=2
fun k -> catch a in k (fun x -> throw a in x)
```

By name, an argument runs only if it is used. So a program can find out whether a function is
strict, by passing it a `throw`.

```hence step -l ctml
(fun f -> catch a in f (throw a in true); false) (fun x -> x)
```

= Static exceptions

`try` is sugar for `catch`, so a `raise` belongs to the handler that is written around it. Thus
`try 1 + raise (E 2) with E x -> x` stands for:

```hence translate -l ctml --to core -q
try 1 + raise (E 2) with E x -> x
```

#exercise[In `(try (fun () -> raise Exit) with Exit -> (fun () -> true)) ()`, a function carries the
  `raise` out of its `try`. What happens in ctML, and what in ML?]

```hence step -l ctml --solution
(try (fun () -> raise Exit) with Exit -> (fun () -> true)) ()
```

```hence step -l ml --solution --expect-failure
(try (fun () -> raise Exit) with Exit -> (fun () -> true)) ()
```
