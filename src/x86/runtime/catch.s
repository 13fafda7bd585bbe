# catch and throw. `catch` moves the whole stack to the heap: a number of bytes, and those bytes.
# That block is the continuation. `rest_of_stack` is the one to copy back when the stack is empty,
# and each block starts with the one after it.

  .text
# Calls the closure %rdi on the continuation.
catch:
  pushq %rbp
  pushq rest_of_stack(%rip)
  movq stack_base(%rip), %rdx
  subq %rsp, %rdx
  leaq 8(%rdx), %rax
  call allocate
  movq %rdx, (%rax)
1:
  movq -8(%rsp,%rdx), %rcx
  movq %rcx, (%rax,%rdx)
  subq $8, %rdx
  jnz 1b
  movq %rdi, %rsi
  movq %rax, %rdi

# Drops the stack, and calls the closure %rsi in the continuation %rdi.
throw:
  movq %rdi, rest_of_stack(%rip)
  movq stack_base(%rip), %rsp
  call *(%rsi)
  movq rest_of_stack(%rip), %rsi
  movq (%rsi), %rdx
  subq %rdx, %rsp
1:
  movq (%rsi,%rdx), %rcx
  movq %rcx, -8(%rsp,%rdx)
  subq $8, %rdx
  jnz 1b
  popq rest_of_stack(%rip)
  popq %rbp
  ret                                  # from the `catch` that made the block

  .bss
  .align 8
rest_of_stack:
  .zero 8
