/* SPDX-License-Identifier: BSD-2-Clause OR GPL-2.0-only */
/* The enclave can change its call at any moment, so each field is read once. */
#include <linux/audit.h>
#include <linux/file.h>
#include <linux/fsnotify.h>
#include <linux/net.h>
#include <linux/nospec.h>
#include <linux/seccomp.h>
#include <linux/splice.h>
#include <linux/uaccess.h>

#include "sockets.h"

#define FLAGS (MSG_DONTWAIT | MSG_NOSIGNAL)
/* As after a signal: nothing has happened, and the owner may try. */
#define DECLINED (-ERESTARTSYS)

static bool is_shared(const struct enclave *enclave, u64 offset, u64 size)
{
    return IS_ALIGNED(offset, sizeof(u64)) && offset <= enclave->shared_size - size;
}

int sockets_lend(struct lent_sockets *sockets, const struct enclave *enclave,
                 const struct dorami_ioctl_lend *request)
{
    if (!is_shared(enclave, request->call, sizeof(*sockets->call)) ||
        !is_shared(enclave, request->errand, sizeof(*sockets->errand)) ||
        request->capacity > DORAMI_SHARED_MAX ||
        !access_ok(u64_to_user_ptr(request->data), request->capacity))
        return -EINVAL;
    *sockets = (struct lent_sockets){
        .call = enclave->shared + request->call,
        .data = u64_to_user_ptr(request->data),
        .capacity = request->capacity,
        .errand = enclave->shared + request->errand,
        .table = u64_to_user_ptr(request->table),
        .count = request->count,
    };
    return 0;
}

/* If the word has changed meanwhile, the descriptor may be one of the owner's own by now. */
static struct file *borrow(const struct lent_sockets *sockets, u64 index)
{
    const u64 __user *place;
    struct file *file;
    u64 word, again;

    if (index >= sockets->count)
        return NULL;
    place = sockets->table + array_index_nospec(index, sockets->count);
    if (get_user(word, place) || !(file = fget((u32)word - 1)))
        return NULL;
    smp_rmb();
    if (!get_user(again, place) && again == word)
        return file;
    fput(file);
    return NULL;
}

/* By the owner's address: the kernel's own memcpy takes misaligned data a byte at a time. */
static long move(const struct lent_sockets *sockets, struct socket *socket, bool sends)
{
    const struct dorami_socket_call *call = sockets->call;
    struct msghdr header = {.msg_flags = FLAGS};
    u64 size = READ_ONCE(call->arguments[0]);

    if (size > sockets->capacity || (READ_ONCE(call->arguments[1]) & ~FLAGS) ||
        READ_ONCE(call->arguments[2]) || READ_ONCE(call->arguments[3]) ||
        (sends && READ_ONCE(call->address_size)))
        return DECLINED;
    iov_iter_ubuf(&header.msg_iter, sends ? ITER_SOURCE : ITER_DEST, sockets->data, size);
    return sends ? sock_sendmsg(socket, &header) : sock_recvmsg(socket, &header, MSG_DONTWAIT);
}

/* With the checks of sendfile, which a module cannot call. Its corner cases are the owner's. */
static long send_file(const struct lent_sockets *sockets, struct file *to)
{
    const struct dorami_socket_call *call = sockets->call;
    struct file *from = borrow(sockets, READ_ONCE(call->arguments[0]));
    loff_t offset = READ_ONCE(call->arguments[1]);
    u64 size = READ_ONCE(call->arguments[2]);
    loff_t nowhere = 0;
    long result = DECLINED;

    if (!from)
        return DECLINED;
    if (S_ISREG(file_inode(from)->i_mode) && (from->f_mode & FMODE_READ) &&
        (from->f_mode & FMODE_PREAD) && offset >= 0 && offset < i_size_read(file_inode(from)) &&
        size <= sockets->capacity)
        result = rw_verify_area(READ, from, &offset, size)
                     ?: rw_verify_area(WRITE, to, &nowhere, size)
                     ?: do_splice_direct(from, &offset, to, &nowhere, size, 0);
    if (result > 0)
        fsnotify_access(from);
    fput(from);
    return result;
}

/* Whatever filters or records the owner's system calls must see these too. */
static bool is_watched(void)
{
    return seccomp_mode(&current->seccomp) || current->ptrace || !audit_dummy_context();
}

long sockets_carry_out(const struct lent_sockets *sockets, u64 operation)
{
    struct socket *socket;
    struct file *file;
    long result;

    if (!IS_ENABLED(CONFIG_NET))
        return 0;
    /* The work that a last fput leaves is done only on the way back to the owner. */
    if (is_watched() || READ_ONCE(current->task_works) ||
        (operation != DORAMI_SOCKET_RECEIVE && sockets_owner_has_errand(sockets)))
        return 0;
    file = borrow(sockets, READ_ONCE(sockets->call->socket));
    if (!file)
        return 0;
    socket = sock_from_file(file);
    result = !socket ? DECLINED
             : operation == DORAMI_SOCKET_SEND_FILE
                 ? send_file(sockets, file)
                 : move(sockets, socket, operation == DORAMI_SOCKET_SEND);
    fput(file);
    if (result < 0 && result != -EAGAIN)
        return result == DECLINED || result == -EINTR ? 0 : -result;
    WRITE_ONCE(sockets->call->result, result);
    return SOCKETS_SERVED;
}
