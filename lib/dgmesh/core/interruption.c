#include "dgmesh/core/interruption.h"

#include "common/clock.h"
#include "common/status.h"

#include <math.h>

double interruption_seconds_left(const interruption *source)
{
    if (!source)
        return INFINITY;
    const double end = atomic_load(&source->is_requested) ? source->immune_until
                                                          : fmax(source->deadline, source->immune_until);
    return isinf(end) ? end : fmax(0, end - clock_seconds());
}

int interruption_check(const interruption *source)
{
    return interruption_seconds_left(source) > 0 ? STATUS_OK : FAIL(STATUS_LIMIT, "the level was given up");
}
