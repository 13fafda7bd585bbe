//! The stepper, the fast evaluator, the emulator and the processor agree, at both levels.

use std::collections::BTreeSet;
use std::process::Command;

use super::core::support::{Dice, Loaded};
use super::machines::programs::Generator;
use super::machines::programs_wanted;
use crate::base::Source;
use crate::calculi::{Calculus, Selection};
use crate::report::{Job, Language, Report, compile, run};
use crate::rules::TraceOptions;
use crate::x86::{self, Exit, Level, emulator};

const HAS_PROCESSOR: bool = cfg!(all(target_arch = "x86_64", target_os = "linux"));

/// The value, or the exception or effect, or else just the kind of ending.
fn verdict(report: Report) -> String {
    let Some(error) = report.failure else { return report.result.unwrap() };
    match error.message.split_once(": ") {
        Some((what, raised)) if what.starts_with("an un") => format!("raised {raised}"),
        _ if error.message.contains("stuck") => "stuck".into(),
        _ => format!("{:?}", error.kind),
    }
}

fn emulated(assembly: &str) -> String {
    let options = emulator::Options { max_instructions: Some(5_000_000), traces: false };
    verdict(compile::ran(emulator::run(&Source::new("test.s", assembly), options).unwrap().exit))
}

fn native(assembly: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let (source, program) = (folder.path().join("program.s"), folder.path().join("program"));
    std::fs::write(&source, assembly).unwrap();
    assert!(Command::new("cc").arg(&source).arg("-o").arg(&program).status().unwrap().success());
    let ran = Command::new(&program).output().unwrap();
    let [output, complaint] = [ran.stdout, ran.stderr].map(|it| String::from_utf8(it).unwrap());
    verdict(compile::ran(Ok(Exit {
        code: ran.status.code().expect("a signal"),
        output,
        complaint,
    })))
}

/// Linking is slow, so only one program in this many also runs on the processor.
const LINKED: usize = 5;

fn engines_agree(language: &str, types: &str, must_meet: &str) {
    let calculus = Calculus::named(language).unwrap();
    let (typing, strategy) = (calculus.typings.first(), calculus.strategies.first());
    let selection = Selection { typing, strategy, ..Selection::default() };
    let (reader, generator) = (Loaded::new(calculus, selection), Generator::new(language));
    let mut job: Job =
        Language::load(calculus, selection, true).unwrap().read(Source::new("test", "0")).unwrap();
    let (wanted, mut verdicts) = (programs_wanted(40), vec![]);
    for mut dice in Dice::seeds(wanted) {
        let text = generator.program(&mut dice, types, 4);
        (job.source, job.program) = (Source::new("test", &text), reader.read(&text));
        let at_most = |steps| TraceOptions { max_steps: Some(steps), ..TraceOptions::default() };
        let expected = verdict(run::fast(&job, at_most(20_000)).unwrap());
        if expected == "Limit" || reader.typing(&text).is_none() {
            continue;
        }
        let is_linked = verdicts.len() % LINKED == 0;
        if is_linked {
            let stepped = verdict(run::by_steps(&job, at_most(150)).unwrap());
            assert!(
                stepped == expected || stepped == "Limit",
                "the steps give {stepped} for\n{text}"
            );
        }
        for level in [Level::Textbook, Level::Optimised] {
            let assembly = compile::assembler_file(&job, x86::Options { level, max_calls: None });
            let assembly = assembly.unwrap_or_else(|error| panic!("{}\n{text}", error.message));
            assert_eq!(emulated(&assembly), expected, "the emulator, {level:?}, on\n{text}");
            if is_linked && HAS_PROCESSOR {
                assert_eq!(native(&assembly), expected, "the processor, {level:?}, on\n{text}");
            }
        }
        verdicts.push(expected);
    }
    assert!(verdicts.len() as u64 > wanted / 3, "only {} programs were compared", verdicts.len());
    let distinct: BTreeSet<&String> = verdicts.iter().collect();
    assert!(
        distinct.iter().any(|it| it.contains(must_meet)),
        "no `{must_meet}` among {distinct:?}"
    );
}

#[test]
fn eff() {
    engines_agree("eff", "I", "raised");
}

#[test]
fn stlc() {
    engines_agree("stlc", "IIBPF", "true");
}

#[test]
fn exn() {
    engines_agree("exn", "IIF", "raised");
}

#[test]
fn ml() {
    engines_agree("ml", "IIIBBLTSPRF", "[");
}

#[test]
fn ctml() {
    engines_agree("ctml", "IIIBLTPF", "_");
}

/// What a student may write and the compiler does not. Each starts from numbers in `%rax`, `%rcx`
/// and `%rdx`, and ends by adding the carry to `%rsi` where the processor defines one.
const HAND_WRITTEN: &str = "
    mulq %rcx; adc $0, %rsi
    mull %ecx; adc $0, %rsi
    imulq %rcx; adc $0, %rsi
    imull %ecx; adc $0, %rsi
    imul $-3, %ecx, %eax; adc $0, %rsi
    or $2, %rcx; mov $1, %edx; divq %rcx
    or $2, %rcx; mov $1, %edx; divl %ecx
    or $2, %rcx; and $-2, %rcx; cqto; idivq %rcx
    or $2, %rcx; and $-2, %rcx; cltd; idivl %ecx
    cltq /* then; nothing */
    xchg %eax, %ecx
    push %rcx; mov %rsp, %rax; xchg %rax, (%rax); pop %rdx; sub %rsp, %rdx
    add %rcx, %rax; adc %rcx, %rdx; adc $0, %rsi
    add %cl, %al; adc %cl, %dl; adc $0, %rsi
    sub %rcx, %rax; sbb %rcx, %rdx; setl %cl; adc $0, %rsi
    cmp %ecx, %eax; sbb %edx, %edx; adc $0, %rsi
    rol %cl, %rax; ror %cl, %edx; adc $0, %rsi
    ror %cl, %ax; rol $9, %dl; adc $0, %rsi
    shl %cl, %rax; sar %cl, %edx; shr %rcx; adc $0, %rsi
    bt %rcx, %rax; adc $0, %rsi; bt $33, %eax; adc $0, %rsi
    and $0b111, %ecx; inc %ecx; 1: add $'a', %rax; loop 1b";

#[test]
fn hand_written_instructions_do_what_the_processor_does() {
    let numbers = [0, 1, -1, 7, -40, 0x8000_0000, 0x1234_5678_9abc_def1, i64::MIN, i64::MAX];
    let mut file = String::from(".data\nformat: .string \"%ld %ld %ld %ld;\"\n.text\n");
    file += "show: mov %rax, %r8; lea format(%rip), %rdi; xor %eax, %eax; jmp printf@PLT\n";
    file += ".globl main\nmain: push %rbx\n";
    for code in HAND_WRITTEN.trim().lines() {
        for (a, c) in numbers.into_iter().flat_map(|a| numbers.map(|c| (a, c))) {
            file +=
                &format!("movabs ${a}, %rax; movabs ${c}, %rcx; mov %rax, %rdx; xor %esi, %esi\n");
            file += &format!("{code}\ncall show\n");
        }
    }
    file += "pop %rbx; xor %eax, %eax; ret\n.section .note.GNU-stack, \"\", @progbits\n";
    let (found, expected) = (emulated(&file), native(&file));
    let cases = HAND_WRITTEN.trim().lines().flat_map(|it| vec![it; numbers.len().pow(2)]);
    assert_eq!(expected.matches(';').count(), cases.clone().count());
    for (code, (found, expected)) in cases.zip(found.split(';').zip(expected.split(';'))) {
        assert_eq!(found, expected, "{code}");
    }
    assert_eq!(found, expected);
}
