# Run-time support. The program gets a stack of 256 MiB, and a heap of 2 GiB that has no garbage
# collector. Running out of either ends with a message and exit code 3.
# A string is a tag, its length, and its bytes.

  .set HEAP_BYTES, 2147483648
  .set STACK_BYTES, 268435456
  .set STACK_MARGIN, 1048576           # room below the limit for the C library

  .text
  .globl main
main:
  pushq %rbp
  movq $STACK_BYTES, %rdi
  call malloc@PLT                      # pages that are never touched cost nothing
  testq %rax, %rax
  jz no_memory
  leaq STACK_MARGIN(%rax), %rcx
  movq %rcx, stack_limit(%rip)
  leaq STACK_BYTES(%rax), %rsp
  movq %rsp, stack_base(%rip)
  movabsq $HEAP_BYTES, %rbx
reserve_heap:                          # under a cap on memory, half as much may be granted
  movq %rbx, %rdi
  call malloc@PLT
  testq %rax, %rax
  jnz heap_reserved
  shrq $1, %rbx
  jnz reserve_heap
  jmp no_memory
heap_reserved:
  movq %rax, heap_next(%rip)
  addq %rbx, %rax
  movq %rax, heap_limit(%rip)
  movq $0, %rbp                        # the chain of frames ends here
  call hence_program
  movq %rax, %rdi
  call hence_print_result
  movq $0, %rdi
finish:                                # ends the line, and exits with code %rdi
  andq $-16, %rsp
  movq %rdi, %rbx
  movq $10, %rdi
  call putchar@PLT
  movq %rbx, %rdi
  call exit@PLT

# Turns %rax, a number of bytes, into their address in the heap. Changes no other register but %rcx.
allocate:
  movq heap_next(%rip), %rcx
  addq %rcx, %rax
  cmpq heap_limit(%rip), %rax
  ja heap_full
  movq %rax, heap_next(%rip)
  movq %rcx, %rax
  ret

# The code of a thunk that has its value already.
evaluated:
  movq 8(%rsi), %rax
  ret

print_integer:
  movq %rdi, %rsi
  leaq integer_format(%rip), %rdi
print_formatted:
  pushq %rbp
  movq %rsp, %rbp
  andq $-16, %rsp
  movq $0, %rax
  call printf@PLT
  leave
  ret

print_text:
  movq 8(%rdi), %rsi
  leaq 16(%rdi), %rdx
  leaq text_format(%rip), %rdi
  jmp print_formatted

# From here on, what is printed goes to standard error. Keeps %rdi in %rbx.
complain:
  pushq %rbp
  movq %rsp, %rbp
  andq $-16, %rsp
  movq %rdi, %rbx
  movq $2, %rdi
  movq $1, %rsi
  call dup2@PLT
  leave
  ret

fail:
  call complain
  movq %rbx, %rdi
  call print_text
failed:
  movq $1, %rdi
  jmp finish

stack_overflow:
  movq stack_base(%rip), %rsp
  leaq stack_message(%rip), %rdi
  jmp limit_reached
heap_full:
  leaq heap_message(%rip), %rdi
  jmp limit_reached
too_many_calls:
  leaq calls_message(%rip), %rdi
  jmp limit_reached
no_memory:
  leaq memory_message(%rip), %rdi
limit_reached:
  call complain
  movq %rbx, %rdi
  call print_formatted
  movq $3, %rdi
  jmp finish

  .section .rodata
integer_format:
  .string "%ld"
text_format:
  .string "%.*s"
stack_message:
  .string "stack overflow: the program needs more than 256 MiB of stack"
heap_message:
  .string "the heap is full: the program needs more than 2 GiB"
calls_message:
  .string "too many calls"
memory_message:
  .string "the system refused the memory for the stack and the heap"

  .bss
  .align 8
heap_next:
  .zero 8
heap_limit:
  .zero 8
stack_base:
  .zero 8
stack_limit:
  .zero 8

  .section .note.GNU-stack, "", @progbits
