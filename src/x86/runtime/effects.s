# Effect handlers. A continuation is a closure that holds a copy of the frames from the `do` to its
# handler: the address of `resume`, the number of bytes, and those bytes. Resuming copies them back,
# so it can be done any number of times; the handler's frame is among them, so handlers are deep.

  .text
# Runs the thunk %rdi under the handler %rsi: a name and a closure for each clause, then 0.
handle:
  pushq %rbp
  movq %rsp, %rbp
  subq $16, %rsp
  cmpq stack_limit(%rip), %rsp
  jb stack_overflow
  movq %rsi, -8(%rbp)
  movq %rdi, %rsi
  call *(%rsi)
handled:                               # this return address is how `perform` knows the frame
  leave
  ret

# Performs the effect named %rsi with the value %rdi.
perform:
  pushq %rbp
  movq %rsp, %rbp
next_frame:
  movq %rbp, %rcx
  movq (%rcx), %rbp
  testq %rbp, %rbp
  jz unhandled
  subq %rcx, (%rcx)                    # a saved %rbp becomes a distance, which a copy keeps
  leaq handled(%rip), %rax
  cmpq %rax, 8(%rcx)
  jne next_frame
  movq -8(%rbp), %r8
next_clause:
  cmpq $0, (%r8)
  je next_frame
  addq $16, %r8
  cmpq %rsi, -16(%r8)
  jne next_clause

  movq %rbp, %rdx
  subq %rsp, %rdx
  leaq 16(%rdx), %rax
  call allocate
  leaq resume(%rip), %rcx
  movq %rcx, (%rax)
  movq %rdx, 8(%rax)
1:
  movq -8(%rsp,%rdx), %rcx
  movq %rcx, 8(%rax,%rdx)
  subq $8, %rdx
  jnz 1b
  leave                                # the clause runs in place of the `handle`
  movq %rax, %rdx
  movq -8(%r8), %rsi
  jmp *(%rsi)

# A clause ends by resuming %rsi. If nothing was allocated since, nothing else can hold that
# continuation, and the heap takes it back: a loop of effects then needs no memory.
resume_last:
  movq 8(%rsi), %rax
  leaq 16(%rsi,%rax), %rax
  cmpq heap_next(%rip), %rax
  jne resume
  movq %rsi, heap_next(%rip)
resume:
  pushq %rbp
  movq %rsp, %rbp
  movq 8(%rsi), %rdx
  subq %rdx, %rsp
  cmpq stack_limit(%rip), %rsp
  jb stack_overflow
1:
  movq 8(%rsi,%rdx), %rcx
  movq %rcx, -8(%rsp,%rdx)
  subq $8, %rdx
  jnz 1b
  movq %rsp, %rcx
2:
  addq %rcx, (%rcx)                    # each distance becomes an address again
  movq (%rcx), %rcx
  cmpq %rbp, %rcx
  jne 2b
  movq %rdi, %rax                      # and `perform` returns
  popq %rbp
  ret

unhandled:
  movq %rsi, %r12
  call complain
  leaq unhandled_format(%rip), %rdi
  movq 8(%r12), %rsi
  leaq 16(%r12), %rdx
  movq %rbx, %rcx
  call print_formatted
  jmp failed

  .section .rodata
unhandled_format:
  .string "an unhandled effect: `do %.*s %ld`"
