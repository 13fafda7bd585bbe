# Exceptions. A `try` keeps four words in its frame: the `try` around it, the address of its
# handler, %rbp and %rsp. `innermost_try` points to the first.

  .text
raise_exception:
  movq innermost_try(%rip), %rcx
  testq %rcx, %rcx
  jz uncaught
  movq (%rcx), %rax
  movq %rax, innermost_try(%rip)
  movq 16(%rcx), %rbp
  movq 24(%rcx), %rsp
  movq %rdi, %rax                      # the handler finds the exception here
  jmp *8(%rcx)

uncaught:
  movq stack_base(%rip), %rsp
  call complain
  movq %rbx, %rdi
  call hence_print_exception
  jmp failed

  .bss
  .align 8
innermost_try:
  .zero 8
