/* SPDX-License-Identifier: BSD-2-Clause */
#include "runtime/tasks/news.h"

#include "runtime/tasks/signal.h"
#include "runtime/tasks/wait.h"

#define EACH_BIT(bit, word)                                                                        \
    for (uint64_t bit##_left = (word), bit; bit##_left && (bit = lowest_bit(bit##_left), true);    \
         bit##_left &= bit##_left - 1)

struct tree slot_listeners;

static uint64_t take_word(uint64_t *shared)
{
    return read_once(*shared) ? __atomic_exchange_n(shared, 0, __ATOMIC_SEQ_CST) : 0;
}

static void wake_slots(size_t word)
{
    EACH_BIT (bit, take_word(&board->stirred[word])) {
        struct slot_listener *listener =
            CONTAINER(tree_find(&slot_listeners, 64 * word + bit), struct slot_listener, branch);

        if (listener)
            wait_queue_wake(&listener->queue, ANY_EVENT);
    }
}

static void pass_on(uint64_t *shared, bool to_group)
{
    EACH_BIT (bit, take_word(shared) & HOST_SIGNALS) {
        struct process *first = process_find(FIRST_PROCESS_ID);
        struct signal_details details = {.signal = (int)bit + 1,
                                         .code = to_group ? SI_KERNEL : SI_USER};

        if (!to_group)
            details.sender = (struct signal_sender){FIRST_PARENT_ID, first->has.user.real};
        PROCESS_EACH (process)
            if (process == first || (to_group && process->has.group_id == first->has.group_id))
                signal_send(process, NULL, &details);
    }
}

void news_take(void)
{
    if (__atomic_exchange_n(&host->attention, 0, __ATOMIC_SEQ_CST)) {
        host_last_topic = NULL;
        for (size_t i = 0; i < COUNT_OF(board->stirred_words); i++)
            EACH_BIT (word, take_word(&board->stirred_words[i]))
                wake_slots(64 * i + word);
        pass_on(&board->arrived_signals, false);
        pass_on(&board->terminal_signals, true);
        timers_forget_alarm();
    }
    timers_fire();
}
