/* SPDX-License-Identifier: BSD-2-Clause */
/* Each step says what must come of a call, makes it, and changes the model if it succeeded. */
#include "tests/vault/model.h"

struct spot {
    unsigned folder;
    uint64_t number;
    const char *name;
    uint8_t *child;
    enum vault_status status;
};

static bool agree(enum vault_status expected, enum vault_status status)
{
    bool is_fault = status == VAULT_FULL || status == VAULT_STORAGE_FAILED;

    model.faults += is_fault;
    if (status != expected && !model.allows_anything && !(is_fault && model.allows_faults)) {
        fprintf(stderr, "status %d, not %d\n", status, expected);
        abort();
    }
    return status == VAULT_OK && expected == VAULT_OK;
}

static bool is(unsigned inode, uint32_t type)
{
    return (model.inodes[inode].mode & VAULT_TYPE_MASK) == type;
}

/* Mostly of the type. */
static unsigned pick(uint32_t type)
{
    unsigned start = model.choose(MODEL_INODES);

    for (unsigned i = 0; i < MODEL_INODES; i++) {
        unsigned at = (start + i) % MODEL_INODES;

        if (model.inodes[at].number && (is(at, type) || (i == 0 && start % 8 == 0)))
            return at;
    }
    return MODEL_ROOT;
}

static struct spot pick_spot(void)
{
    unsigned folder = pick(VAULT_FOLDER);
    unsigned name = model.choose(MODEL_NAMES);
    enum vault_status status = model_names_of(folder) ? VAULT_OK : VAULT_ABSENT;

    return (struct spot){folder, model.inodes[folder].number, model_name(name),
                         &model.inodes[folder].children[name],
                         is(folder, VAULT_FOLDER) ? status : VAULT_NOT_FOLDER};
}

static bool has_children(unsigned inode)
{
    return memcmp(model.inodes[inode].children, model.inodes[0].children, MODEL_NAMES) != 0;
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool contains(unsigned outer, unsigned inner)
{
    for (unsigned name = 0; outer && name < MODEL_NAMES; name++)
        if (contains(model.inodes[outer].children[name], inner))
            return true;
    return outer == inner;
}

static enum vault_status if_empty(struct spot spot)
{
    return spot.status ? spot.status : *spot.child ? VAULT_EXISTS : VAULT_OK;
}

static enum vault_status if_file(unsigned inode)
{
    if (is(inode, VAULT_FILE))
        return VAULT_OK;
    return is(inode, VAULT_FOLDER) ? VAULT_IS_FOLDER : VAULT_INVALID;
}

static void create(void)
{
    static const uint32_t types[] = {VAULT_FILE,   VAULT_FILE, VAULT_FILE, VAULT_FOLDER,
                                     VAULT_FOLDER, VAULT_LINK, VAULT_PIPE, VAULT_SOCKET};
    struct spot spot = pick_spot();
    struct model_inode made = {.mode = types[model.choose(8)] | 0640, .user = model.choose(9)};
    bool is_named = made.mode != (VAULT_FILE | 0640) || model.choose(8) > 0;
    uint8_t target[VAULT_BLOCK_SIZE];
    unsigned inode = 1;

    while (inode < MODEL_INODES && model.inodes[inode].number)
        inode++;
    if ((made.mode & VAULT_TYPE_MASK) == VAULT_LINK) {
        made.size = 1 + model.choose(VAULT_LINK_MAX);
        made.pages[0] = (struct model_page){model.choose(UINT16_MAX), made.size};
    }
    model_fill(target, made.pages[0]);

    const struct vault_creation creation = {made.mode, made.user, ~made.user, (char *)target};

    if (inode == MODEL_INODES ||
        !agree(is_named ? if_empty(spot) : VAULT_OK,
               vault_create(rig.vault, spot.number, is_named ? spot.name : NULL, &creation,
                            &made.number)))
        return;
    model.inodes[inode] = made;
    if (is_named)
        *spot.child = inode;
}

static void add_link(void)
{
    struct spot spot = pick_spot();
    unsigned inode = pick(VAULT_FILE);
    enum vault_status expected = is(inode, VAULT_FOLDER) ? VAULT_IS_FOLDER : VAULT_OK;

    if (agree(if_empty(spot) ? if_empty(spot) : expected,
              vault_link(rig.vault, spot.number, spot.name, model.inodes[inode].number)))
        *spot.child = inode;
}

static void remove_link(void)
{
    struct spot spot = pick_spot();
    enum vault_status expected = has_children(*spot.child) ? VAULT_NOT_EMPTY : VAULT_OK;

    if (!*spot.child)
        expected = spot.status ? spot.status : VAULT_ABSENT;
    if (agree(expected, vault_unlink(rig.vault, spot.number, spot.name)))
        *spot.child = 0;
}

static enum vault_status if_movable(struct spot from, struct spot to, enum vault_renaming how)
{
    if (from.status || to.status)
        return from.status ? from.status : to.status;
    if (!*from.child || (how == VAULT_EXCHANGE && !*to.child))
        return VAULT_ABSENT;
    if (how == VAULT_KEEP && *to.child)
        return VAULT_EXISTS;
    if (*from.child == *to.child)
        return VAULT_OK;
    if (contains(*from.child, to.folder))
        return VAULT_INVALID;
    if (how == VAULT_EXCHANGE)
        return contains(*to.child, from.folder) ? VAULT_INVALID : VAULT_OK;
    if (*to.child && is(*from.child, VAULT_FOLDER) != is(*to.child, VAULT_FOLDER))
        return is(*to.child, VAULT_FOLDER) ? VAULT_IS_FOLDER : VAULT_NOT_FOLDER;
    return has_children(*to.child) ? VAULT_NOT_EMPTY : VAULT_OK;
}

static void move(void)
{
    struct spot from = pick_spot();
    struct spot to = pick_spot();
    enum vault_renaming how = model.choose(3);
    uint8_t replaced = *to.child;

    if (agree(if_movable(from, to, how),
              vault_rename(rig.vault, from.number, from.name, to.number, to.name, how)) &&
        *from.child != replaced) {
        *to.child = *from.child;
        *from.child = how == VAULT_EXCHANGE ? replaced : 0;
    }
}

static void release(void)
{
    unsigned inode = model.choose(MODEL_INODES);

    if (!model.inodes[inode].number)
        return;
    agree(VAULT_OK, vault_release(rig.vault, model.inodes[inode].number));
    if (model_names_of(inode) == 0)
        memset(&model.inodes[inode], 0, sizeof(model.inodes[inode]));
}

static void write_page(void)
{
    unsigned inode = pick(VAULT_FILE);
    unsigned at = model.choose(MODEL_PAGES);
    struct model_inode *file = &model.inodes[inode];
    struct model_page page = {model.choose(UINT16_MAX), VAULT_BLOCK_SIZE};
    uint8_t bytes[VAULT_BLOCK_SIZE];

    model_fill(bytes, page);
    if (page.pattern % 2)
        page.length = 1 + model.choose(VAULT_BLOCK_SIZE);
    if (!agree(if_file(inode),
               vault_write_page(rig.vault, file->number, model_index(at), bytes, page.length)))
        return;
    file->pages[at] = page;
    if (file->size < model_index(at) * VAULT_BLOCK_SIZE + page.length)
        file->size = model_index(at) * VAULT_BLOCK_SIZE + page.length;
}

static void read_page(void)
{
    const struct model_inode *file = &model.inodes[pick(VAULT_FILE)];
    unsigned at = model.choose(MODEL_PAGES);
    uint8_t expected[VAULT_BLOCK_SIZE];
    uint8_t bytes[VAULT_BLOCK_SIZE];

    model_fill(expected, file->pages[at]);
    if (agree((file->mode & VAULT_TYPE_MASK) == VAULT_FOLDER ? VAULT_IS_FOLDER : VAULT_OK,
              vault_read_page(rig.vault, file->number, model_index(at), bytes)))
        CHECK(model.allows_anything || memcmp(bytes, expected, sizeof(bytes)) == 0);
}

static void resize(void)
{
    unsigned inode = pick(VAULT_FILE);
    struct model_inode *file = &model.inodes[inode];
    uint64_t size = model_index(model.choose(MODEL_PAGES)) * VAULT_BLOCK_SIZE;

    size += model.choose(2) ? model.choose(VAULT_BLOCK_SIZE) : 0;
    if (!agree(if_file(inode), vault_resize(rig.vault, file->number, size)))
        return;
    file->size = size;
    for (unsigned at = 0; at < MODEL_PAGES; at++) {
        uint64_t start = model_index(at) * VAULT_BLOCK_SIZE;

        if (start + file->pages[at].length > size)
            file->pages[at].length = size > start ? size - start : 0;
    }
}

static void punch(void)
{
    unsigned inode = pick(VAULT_FILE);
    unsigned first = model.choose(MODEL_PAGES - 8);
    /* A fault may leave a longer one half done. */
    unsigned count = model.allows_faults ? 1 : model.choose(8);

    if (agree(if_file(inode), vault_punch(rig.vault, model.inodes[inode].number, model_index(first),
                                          model_index(first + count))))
        memset(model.inodes[inode].pages + first, 0, count * sizeof(struct model_page));
}

static void change(void)
{
    struct model_inode *inode = &model.inodes[pick(VAULT_FILE)];
    uint32_t user = model.choose(9);
    const struct vault_attributes wanted = {
        .mode = model.choose(UINT16_MAX), .user = user, .group = ~user};

    if (inode->number == VAULT_ROOT ||
        !agree(VAULT_OK, vault_change(rig.vault, inode->number, &wanted)))
        return;
    inode->mode = (inode->mode & VAULT_TYPE_MASK) | (wanted.mode & VAULT_MODE_MASK);
    inode->user = user;
}

void model_step(void)
{
    static void (*const steps[])(void) = {
        create,  create,     add_link,   remove_link, remove_link, move,   move,  release,
        release, write_page, write_page, write_page,  read_page,   resize, punch, change};

    steps[model.choose(sizeof(steps) / sizeof(steps[0]))]();
}
