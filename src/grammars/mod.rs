//! Context-free grammars, as Menhir and yacc read them. Knows no calculus.
