//! `compile`, and the engines `emulator` and `native`.

use crate::support::{Ran, hence, hence_in, json, result};

const HAS_PROCESSOR: bool = cfg!(all(target_arch = "x86_64", target_os = "linux"));
const COUNTDOWN: &str = include_str!("../../exercises/eff/countdown.eff");

fn engines() -> impl Iterator<Item = &'static str> {
    let all = ["emulator", "emulator -O1", "native", "native -O1"];
    all.into_iter().filter(|engine| HAS_PROCESSOR || !engine.starts_with("native"))
}

#[track_caller]
fn prints(language: &str, program: &str, expected: &str) {
    for engine in ["fast"].into_iter().chain(engines()) {
        let printed = result(&format!("run -l {language} --engine {engine}"), program);
        assert_eq!(printed, expected, "{engine}: {program}");
    }
}

#[track_caller]
fn ends(ran: Ran, code: i32, message: &str) {
    assert_eq!(ran.code, code, "{}", ran.err);
    assert!(ran.err.contains(message), "{}", ran.err);
}

#[track_caller]
fn fails(language: &str, program: &str, code: i32, message: &str) {
    for engine in engines() {
        ends(hence(&format!("run -l {language} --engine {engine}"), program), code, message);
    }
}

#[test]
fn the_countdown_allocates_one_closure_and_optimises_to_a_loop() {
    assert_eq!(json("run -l eff --engine emulator", COUNTDOWN)["closures"], 1);
    let code = json("compile -l eff -O1", COUNTDOWN);
    let code =
        code["instructions"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap());
    let function =
        code.skip_while(|line| !line.starts_with("fun_f")).filter(|it| !it.ends_with(':'));
    let mnemonics: Vec<&str> = function.map(|line| line.split(' ').next().unwrap()).collect();
    assert_eq!(mnemonics, ["testq", "jne", "movq", "ret", "addq", "jmp"]);
}

#[test]
fn the_textbook_code_shows_layouts_and_tail_calls() {
    let code =
        hence("compile -l eff --emit asm", "let y = 1 in let f = rec _ x = add x y in f 2").out;
    for remark in ["closure +8: y", "frame -8(%rbp): x", "# tail call"] {
        assert!(code.contains(remark), "{code}");
    }
}

#[test]
fn continuations_are_resumed_many_times_and_outlive_their_handler() {
    let flips = "handle let a = do Flip 0 in let b = do Flip 0 in add a b \
        with { Flip _ k => let l = k 0 in let r = k 1 in add l r }";
    prints("eff", flips, "4");
    let state = "let run = handle let x = do Get 0 in let y = add x 1 in let _ = do Put y in \
        let z = do Get 0 in rec _ s = add z x \
        with { Get _ k => rec _ s = k s s; Put v k => rec _ s = k 0 v } in run 20";
    prints("eff", state, "41");
    // The inner clause ends in `k x`, and the outer handler runs it twice.
    let reentered = "handle handle let x = do A 1 in add x x \
        with { A _ k => let x = do B 0 in k x } with { B _ k => let a = k 1 in k a }";
    prints("eff", reentered, "4");
}

#[test]
fn results_print_as_in_the_other_engines() {
    prints("stlc", "((0 - 1, ()), (\\x. x, 1 < 2))", "((-1, ()), (<fun>, true))");
    prints("systemf", "((/\\'a. \\x:'a. x) [int] 3, /\\'a. 1 / 0)", "(3, <fun>)");
    prints(
        "ml",
        r#"(Some (Some (-1)), [[1; -2]; []], "a\"\\\n%d é" ^ "")"#,
        r#"(Some (Some (-1)), [[1; -2]; []], "a\"\\\n%d é")"#,
    );
    prints("ml", "let a = ref 0 in (ref a, a, Failure \"x\")", "(@2, @1, Failure \"x\")");
    let nest = "type 'a nest = End of 'a | More of ('a * 'a) nest;; More (End (true, false))";
    prints("ml", nest, "More (End (true, false))");
}

#[test]
fn integers_wrap() {
    let least = "let least = 0 - 9223372036854775807 - 1 in ";
    prints(
        "stlc",
        &format!("{least} (least / (0 - 1), least mod (0 - 1))"),
        "(-9223372036854775808, 0)",
    );
    prints("stlc", "((0 - 7) / 2, 4611686018427387904 * 4 + (0 - 7) mod 2)", "(-3, -1)");
}

#[test]
fn polymorphic_comparison_is_structural() {
    let program = "let less a b = a < b in let r = ref 1 in \
        [less 9223372036854775807 70000; less [1; 2] [1; 3]; less \"ab\" \"b\"; less None (Some 0); \
        r = ref 1; r == ref 1; (try less not not with Invalid_argument _ -> true)]";
    prints("ml", program, "[false; true; true; true; true; false; true]");
}

#[test]
fn many_arguments_and_many_live_variables() {
    let program = "let rec f a b c d e g n = if n = 0 then [a; b; c; d; e; g] else f b c d e g a (n - 1) \
        and h x = f x (x + 1) (x + 2) (x + 3) (x + 4) (x + 5) in h 1 8";
    prints("ml", program, "[3; 4; 5; 6; 1; 2]");
    prints("ml", "fix (fun f n -> if n = 0 then 1 else n * f (n - 1)) 5", "120");
}

#[test]
fn failures_end_with_a_message() {
    fails("eff", "let x = do Oops -1 in x", 1, "an unhandled effect: `do Oops -1`");
    fails("exn", "1 + raise (2)", 1, "an uncaught exception: `2`");
    fails("ml", "List.hd [] + 1", 1, "an uncaught exception: `Failure \"hd\"`");
    fails("stlc", "1 / 0", 1, "divides by zero");
    fails("eff", "add 1 (rec _ x = x)", 1, "has type");
    fails("ml --generalise naive", "1", 2, "unsound");
    fails("eff --max-steps 1000", "(rec f x = f x) 0", 3, "limit of 1,000");
}

#[test]
#[cfg_attr(not(all(target_arch = "x86_64", target_os = "linux")), ignore = "needs x86-64 Linux")]
fn memory_runs_out_with_a_message() {
    let native = "run -l ml --engine native -O1";
    ends(hence(native, "let rec f n = 1 + f n in f 0"), 3, "stack overflow");
    ends(
        hence(native, "let r = ref [] in let rec f s = f (s ^ s) in f \"ab\""),
        3,
        "the heap is full",
    );
}

#[test]
#[cfg_attr(not(all(target_arch = "x86_64", target_os = "linux")), ignore = "needs x86-64 Linux")]
fn a_loop_of_effects_needs_no_stack() {
    // Were each effect to keep even 32 bytes of the stack, these would overflow it.
    let program = "let loop = rec loop n = ifz n then 7 else let m = do Next n in loop m in \
        handle loop 10000000 with { Next n k => let m = add n -1 in k m }";
    for level in ["-O0", "-O1"] {
        assert_eq!(result(&format!("run -l eff --engine native {level}"), program), "7");
    }
}

fn emulate(options: &str, assembly: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f.s"), assembly).unwrap();
    let arguments =
        ["run", "--engine", "emulator", "f.s"].into_iter().chain(options.split_whitespace());
    hence_in(folder.path(), &arguments.collect::<Vec<_>>())
}

#[test]
fn the_emulator_reads_hand_written_assembly() {
    let countdown = emulate("", include_str!("../../exercises/eff/countdown.s")).out;
    assert!(countdown.starts_with("42\n"), "{countdown}");
    // One move, four instructions in each round, and four to leave.
    assert!(countdown.contains("6,921 instructions"), "{countdown}");
    let closure = "f: mov 8(%rsi), %rax; imul %rdi, %rax; ret
        main: push %rbx; mov $16, %rdi; call malloc
        movq $f, (%rax); mov six, %rbx; mov %rbx, 8(%rax)
        mov %rax, %rsi; mov $-7, %rdi; call *(%rsi); pop %rbx; ret
        .data
        six: .quad 6";
    assert_eq!(emulate("-q", closure).out, "-42\n");
    let unsigned = "mov $-1, %rax; cmp $1, %rax; jb 1f; jl 2f; 1: mov $0, %rax; 2: ret";
    assert_eq!(emulate("-q", unsigned).out, "-1\n");
    let common = ".comm cell, 8; movq $5, cell(%rip); mov cell(%rip), %rax; ret";
    assert_eq!(emulate("-q", common).out, "5\n");
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    assert_eq!(hence_in(root, &["run", "-q", "exercises/eff/countdown.s"]).out, "42\n");
}

#[test]
fn the_emulator_locates_what_goes_wrong() {
    let overrun = "mov $8, %rdi\ncall malloc\nmov %rax, 8(%rax)\nret";
    ends(emulate("", overrun), 1, "f.s:3:1");
    ends(emulate("", overrun), 1, "offset 8 of a block of 8 bytes");
    ends(emulate("", "mov %rsp, %rsi\ncall malloc\nmov (%rsi), %rax"), 1, "C library");
    ends(emulate("", "push $3\nret"), 1, "a wild jump");
    ends(emulate("", "mov $1, %rax"), 1, "runs past");
    ends(emulate("--max-steps 9", "1: jmp 1b"), 3, "limit of 9 instructions");
    ends(emulate("", "f: call f"), 3, "stack overflow");
    ends(emulate("", "syscall"), 2, "does not know");
    ends(emulate("", "jmp 1f"), 2, "`1f`");
    ends(emulate("", "mov (%rax), (%rbx)"), 2, "two operands in memory");
    ends(emulate("", "shl %rsi, %rax"), 2, "a constant or `%cl`");
    ends(emulate("", "cmovl $1, %rax"), 2, "cannot be a constant");
    ends(emulate("", "movzbq %eax, %rax"), 2, "does not have the size");
    ends(emulate("", "mov $1, %rdx\ndiv %rdx"), 1, "should it be 0?");
}

#[test]
fn a_trace_shows_registers_stack_and_heap() {
    let ran = emulate(
        "--trace -f json",
        "mov $8, %rdi; call malloc; movq $5, (%rax); push %rax; pop %rbx; ret",
    );
    let trace = &serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()["trace"];
    assert_eq!(trace[0]["registers"], "%rdi = 8");
    assert_eq!(trace[2]["heap"], "heap+0 = 5");
    assert_eq!(trace[3]["stack"], "heap+0, caller");
}

#[test]
fn call_by_name_and_catch() {
    prints("ctml", "(catch a in fun x -> throw a in fun y -> y + 1) 41", "42");
    prints("ctml", "let rec loop = loop in (fun x -> 1) loop", "1");
    prints(
        "ctml",
        "let x = 2 in (1 + 1, x, Some (1 :: 2 :: (fun l -> l) []), [3])",
        "(_, 2, Some (1 :: 2 :: _), [3])",
    );
    // The `raise` belongs to the `try` around it in the text, even once that has returned.
    prints("ctml", "(try fun x -> raise (E 5) with E n -> fun y -> n + y) 1", "6");
    fails("ctml", "1 + raise (E 2)", 1, "an uncaught exception: `E 2`");
}

#[test]
fn an_option_that_an_engine_would_ignore_is_refused() {
    let program = "let r = ref 0 in (r := 1; 0) + !r";
    assert_eq!(hence("run -q --engine emulator --order left", program).out, "1\n");
    for command in [
        "run --engine emulator --order right",
        "run --engine native --strategy none",
        "eval --naive-substitution",
    ] {
        assert_eq!(hence(command, program).code, 2, "{command}");
    }
}
