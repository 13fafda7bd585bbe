#lang racket/base
;; Simple types in PLT Redex. `racket redex.rkt type 300` prints the size of a derivation,
;; and `racket redex.rkt step 100` the length of a reduction sequence.
(require redex/reduction-semantics)

(define-language stlc
  (term-e ::= name-x (app term-e term-e) (fun name-x type-t term-e))
  (value ::= name-x (fun name-x type-t term-e))
  (type-t ::= base (arrow type-t type-t))
  (scope ::= empty (bind scope name-x type-t))
  (frames ::= hole (app frames term-e) (app value frames))
  (name-x ::= variable-not-otherwise-mentioned)
  #:binding-forms (fun name-x type-t term-e #:refers-to name-x))

(define-metafunction stlc
  [(type-of (bind scope name-x type-t) name-x) type-t]
  [(type-of (bind scope any_1 any_2) name-x) (type-of scope name-x)])

(define-judgment-form stlc
  #:mode (has-type I I O)
  [(has-type scope name-x (type-of scope name-x))]
  [(has-type scope (fun name-x type-t_in term-e) (arrow type-t_in type-t_out))
   (has-type (bind scope name-x type-t_in) term-e type-t_out)]
  [(has-type scope (app term-e_f term-e_a) type-t_out)
   (has-type scope term-e_f (arrow type-t_in type-t_out))
   (has-type scope term-e_a type-t_in)])

(define by-value
  (reduction-relation
   stlc
   (--> (in-hole frames (app (fun name-x type-t term-e) value))
        (in-hole frames (substitute term-e name-x value)))))

(define (iterate count function argument)
  (if (zero? count) argument `(app ,function ,(iterate (- count 1) function argument))))

(define (size tree)
  (for/fold ([total 1]) ([premise (derivation-subs tree)]) (+ total (size premise))))

(define (steps-from expression)
  (define next (apply-reduction-relation by-value expression))
  (if (null? next) 0 (+ 1 (steps-from (car next)))))

(define count (string->number (vector-ref (current-command-line-arguments) 1)))

(if (equal? (vector-ref (current-command-line-arguments) 0) "type")
    (let ([program `(fun f (arrow base base) (fun x base ,(iterate count 'f 'x)))])
      (printf "~a nodes\n" (size (car (build-derivations (has-type empty ,program type-t))))))
    (printf "~a steps\n" (steps-from (iterate count '(fun x base x) 'y))))
