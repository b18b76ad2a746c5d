/* SPDX-License-Identifier: BSD-2-Clause */
#include "tests/vault/model.h"

struct model model;
static uint64_t random_state;

uint32_t model_random(uint32_t bound)
{
    random_state = random_state * 6364136223846793005 + 1442695040888963407;
    return (uint32_t)(random_state >> 33) % bound;
}

void model_start(uint64_t seed)
{
    random_state = seed;
    model = (struct model){.choose = model_random};
    model.inodes[MODEL_ROOT] = (struct model_inode){.number = VAULT_ROOT, .mode = VAULT_FOLDER};
}

const char *model_name(unsigned name)
{
    /* Around the lengths at which a name takes one more item. */
    static const uint8_t lengths[MODEL_NAMES] = {1, 2, 3, 9, 20, 54, 55, 118, 119, 246, 247, 255};
    static char names[MODEL_NAMES][VAULT_NAME_MAX + 1];

    return memset(names[name], (int)('a' + name), lengths[name]);
}

uint64_t model_index(unsigned page)
{
    return page < MODEL_PAGES - 8 ? page : (uint64_t)page << 44;
}

void model_fill(uint8_t bytes[VAULT_BLOCK_SIZE], struct model_page page)
{
    memset(bytes, 0, VAULT_BLOCK_SIZE);
    memset(bytes, page.pattern % 255 + 1, page.length);
    if (page.length > 0)
        bytes[0] = (uint8_t)(page.pattern >> 8 | 1);
}

unsigned model_names_of(unsigned inode)
{
    unsigned names = inode == MODEL_ROOT;

    for (unsigned folder = 1; folder < MODEL_INODES; folder++)
        for (unsigned name = 0; model.inodes[folder].mode >> 12 == 4 && name < MODEL_NAMES; name++)
            names += model.inodes[folder].children[name] == inode;
    return names;
}

void model_reopen(void)
{
    for (unsigned i = 1; i < MODEL_INODES; i++)
        if (model.inodes[i].number && model_names_of(i) == 0)
            memset(&model.inodes[i], 0, sizeof(model.inodes[i]));
}
