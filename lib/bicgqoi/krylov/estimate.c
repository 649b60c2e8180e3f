#include "bicgqoi/krylov/estimate.h"

#include "common/memory.h"

#include <math.h>

void evidence_restart(goal_evidence *evidence, int64_t earlier)
{
    evidence->count = 0;
    evidence->earlier = earlier;
    evidence->amplification = 0;
}

int evidence_add(goal_evidence *evidence, goal_sample sample)
{
    TRY(RESERVE(evidence->samples, evidence->capacity, evidence->count + 1));
    if (evidence->count > 0)
        evidence->amplification = fmax(evidence->amplification,
                                       fabs(sample.increment) / evidence->samples[evidence->count - 1].size);
    evidence->amplification = fmax(evidence->amplification, sample.overlap / sample.size);
    evidence->samples[evidence->count++] = sample;
    return STATUS_OK;
}

double evidence_error(const goal_evidence *evidence)
{
    const int64_t age = evidence->count - 1;
    if (age < 1)
        return INFINITY;
    const goal_sample *s = evidence->samples;
    const int64_t w = (int64_t)fmax(5, 0.15 * (double)(age + evidence->earlier));
    double fast = s[age].size < 1e-8 * s[0].size && age < 10 ? 1e3 * evidence->amplification * s[age].size
                                                             : (double)INFINITY;
    if (age < w)
        return fast;
    double g = 0, lo = 0, hi = 0, least = s[age].size;
    for (int64_t k = age; k > age - w; k--) {
        g += s[k].increment;
        lo = fmin(lo, g);
        hi = fmax(hi, g);
        least = fmin(least, s[k - 1].size);
    }
    return fmin(fast, fmax((hi - lo) / 0.3, s[0].overlap * (least / s[0].size)));
}
