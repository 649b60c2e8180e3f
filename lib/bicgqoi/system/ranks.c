#include "bicgqoi/system/ranks.h"

#include "bicgqoi/core/operator.h"

#include <string.h>

void ranks_note(rank_group *ranks, int status)
{
    if (status == STATUS_OK || ranks->status != STATUS_OK)
        return;
    ranks->status = status;
    memcpy(ranks->message, message_get(), MESSAGE_CAPACITY);
}

/* Convergence has the lowest number, so any other reason overrides it. */
static bicgqoi_reason stronger(bicgqoi_reason first, bicgqoi_reason second)
{
    return first > second ? first : second;
}

int ranks_sum(rank_group *ranks, int32_t count, double *values)
{
    if (!ranks->sum)
        return ranks->status == STATUS_OK ? STATUS_OK : FAIL(ranks->status, "%s", ranks->message);
    double *statuses = values + count, *reasons = statuses + STATUS_SLOTS;
    memset(statuses, 0, RANK_SLOTS * sizeof *values);
    statuses[ranks->status] = reasons[ranks->proposed] = 1;
    ranks->proposed = BICGQOI_REASON_NONE;
    message_clear();
    TRY(callback_result(ranks->sum(ranks->context, count + RANK_SLOTS, values), "sum"));
    for (int status = 1; status < STATUS_SLOTS; status++) {
        if (statuses[status] > 0 && status == ranks->status)
            return FAIL(status, "%s", ranks->message);
        if (statuses[status] > 0)
            return FAIL(status, "another rank failed: %s", status_text(status));
    }
    for (int reason = 1; reason < REASON_SLOTS; reason++)
        if (reasons[reason] > 0)
            ranks->agreed = stronger(ranks->agreed, (bicgqoi_reason)reason);
    return STATUS_OK;
}

int ranks_agree(rank_group *ranks, int status)
{
    double slots[RANK_SLOTS];
    ranks_note(ranks, status);
    const int agreed = ranks_sum(ranks, 0, slots);
    return agreed != STATUS_OK ? agreed : status;
}

void ranks_propose(rank_group *ranks, bicgqoi_reason reason)
{
    bicgqoi_reason *target = ranks->sum ? &ranks->proposed : &ranks->agreed;
    *target = stronger(*target, reason);
}

bicgqoi_reason ranks_take_verdict(rank_group *ranks)
{
    const bicgqoi_reason verdict = ranks->agreed;
    ranks->agreed = BICGQOI_REASON_NONE;
    return verdict;
}
