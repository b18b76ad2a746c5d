/* SPDX-License-Identifier: BSD-2-Clause */
/* The gate and the SPEntry both rely on a PMP write binding the next instruction: assumption 2. */
#include "loader/fetch_test.h"

    .section .fetch_test, "ax"
    .option norvc
    .global fetch_test, fetch_test_page
fetch_test:
    lla t0, 1f
    csrrw t1, mtvec, t0
    j 3f

1:  csrr a0, mepc
    lla t0, fetch_test_page
    sub a0, a0, t0
    seqz a0, a0
2:  csrw pmpcfg0, t2
    sfence.vma
    csrw mtvec, t1
    ret

    .org fetch_test + FETCH_TEST_LEAD - 4
3:  csrrw t2, pmpcfg0, a0
fetch_test_page:
    li a0, 0
    j 2b
