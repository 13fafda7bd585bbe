//! Random programs that end, as text, from a typed grammar for each language.
//!
//! A production is a type and a template. In a template `$x` is a name drawn at random, and
//! `«I x:L»` is a term of type `I` in which `$x` has type `L`. The types are `I` integer, `B`
//! boolean, `F` integer function, `P` pair, `L` list, `R` reference, `S` string, `T` tree, `U` unit,
//! `X` exception and `K` continuation; `Z` is a name that no term may use.

use crate::properties::core::support::Dice;

type Productions = &'static [(char, &'static str)];

const FUNCTIONS: Productions = &[
    ('I', "0"),
    ('I', "1"),
    ('I', "7"),
    ('I', "(«I» + «I»)"),
    ('I', "(«F» «I»)"),
    ('I', "((fun $f -> «I f:F») «F»)"),
    ('I', "((fun $x -> fun $y -> «I x:I y:I») «I» «I»)"),
    ('F', "(fun $x -> $x)"),
    ('F', "(fun $x -> «I x:I»)"),
    ('F', "((fun $x -> «F x:I») «I»)"),
];

const CONDITIONS: Productions = &[
    ('B', "true"),
    ('B', "false"),
    ('I', "(if «B» then «I» else «I»)"),
    ('I', "(let $x = «I» in «I x:I»)"),
    ('I', "(let $f = «F» in «I f:F»)"),
    ('F', "(let $x = «I» in «F x:I»)"),
];

const ARITHMETIC: Productions = &[
    ('I', "(«I» - «I»)"),
    ('I', "(«I» * «I»)"),
    ('I', "(«I» / «I»)"),
    ('I', "(«I» mod 3)"),
    ('B', "(«I» < «I»)"),
    ('B', "(«I» = «I»)"),
    ('B', "(«I» >= «I»)"),
    ('P', "(0, true)"),
    ('P', "(«I», «B»)"),
];

const PROJECTIONS: Productions = &[('I', "(fst «P»)"), ('B', "(snd «P»)")];

const POLYMORPHISM: Productions = &[
    ('I', "((/\\'a. «I») [int])"),
    ('F', "((/\\'a. \\$x:'a. (/\\'b. \\$y:'b. $y) ['a] $x) [int])"),
];

const EXCEPTIONS: Productions =
    &[('I', "(raise («I»))"), ('F', "(raise («I»))"), ('I', "(try «I» with $x -> «I x:I»)")];

const REFERENCES: Productions = &[
    ('R', "(ref 2)"),
    ('R', "(ref «I»)"),
    ('I', "(!«R»)"),
    ('I', "(let $r = «R» in «I r:R»)"),
    ('I', "(let $r = «R» in ($r := «I r:R»; «I r:R» + !$r))"),
    ('I', "(«R» := «I»; «I»)"),
    ('F', "(«R» := «I»; «F»)"),
];

const CONTINUATIONS: Productions = &[
    ('I', "(callcc $k in «I k:K»)"),
    ('F', "(callcc $k in fun $x -> throw $k (fun $y -> «I k:Z x:I y:I»))"),
    ('I', "(throw «K» «I»)"),
    ('I', "(call/cc (fun $f -> «I f:F»))"),
    ('I', "(C (fun $f -> $f «I f:F»))"),
    ('I', "(«R» := «I»)"),
];

/// `I` is a computation here, `A` an integer atom and `F` a function atom.
const EFFECTS: Productions = &[
    ('A', "0"),
    ('A', "5"),
    ('I', "1"),
    ('I', "«A»"),
    ('I', "(add «A» «A»)"),
    ('I', "(«F» «A»)"),
    ('I', "(let $x = «I» in «I x:A»)"),
    ('I', "(let $x = «I» in let $y = «I x:A» in add $x $y)"),
    ('I', "(let $f = «F» in «I f:F»)"),
    ('I', "(ifz «A» then «I» else «I»)"),
    ('I', "(let $x = do E «A» in «I x:A»)"),
    ('I', "(let $x = do G «A» in «I x:A»)"),
    ('I', "(handle «I» with { E $x $k => «I x:A k:F» })"),
    ('I', "(handle «I» with { G $x $k => let $y = $k $x in $k $y; E $x $k => «I x:A k:F» })"),
    ('I', "(handle «I» with { G $x $k => let $y = $k 1 in add $x $y })"),
    ('F', "(rec _ $x = $x)"),
    ('F', "(rec _ $x = «I x:A»)"),
];

/// OCaml orders constructors as they are declared and we by name, so here the two are the same.
pub const DECLARATIONS: &str =
    "type t = End | Leaf | Node of t * int * t | Tip of int;; exception E of int;; exception G;;";

const DATA: Productions = &[
    ('L', "[]"),
    ('L', "[3; 1; 2]"),
    ('L', "(«I» :: «L»)"),
    ('L', "[«I»; «I»]"),
    ('T', "Leaf"),
    ('T', "End"),
    ('T', "(Tip «I»)"),
    ('T', "(Node («T», «I», «T»))"),
    ('I', "(match «L» with [] -> «I» | $x :: $l -> «I x:I l:L»)"),
    ('I', "(match «P» with ($x, $y) -> «I x:I y:B»)"),
    ('I', "(match «T» with Tip $x -> «I x:I» | Leaf -> «I» | _ -> «I»)"),
    (
        'I',
        "(let rec $f = fun $l -> match $l with [] -> 0 | $x :: $y -> «I f:Z l:L x:I y:L» + $f $y in $f «L f:Z»)",
    ),
    ('I', "(raise (E «I»))"),
    ('F', "(raise G)"),
    ('I', "(try «I» with E $x -> «I x:I» | G -> «I»)"),
    ('I', "(try «I» with _ -> «I»)"),
    ('I', "(«I» : int)"),
];

const ML: Productions = &[
    ('S', "\"\""),
    ('S', "\"a longer é\""),
    ('S', "(«S» ^ «S»)"),
    ('S', "(string_of_int «I»)"),
    ('I', "(String.length «S»)"),
    ('I', "(- «I»)"),
    ('I', "(abs «I»)"),
    ('I', "(failwith «S»)"),
    ('I', "(ignore «L»; «I»)"),
    ('I', "(List.hd «L»)"),
    ('I', "(List.nth «L» «I»)"),
    ('I', "(List.length «L»)"),
    ('I', "(List.fold_left (fun $x $y -> «I x:I y:I») «I» «L»)"),
    ('I', "(List.fold_right (fun $x $y -> «I x:I y:I») «L» «I»)"),
    ('I', "(let ($x, $y) = «P» in «I x:I y:B»)"),
    // Only one side has effects: OCaml takes `and` from the left, and we take it as a tuple.
    ('I', "(let $x = «I» and $y = true in «I x:I y:B»)"),
    (
        'I',
        "(match «L» with [$x] | [_; $x] when «B x:I» -> «I x:I» | 3 :: _ as $l -> «I l:L» | [] -> «I»)",
    ),
    (
        'I',
        "(match «T» with Node (Tip $x, _, _) | Node (_, $x, Leaf) | Tip $x -> «I x:I» | _ -> «I»)",
    ),
    ('I', "(match («S», «B») with (\"\", true) -> «I» | (_, false) -> «I» | _ -> «I»)"),
    (
        'I',
        "(try «I» with Failure $x -> String.length $x | Division_by_zero -> «I» | Invalid_argument _ -> 9)",
    ),
    ('F', "(function 0 -> «I» | $x -> «I x:I»)"),
    ('F', "(max «I»)"),
    (
        'F',
        "(let rec $f $x = if $x < 1 then «I f:Z k:Z x:I» else $k ($x mod 3) and $k $y = $f ($y - 1) in $f)",
    ),
    ('L', "(«L» @ «L»)"),
    ('L', "(List.map «F» «L»)"),
    ('L', "(List.rev «L»)"),
    ('L', "(List.tl «L»)"),
    ('L', "(List.filter (fun $x -> «B x:I») «L»)"),
    ('L', "(fst (List.split (List.combine «L» «L»)))"),
    ('T', "(min «T» «T»)"),
    ('B', "(«B» && «B»)"),
    ('B', "(«B» || «B»)"),
    ('B', "(not «B»)"),
    ('B', "(List.mem «I» «L»)"),
    ('B', "(«L» < «L»)"),
    ('B', "(«T» <= «T»)"),
    ('B', "(«S» > «S»)"),
    ('B', "(«P» <> «P»)"),
    ('B', "(«R» = «R»)"),
    ('B', "(«R» == «R»)"),
    ('B', "((«I», «F») = («I», «F»))"),
];

const BY_NAME: Productions = &[
    ('I', "(catch $a in «I a:K»)"),
    ('I', "(throw «K» in «I»)"),
    ('F', "(catch $a in fun $x -> throw $a in fun $y -> «I x:I y:I a:Z»)"),
    (
        'I',
        "(let $l = (catch $a in (throw $a in «L a:Z») :: []) in match $l with [] -> 0 | $x :: _ -> $x)",
    ),
    ('I', "(«F»; «I»)"),
];

pub struct Generator {
    productions: Vec<(char, &'static str)>,
    declarations: &'static str,
    /// One hole in this many is filled with a term of any type; never, for 0.
    pub mistakes: usize,
}

impl Generator {
    pub fn new(language: &str) -> Generator {
        let (groups, declarations): (&[Productions], _) = match language {
            "stlc" => (&[FUNCTIONS, CONDITIONS, ARITHMETIC, PROJECTIONS], ""),
            "systemf" => (&[FUNCTIONS, CONDITIONS, ARITHMETIC, PROJECTIONS, POLYMORPHISM], ""),
            "exn" => (&[FUNCTIONS, EXCEPTIONS], ""),
            "control" => (&[FUNCTIONS, CONDITIONS, EXCEPTIONS, REFERENCES, CONTINUATIONS], ""),
            "eff" => (&[EFFECTS], ""),
            "ml" => (
                &[FUNCTIONS, CONDITIONS, ARITHMETIC, PROJECTIONS, REFERENCES, DATA, ML],
                DECLARATIONS,
            ),
            _ => (&[FUNCTIONS, CONDITIONS, ARITHMETIC, DATA, BY_NAME], DECLARATIONS),
        };
        Generator { productions: groups.concat(), declarations, mistakes: 0 }
    }

    /// A program of one of these types.
    pub fn program(&self, dice: &mut Dice, types: &str, depth: usize) -> String {
        format!("{} {}", self.declarations, self.open_term(dice, types, &[], depth))
    }

    /// A term that may use these variables, without the declarations that it needs.
    pub fn open_term(
        &self,
        dice: &mut Dice,
        types: &str,
        scope: &[(&'static str, char)],
        depth: usize,
    ) -> String {
        let ty = dice.pick(&types.chars().collect::<Vec<_>>());
        std::iter::repeat_with(|| self.term(dice, ty, scope, depth)).flatten().next().unwrap()
    }

    /// `None` for a continuation when none is in scope.
    fn term(
        &self,
        dice: &mut Dice,
        ty: char,
        scope: &[(&'static str, char)],
        depth: usize,
    ) -> Option<String> {
        let is_visible = |&(index, &(name, found)): &(usize, &(&str, char))| {
            found == ty && scope[index + 1..].iter().all(|(later, _)| *later != name)
        };
        let variables: Vec<&str> =
            scope.iter().enumerate().filter(is_visible).map(|it| it.1.0).collect();
        if ty == 'K' || !variables.is_empty() && dice.below(depth + 2) < 2 {
            return (!variables.is_empty()).then(|| dice.pick(&variables).to_string());
        }
        let of_type = self.productions.iter().filter(|it| it.0 == ty).map(|it| it.1);
        let (inner, leaves): (Vec<&str>, Vec<&str>) = of_type.partition(|it| it.contains('«'));
        let templates = if depth == 0 || inner.is_empty() { leaves } else { inner };
        let attempt = || {
            let template = dice.pick(&templates);
            self.fill(dice, template, scope, depth.saturating_sub(1))
        };
        std::iter::repeat_with(attempt).flatten().next()
    }

    fn fill(
        &self,
        dice: &mut Dice,
        template: &str,
        scope: &[(&'static str, char)],
        depth: usize,
    ) -> Option<String> {
        // One template's names differ from each other, and often hide those of another.
        let mut pool = vec!["x", "y", "k", "f", "c1", "z"];
        let mut names: Vec<(&str, &str)> = vec![("a", dice.pick(&["a", "b"]))];
        for letter in ["x", "y", "k", "f", "l", "r"] {
            names.push((letter, pool.remove(dice.below(pool.len()))));
        }
        let mut text = String::new();
        for (index, piece) in template.split(['«', '»']).enumerate() {
            if index % 2 == 0 {
                let name = |text: String, (letter, name): &(&str, &str)| {
                    text.replace(&format!("${letter}"), name)
                };
                text += &names.iter().fold(piece.to_string(), name);
                continue;
            }
            let mut inner = scope.to_vec();
            for (letter, ty) in piece.split(' ').filter_map(|binder| binder.split_once(':')) {
                inner.push((names.iter().find(|it| it.0 == letter)?.1, ty.chars().next()?));
            }
            let mut ty = piece.chars().next()?;
            if self.mistakes > 0 && ty != 'K' && dice.below(self.mistakes) == 0 {
                ty = dice.pick(&self.productions).0;
            }
            let depth = depth.saturating_sub(dice.below(2));
            text += &self.term(dice, ty, &inner, depth)?;
        }
        Some(text)
    }
}
