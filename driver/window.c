/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
#include <linux/mm.h>
#include <linux/sched.h>

#include "window.h"

void window_init(struct window *window, struct file *file)
{
    address_space_init_once(&window->mappings);
    window->mappings.host = file->f_mapping->host;
    window->mappings.a_ops = file->f_mapping->a_ops;
    file->f_mapping = &window->mappings;
    mutex_init(&window->lock);
    xa_init_flags(&window->own_pages, XA_FLAGS_ACCOUNT);
}

void window_show(struct window *window, void *buffer, u64 size)
{
    unsigned long index;
    void *page;

    mutex_lock(&window->lock);
    window->generation++;
    unmap_mapping_range(&window->mappings, 0, 0, true);
    xa_for_each (&window->own_pages, index, page) {
        free_page((unsigned long)page);
        cond_resched();
    }
    xa_destroy(&window->own_pages);
    window->buffer = buffer;
    window->pages = size >> PAGE_SHIFT;
    mutex_unlock(&window->lock);
}

static void *find_page(struct window *window, unsigned long index)
{
    void *page;

    if (window->buffer)
        return window->buffer + index * PAGE_SIZE;
    page = xa_load(&window->own_pages, index);
    if (page)
        return page;
    page = (void *)get_zeroed_page(GFP_KERNEL_ACCOUNT);
    if (page && xa_insert(&window->own_pages, index, page, GFP_KERNEL_ACCOUNT) == 0)
        return page;
    free_page((unsigned long)page);
    return NULL;
}

static vm_fault_t serve_fault(struct vm_fault *fault)
{
    struct vm_area_struct *area = fault->vma;
    struct window *window = container_of(area->vm_file->f_mapping, struct window, mappings);
    vm_fault_t result = VM_FAULT_SIGBUS;

    mutex_lock(&window->lock);
    if ((unsigned long)area->vm_private_data == window->generation &&
        fault->pgoff < window->pages) {
        void *page = find_page(window, fault->pgoff);

        result = page ? vmf_insert_pfn(area, fault->address, virt_to_pfn(page)) : VM_FAULT_OOM;
    }
    mutex_unlock(&window->lock);
    return result;
}

static const struct vm_operations_struct operations = {.fault = serve_fault};

int window_map(struct window *window, struct vm_area_struct *area)
{
    bool fits;

    mutex_lock(&window->lock);
    fits = area->vm_pgoff < window->pages && vma_pages(area) <= window->pages - area->vm_pgoff;
    area->vm_private_data = (void *)window->generation;
    mutex_unlock(&window->lock);
    if (!fits || !(area->vm_flags & VM_SHARED))
        return -EINVAL;
    /* Bare frames cannot be pinned, so none is in use once it is unmapped. Nor can they grow. */
    vm_flags_set(area, VM_PFNMAP | VM_IO | VM_DONTEXPAND | VM_DONTDUMP);
    area->vm_ops = &operations;
    return 0;
}

void window_read(struct window *window, void *destination, u64 offset, u64 size)
{
    for (u64 done = 0; done < size; done += PAGE_SIZE) {
        const void *page = xa_load(&window->own_pages, (offset + done) >> PAGE_SHIFT);

        if (page)
            memcpy(destination + done, page, PAGE_SIZE);
        else
            memset(destination + done, 0, PAGE_SIZE);
    }
}
