# %rdi divided by %rsi. The processor traps on the least integer over -1, where we wrap.

  .text
divide:
  movq %rdi, %rax
  cmpq $-1, %rsi
  je 1f
  cqto
  idivq %rsi
  ret
1:
  negq %rax
  movq $0, %rdx
  ret

remainder_of:
  call divide
  movq %rdx, %rax
  ret
