# countdown.eff by hand.
#   hence run --engine emulator countdown.s

main:
    mov $1729, %rdi
f:  testq %rdi, %rdi
    jnz 1f
    mov $42, %rax
    ret
1:  decq %rdi
    jmp f                # a tail call
