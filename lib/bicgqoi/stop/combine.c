/* Limits, and criteria made of two others. */
#include "bicgqoi/stop/stop.h"

#include <inttypes.h>
#include <stdlib.h>

static bicgqoi_status judge_iterations(void *limit, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    if (bicgqoi_iteration_number(iteration) >= *(const int64_t *)limit)
        *verdict = BICGQOI_REASON_ITERATION_LIMIT;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_iteration_limit(bicgqoi_stop **stop, int64_t iterations)
{
    REQUIRE(iterations >= 0, "the iteration limit is %" PRId64 "; it must not be negative", iterations);
    return stop_create_built_in(stop, judge_iterations, &iterations, sizeof iterations, 0);
}

static bicgqoi_status judge_time(void *limit, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    if (bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_SECONDS, BICGQOI_PRIMAL) >= *(const double *)limit)
        *verdict = BICGQOI_REASON_TIME_LIMIT;
    return BICGQOI_OK;
}

bicgqoi_status bicgqoi_stop_time_limit(bicgqoi_stop **stop, double seconds)
{
    REQUIRE(seconds >= 0, "the time limit is %g; it must not be negative", seconds);
    TRY(stop_create_built_in(stop, judge_time, &seconds, sizeof seconds, 0));
    (*stop)->seconds = (*stop)->context;
    return BICGQOI_OK;
}

typedef struct {
    bicgqoi_stop *parts[2];
} stop_pair;

static bicgqoi_status judge_any(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    const stop_pair *pair = context;
    bicgqoi_reason first = BICGQOI_REASON_NONE, second = BICGQOI_REASON_NONE;
    TRY(stop_judge(pair->parts[0], iteration, &first));
    TRY(stop_judge(pair->parts[1], iteration, &second));
    *verdict = first == BICGQOI_REASON_NONE || second == BICGQOI_REASON_CONVERGED ? second : first;
    return BICGQOI_OK;
}

/* A criterion that rounding holds back has done all that it can, so it does not keep the other waiting. */
static bool is_done(bicgqoi_reason verdict)
{
    return verdict == BICGQOI_REASON_CONVERGED || verdict == BICGQOI_REASON_ROUNDING;
}

static bicgqoi_status judge_all(void *context, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    const stop_pair *pair = context;
    bicgqoi_reason first = BICGQOI_REASON_NONE, second = BICGQOI_REASON_NONE;
    TRY(stop_judge(pair->parts[0], iteration, &first));
    if (is_done(first) || !(stop_traits(pair->parts[1]) & BICGQOI_STOP_STATELESS))
        TRY(stop_judge(pair->parts[1], iteration, &second));
    if (is_done(first) && is_done(second))
        *verdict = first == second ? first : BICGQOI_REASON_ROUNDING;
    else if (first != BICGQOI_REASON_NONE && !is_done(first))
        *verdict = first;
    else if (!is_done(second))
        *verdict = second;
    return BICGQOI_OK;
}

static void release_pair(void *context)
{
    stop_pair *pair = context;
    bicgqoi_stop_destroy(pair->parts[0]);
    bicgqoi_stop_destroy(pair->parts[1]);
    free(pair);
}

static int create_pair(bicgqoi_stop **stop, bicgqoi_stop_callback judge, bicgqoi_stop *first,
                       bicgqoi_stop *second)
{
    REQUIRE(first && second, "a criterion to be combined is NULL");
    const stop_pair pair = {{first, second}};
    TRY(stop_create_built_in(stop, judge, &pair, sizeof pair, 0));
    (*stop)->parts = ((stop_pair *)(*stop)->context)->parts;
    (*stop)->release = release_pair;
    stop_retain(first);
    stop_retain(second);
    return STATUS_OK;
}

bicgqoi_status bicgqoi_stop_any(bicgqoi_stop **stop, bicgqoi_stop *first, bicgqoi_stop *second)
{
    return create_pair(stop, judge_any, first, second);
}

bicgqoi_status bicgqoi_stop_all(bicgqoi_stop **stop, bicgqoi_stop *first, bicgqoi_stop *second)
{
    return create_pair(stop, judge_all, first, second);
}
