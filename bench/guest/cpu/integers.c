/* SPDX-License-Identifier: BSD-2-Clause */
#include <string.h>

#include "bench/guest/cpu/workloads.h"
#include "bench/guest/measure.h"

bool primes_count(void)
{
    static bool composite[2000000];
    size_t count = 0;

    memset(composite, 0, sizeof(composite));
    for (size_t number = 2; number < COUNT_OF(composite); number++) {
        if (composite[number])
            continue;
        count++;
        for (size_t multiple = number * number; multiple < COUNT_OF(composite); multiple += number)
            composite[multiple] = true;
    }
    return count == 148933;
}

struct account {
    struct account *next;
    char name[32];
    long balance;
};

static struct account *find(struct account *account, const char *name)
{
    while (strcmp(account->name, name) != 0)
        account = account->next;
    return account;
}

/* Dhrystone's mix of records, pointers, short strings and small sums: a ring of accounts. */
bool records_update(void)
{
    static struct account accounts[16];
    struct account *payer = accounts;
    uint64_t state = 1;
    long expected[COUNT_OF(accounts)] = {0};

    for (size_t i = 0; i < COUNT_OF(accounts); i++) {
        accounts[i] = (struct account){.next = &accounts[(i + 1) % COUNT_OF(accounts)]};
        snprintf(accounts[i].name, sizeof(accounts[i].name), "account number %zu", i);
    }
    for (long transfer = 0; transfer < 50000; transfer++) {
        size_t index = next_random(&state) % COUNT_OF(accounts);
        struct account order = accounts[index];
        struct account *payee = find(payer, order.name);

        payer->balance -= transfer % 97;
        expected[payer - accounts] -= transfer % 97;
        payee->balance += transfer % 97;
        expected[index] += transfer % 97;
        payer = payee->next;
    }
    for (size_t i = 0; i < COUNT_OF(accounts); i++)
        if (accounts[i].balance != expected[i])
            return false;
    return true;
}
