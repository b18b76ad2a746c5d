/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/*
 * What mmap of one open file gives, and can take away again. Keystone's library unmaps nothing,
 * so memory that lasted as long as its mappings would last as long as the process.
 */
#ifndef DRIVER_WINDOW_H
#define DRIVER_WINDOW_H

#include <linux/fs.h>
#include <linux/mutex.h>
#include <linux/xarray.h>

struct window {
    struct address_space mappings;
    /* Guards the rest. Taken under mmap_lock, so nothing touches user memory under it. */
    struct mutex lock;
    unsigned long generation; /* a mapping is good only in the one in which it was made */
    unsigned long pages;
    void *buffer;
    struct xarray own_pages;
};

/* Makes the file's mappings the window's. It shows nothing at first. */
void window_init(struct window *window, struct file *file);

/*
 * From now on shows `size` bytes of a contiguous buffer or, if that is NULL, of its own pages, each
 * made when it is first touched. Earlier mappings give SIGBUS, and earlier own pages are freed.
 */
void window_show(struct window *window, void *buffer, u64 size);

int window_map(struct window *window, struct vm_area_struct *area);

/* Copies out whole own pages, with zeros for untouched ones. Must not overlap window_show. */
void window_read(struct window *window, void *destination, u64 offset, u64 size);

#endif
