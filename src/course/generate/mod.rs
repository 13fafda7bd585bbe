//! Terms drawn at random from the rules of a language.
