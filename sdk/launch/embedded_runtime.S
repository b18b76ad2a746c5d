/* SPDX-License-Identifier: BSD-2-Clause */
/* The library carries its runtime, so that a measurement depends on no installed file. */
    .section .rodata
    .balign 8
    .global embedded_runtime, embedded_runtime_size
    .hidden embedded_runtime, embedded_runtime_size
embedded_runtime_size:
    .quad end - embedded_runtime
embedded_runtime:
    .incbin RUNTIME_FILE
end:

    .section .note.GNU-stack, "", %progbits
