// hence handout references.typ --paper a4 -o references.pdf
// Add `--solutions hide` for the students' copy. The graded questions are in ../sheets/references.toml.

#import "lecture.typ": *
#show: lecture.with(title: "References and exceptions", subtitle: "What effects do to ML's types")

= The store

`hence:ml ref 1` makes a cell, and its value is the cell's _location_. A step rewrites a term
together with a store, which says what each location holds. Substitution copies the location and not
the cell, so both uses of $r$ see the same contents.

```hence step -l ml
let r = ref 1 in r := 2; !r
```

A big step $e slash s => v slash s'$ also has a store before and a store after, and passes it from each premise
to the next.

```hence eval -l ml
!(ref 3)
```

#exercise[Write the big-step rule for an assignment, and derive the value of `hence:ml ref 3 := 4`.]

```hence eval -l ml --solution
ref 3 := 4
```

A cell can hold a function that reads the cell, which is recursion without `rec`.

#exercise[Recognise the function that this program leaves in $r$, and give the result.]

```ocaml
let r = ref (fun x -> 0) in
r := (fun x -> if x = 0 then 1 else x * !r (x - 1)); !r 5
```

```hence run -l ml --solution=2
let r = ref (fun x -> 0) in
r := (fun x -> if x = 0 then 1 else x * !r (x - 1)); !r 5
```

Cells inside a data type make it mutable. This program joins two lists by changing the last link of the
first. Its result is under it.

```ocaml
type 'a chain = 'a link ref and 'a link = Nil | Cons of 'a * 'a chain
let rec join a b = match !a with Nil -> a := !b | Cons (_, rest) -> join rest b
let rec items l = match !l with Nil -> [] | Cons (x, rest) -> x :: items rest;;
let l = ref (Cons (1, ref Nil)) in join l (ref (Cons (2, ref Nil))); items l
```

```hence run -l ml
type 'a chain = 'a link ref and 'a link = Nil | Cons of 'a * 'a chain
let rec join a b = match !a with Nil -> a := !b | Cons (_, rest) -> join rest b
let rec items l = match !l with Nil -> [] | Cons (x, rest) -> x :: items rest;;
let l = ref (Cons (1, ref Nil)) in join l (ref (Cons (2, ref Nil))); items l
```

= Polymorphism meets the store

`let` gives its variable a type _scheme_, of which each use takes its own instance.

```hence type -l ml
let id = fun x -> x in (id 1, id true)
```

That is sound when evaluating the definition again for each use would change nothing. With `ref` it
would: the uses share one cell. If every `let` generalises, the next program has a type, loses it at
the first step, and gets stuck.

```hence step -l ml --typed --generalise naive --expect-failure
let r = ref (fun x -> x) in r := (fun x -> x + 1); !r true
```

The cure is to generalise only a _non-expansive_ definition: one whose form shows that it makes no
cell. An application might, so some harmless programs are lost, such as this one.

```
let k = fun x -> fun y -> x in let f = k 1 in (f 2, f true)
```

```hence type -l ml -q --expect-failure
let k = fun x -> fun y -> x in let f = k 1 in (f 2, f true)
```

An η-expansion turns the application into a function, and wins them back.

```
let k = fun x -> fun y -> x in let f = fun x -> k 1 x in (f 2, f true)
```

```hence type -l ml -q
let k = fun x -> fun y -> x in let f = fun x -> k 1 x in (f 2, f true)
```

#exercise[An η-expansion is not always harmless. Give the two counts that this program returns.]

```ocaml
let count wrap =
  let calls = ref 0 in
  let f = wrap (fun () -> calls := !calls + 1; fun x -> x) in
  f 0; f 0; !calls
in (count (fun make -> make ()), count (fun make x -> make () x))
```

```hence run -l ml --solution=2 ../ml/eta-changes-behaviour.ml
```

Standard ML once took another way. It marked the type variables that may end up under a `ref`, and
generalised the others at any `let`. It gives this program a type.

```
let id = fun x -> x in let f = id id in (f 1, f true)
```

```hence type -l ml -q --generalise sml90
let id = fun x -> x in let f = id id in (f 1, f true)
```

= Exceptions

A raised exception drops its context up to the nearest handler. It has every type, since it never
returns.

```hence step -l ml
try 1 + 2 * raise Exit with Exit -> 7
```

#exercise[Declare `exception M of ((int -> int) -> int -> int)`. With it, write a well-typed program
  that loops, with neither recursion nor references.]

```hence step -l ml --solution --expect-failure --steps ..4 ../ml/loop-by-exception.ml
```
