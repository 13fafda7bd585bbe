# Strings, and structural comparison. In a program that compares anything but integers, booleans
# and strings, every value says what it is. It is a word below 65536 (a boolean or unit), or it
# points to: INTEGER and the integer; STRING, a length and bytes; the address of some code; or a
# constructor's number or REFERENCE, a number of fields, and the fields.

  .set REFERENCE, 65533
  .set STRING, 65534
  .set INTEGER, 65535

  .text
# Compares %rdi with %rsi, and gives -1, 0 or 1, or 2 on meeting a function.
# Unless %rdx is 0, references go by their address.
compare:
  cmpq stack_limit(%rip), %rsp
  jb stack_overflow
  cmpq $INTEGER, %rdi
  jbe compare_words
  movq (%rdi), %rax
  cmpq $INTEGER, %rax
  ja compare_functions
  je compare_integers
  cmpq (%rsi), %rax
  jne sign
  cmpq $STRING, %rax
  je compare_strings
  cmpq $REFERENCE, %rax
  jne 1f
  testq %rdx, %rdx
  jnz compare_words
1:
  movq 8(%rdi), %rcx
  movq $0, %rax
2:
  testq %rcx, %rcx
  jz 3f
  pushq %rdi
  pushq %rsi
  pushq %rcx
  movq 16(%rdi), %rdi
  movq 16(%rsi), %rsi
  call compare
  popq %rcx
  popq %rsi
  popq %rdi
  addq $8, %rdi
  addq $8, %rsi
  subq $1, %rcx
  testq %rax, %rax
  jz 2b
3:
  ret

compare_strings:
  movq $0, %r8
1:
  cmpq 8(%rdi), %r8
  je compare_integers                  # one has ended: the lengths decide
  cmpq 8(%rsi), %r8
  je compare_integers
  movzbq 16(%rdi,%r8), %rax
  movzbq 16(%rsi,%r8), %rcx
  addq $1, %r8
  cmpq %rcx, %rax
  je 1b
  jmp sign
compare_integers:
  movq 8(%rdi), %rdi
  movq 8(%rsi), %rsi
compare_words:
  cmpq %rsi, %rdi
sign:                                  # of the last comparison
  movq $-1, %rax
  jl 1f
  movq $0, %rax
  je 1f
  movq $1, %rax
1:
  ret

compare_functions:
  movq $2, %rax
  ret

# An empty string in %rax, with room for %rax bytes.
new_string:
  addq $23, %rax
  andq $-8, %rax
  call allocate
  movq $STRING, (%rax)
  movq $0, 8(%rax)
  ret

concatenate:
  movq 8(%rdi), %rax
  addq 8(%rsi), %rax
  call new_string
  movq %rsi, %r8
  movq %rdi, %rsi
  leaq 16(%rax), %rdi
  call append
  movq %r8, %rsi
append:                                # the string %rsi to the string %rax, which ends at %rdi
  movq 8(%rsi), %rcx
  addq %rcx, 8(%rax)
  addq $16, %rsi
  rep movsb
  ret

string_of_integer:
  pushq %rbp
  movq %rsp, %rbp
  movq $24, %rax
  call new_string
  pushq %rax
  andq $-16, %rsp
  movq %rdi, %rdx
  leaq 16(%rax), %rdi
  leaq integer_format(%rip), %rsi
  movq $0, %rax
  call sprintf@PLT
  movslq %eax, %rcx
  movq -8(%rbp), %rax
  movq %rcx, 8(%rax)
  leave
  ret

print_quoted:
  pushq %rbx
  pushq %r12
  leaq 16(%rdi), %rbx
  movq 8(%rdi), %r12
  addq %rbx, %r12
  leaq quote(%rip), %rdi
  call print_formatted
1:
  leaq quote(%rip), %rdi
  cmpq %r12, %rbx
  je 4f
  movzbq (%rbx), %rsi
  addq $1, %rbx
  leaq escapes(%rip), %rdi
2:
  movzbq (%rdi), %rax
  addq $1, %rdi
  testq %rax, %rax
  jz 3f
  cmpq %rax, %rsi
  je 3f
  addq $3, %rdi
  jmp 2b
3:
  call print_formatted
  jmp 1b
4:
  popq %r12
  popq %rbx
  jmp print_formatted

  .section .rodata
quote:
  .string "\""
escapes:                               # a byte and how to print it; then how to print any other
  .string "\"\\\""
  .string "\\\\\\"
  .string "\n\\n"
  .string "\t\\t"
  .string "\r\\r"
  .string "\000%c"

# `run` prints a reference by its rank among all references.
  .text
next_reference:
  addq $1, references(%rip)
  movq references(%rip), %rax
  ret

  .bss
  .align 8
references:
  .zero 8
