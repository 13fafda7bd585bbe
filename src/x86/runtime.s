# Run-time support. The program gets a stack of 256 MiB and a heap of 1 GiB that is never freed.
# Running out of either ends with a message and exit code 3.

  .set STACK_BYTES, 256 << 20
  .set STACK_MARGIN, 1 << 20           # room below the limit for one frame, and for printing
  .set HEAP_BYTES, 1 << 30

  .text
  .globl main
main:
  pushq %rbp
  movq %rsp, %rbp
  movq $STACK_BYTES + HEAP_BYTES, %rdi
  call malloc@PLT                      # pages that are never touched cost nothing
  testq %rax, %rax
  jz no_memory
  leaq STACK_MARGIN(%rax), %rcx
  movq %rcx, stack_limit(%rip)
  leaq STACK_BYTES(%rax), %rsp         # the stack grows down from here, and the heap up
  movq %rsp, heap_next(%rip)
  leaq HEAP_BYTES(%rsp), %rcx
  movq %rcx, heap_limit(%rip)
  call hence_program
  movq %rbp, %rsp
  leaq hence_format(%rip), %rdi
  movq %rax, %rsi
  xorl %eax, %eax
  call printf@PLT
  xorl %eax, %eax
  popq %rbp
  ret

# Returns %rdi bytes of the heap in %rax.
allocate:
  movq heap_next(%rip), %rax
  addq %rax, %rdi
  cmpq heap_limit(%rip), %rdi
  ja heap_full
  movq %rdi, heap_next(%rip)
  ret

stack_overflow:
  leaq stack_message(%rip), %rsi
  jmp stop
heap_full:
  leaq heap_message(%rip), %rsi
  jmp stop
too_many_calls:
  leaq calls_message(%rip), %rsi
  jmp stop
no_memory:
  leaq memory_message(%rip), %rsi
stop:
  andq $-16, %rsp
  movl $2, %edi                        # standard error
  xorl %eax, %eax
  call dprintf@PLT
  movl $3, %edi
  call exit@PLT

  .section .rodata
stack_message:
  .string "stack overflow: the program needs more than 256 MiB of stack\n"
heap_message:
  .string "the heap is full: the program needs more than 1 GiB\n"
calls_message:
  .string "too many calls\n"
memory_message:
  .string "the system refused the memory for the stack and the heap\n"

  .bss
  .align 8
stack_limit:
  .zero 8
heap_next:
  .zero 8
heap_limit:
  .zero 8

  .section .note.GNU-stack, "", @progbits
