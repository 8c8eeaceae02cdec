/* Stubs that load a shared library at the first call of one of its functions. scripts/cmake/lazy.cmake lists
 * them with the x86-64 assembler macros below. A stub jumps through its slot, which at first leads to
 * lazy_bind(). */
#ifndef ASSAY_SCANNER_CLI_LAZY_H
#define ASSAY_SCANNER_CLI_LAZY_H

#ifndef __ASSEMBLER__

struct lazy_slot {
    void *_Atomic address;
    const char *function;
    const char *library;
};

/* Fills the slot and returns the function. Ends the process if the library cannot be loaded. */
void *lazy_bind(struct lazy_slot *slot);

#else
/* clang-format off */

/* Entered with a slot in %r11, and keeps the registers that may hold arguments. */
.macro lazy_binder
    .section .note.GNU-stack, "", @progbits
    .text
.Lbinder:
    .cfi_startproc
    .irp register, rdi, rsi, rdx, rcx, r8, r9, rax
        push %\register
        .cfi_adjust_cfa_offset 8
    .endr
    sub $128, %rsp
    .cfi_adjust_cfa_offset 128
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7
        movups %xmm\number, 16 * \number(%rsp)
    .endr
    mov %r11, %rdi
    call lazy_bind
    mov %rax, %r11
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7
        movups 16 * \number(%rsp), %xmm\number
    .endr
    add $128, %rsp
    .cfi_adjust_cfa_offset -128
    .irp register, rax, r9, r8, rcx, rdx, rsi, rdi
        pop %\register
        .cfi_adjust_cfa_offset -8
    .endr
    jmp *%r11
    .cfi_endproc
.endm

/* Names the library of the functions that follow. */
.macro lazy_library soname
    .section .rodata.str1.1, "aMS", @progbits, 1
1:  .asciz "\soname"
.endm

.macro lazy_function name
    .section .text.lazy.\name, "ax", @progbits
    .globl \name
    .hidden \name
    .type \name, @function
\name:
    jmp *3f(%rip)
2:  lea 3f(%rip), %r11
    jmp .Lbinder
    .section .data.lazy.\name, "aw", @progbits
    .balign 8
3:  .quad 2b, 4f, 1b
4:  .asciz "\name"
.endm

/* clang-format on */
#endif

#endif
