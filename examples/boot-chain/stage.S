/* SPDX-License-Identifier: BSD-2-Clause */
/*
 * Starts the image that IMAGE names, for a machine that passes a device tree but no fw_dynamic
 * block. Spike is one, and it also leaves the tree in ROM. This runs at any address.
 */
#define NEXT_STAGE 0x200000 /* from the image, as for fw_jump and Spike's --kernel */
#define TREE       0x7E00000

    .option norelax
    .section .image, "ax"
image:
    .incbin IMAGE

    .section .stage, "awx"
    .global _start
_start:
    lla t0, arrivals
    li t1, 1
    amoadd.w t1, t1, (t0)
    lla t2, is_ready
    lla a2, boot_info
    lla t5, image
    li t6, TREE
    add t6, t6, t5
    bnez t1, wait

    li t0, NEXT_STAGE
    add t0, t0, t5
    sd t0, 16(a2)
    /* The tree's size is its second word, big-endian. */
    li t3, 0
    .irp at, 4, 5, 6, 7
    lbu t0, \at(a1)
    slli t3, t3, 8
    or t3, t3, t0
    .endr
    mv t4, t6
1:  lbu t0, (a1)
    sb t0, (t4)
    addi a1, a1, 1
    addi t4, t4, 1
    addi t3, t3, -1
    bnez t3, 1b
    li t0, 1
    amoswap.w.rl zero, t0, (t2)

wait:
    lw t0, (t2)
    beqz t0, wait
    fence
    mv a1, t6
    jr t5

    .balign 8
boot_info:
    .dword 0x4942534F, 1, 0, 1, 0 /* magic, version, next stage, supervisor mode, options */
arrivals:
    .word 0
is_ready:
    .word 0
