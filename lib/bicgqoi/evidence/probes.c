#include "bicgqoi/evidence/probes.h"

#include "bicgqoi/evidence/scaling.h"
#include "bicgqoi/system/random.h"
#include "common/memory.h"

#include <string.h>

/* (sqrt(2 / pi) t)^2 for this t. */
static const double threshold = 1.25e-3;
const double probes_failure_probability = 9.95e-7;

/* A direction escapes both probes at this accuracy once in 15,000 times. */
static const double estimate_defect = 1e-2;

/* Both samples are below a tenth of their deviations once in 150 times, and Cauchy-Schwarz is seldom sharp.
 */
static const double estimate_margin = 10;

double probes_reduction(double unknowns)
{
    return unknowns / (estimate_defect * estimate_defect);
}

static uint64_t mix_vector(uint64_t key, int32_t n, const double *v)
{
    for (int32_t i = 0; i < n; i++) {
        uint64_t bits = 0;
        memcpy(&bits, v + i, sizeof bits);
        key = random_mix(key, bits);
    }
    return key;
}

/* Ranks must not draw the same numbers, unless neither the data nor the operator can tell them apart. */
static uint64_t key_of_rank(random_probes *probes, working_system *system, uint64_t key,
                            const right_sides *data)
{
    const int32_t n = system->space.n;
    key = mix_vector(mix_vector(key, n, data->vector[PRIMAL]), n, data->vector[DUAL]);
    for (int32_t i = 0; i < n; i++)
        probes->rhs[PRIMAL][i] = random_uniform(key, i);
    system_multiply_original(system, (const double *const[2]){probes->rhs[PRIMAL], probes->rhs[PRIMAL]},
                             probes->solution);
    return mix_vector(key, n, probes->solution[PRIMAL]);
}

static int draw(random_probes *probes, working_system *system, uint64_t seed, const right_sides *data)
{
    const int32_t n = system->space.n;
    for (int64_t side = 0; side < 2; side++) {
        probes->scale[side] = probes->memory + side * n;
        probes->rhs[side] = probes->memory + (2 + side) * n;
        probes->solution[side] = probes->memory + (4 + side) * n;
    }
    const uint64_t key = system->ranks.sum ? key_of_rank(probes, system, seed, data) : random_mix(seed, 0);
    TRY(scaling_find(
        system, random_mix(key, 2), probes->scale,
        (double *const[4]){probes->rhs[0], probes->rhs[1], probes->solution[0], probes->solution[1]}));
    for (int side = 0; side < 2; side++) {
        const uint64_t own_key = random_mix(key, (uint64_t)side);
        for (int32_t i = 0; i < n; i++)
            probes->rhs[side][i] = random_normal(own_key, i) / probes->scale[side][i];
        vector_clear(system->space, probes->solution[side]);
    }
    system_project_residuals(system, probes->rhs);
    return ranks_agree(&system->ranks, STATUS_OK);
}

int probes_prepare(random_probes *probes, working_system *system, uint64_t seed, const right_sides *data)
{
    if (probes->memory)
        return STATUS_OK;
    int status = ranks_agree(&system->ranks, ALLOCATE(probes->memory, 6 * (int64_t)system->space.n));
    if (status == STATUS_OK && probes->memory)
        status = draw(probes, system, seed, data);
    if (status != STATUS_OK) {
        free(probes->memory);
        *probes = (random_probes){0};
    }
    return status;
}

int probes_weigh(const random_probes *probes, const iterate_pair *at, working_system *system,
                 probe_figures sides[2])
{
    double norms[2], doubts[2] = {0, 0}, samples[4 + RANK_SLOTS];
    TRY(scaled_norms(system, probes->scale, at->residual, norms));
    if (at->uncertainty[PRIMAL])
        TRY(scaled_norms(system, probes->scale, at->uncertainty, doubts));
    for (int side = 0; side < 2; side++)
        vector_dot_accurately(system->space, at->residual[side], probes->solution[!side], samples + 2 * side);
    TRY(ranks_sum(&system->ranks, 4, samples));
    for (int side = 0; side < 2; side++)
        sides[side] = (probe_figures){norms[side], norms[side] + doubts[side], fabs(samples[2 * side])};
    return STATUS_OK;
}

int probes_measure(random_probes *probes, const iterate_pair *at, working_system *system,
                   probe_accuracy wanted, double shortfall[2])
{
    probe_figures own[2];
    TRY(probes_weigh(probes, at, system, own));
    const double defects[2] = {own[PRIMAL].bound, own[DUAL].bound};
    double norms[2];
    for (int side = 0; side < 2; side++)
        shortfall[side] = defects[side] / (wanted == PROBES_FOR_BOUND ? threshold / 2 : estimate_defect);
    probes->accuracy = shortfall[PRIMAL] <= 1 && shortfall[DUAL] <= 1 ? wanted : PROBES_UNSOLVED;
    if (probes->accuracy != PROBES_FOR_BOUND)
        return STATUS_OK;
    for (int side = 0; side < 2; side++)
        for (int32_t i = 0; i < system->space.n; i++)
            system->scratch[side][i] = at->solution[side][i] / probes->scale[!side][i];
    TRY(scaled_norms(system, (double *const[2]){NULL, NULL}, system->scratch, norms));
    probes->inverse_norm =
        fmax(norms[PRIMAL] / (threshold - defects[PRIMAL]), norms[DUAL] / (threshold - defects[DUAL]));
    return STATUS_OK;
}

double probes_estimate(probe_figures primal, probe_figures dual)
{
    return estimate_margin * fmax(dual.sample * primal.norm, primal.sample * dual.norm);
}

double probes_bound(const random_probes *probes, probe_figures primal, probe_figures dual)
{
    return probes->accuracy == PROBES_FOR_BOUND ? probes->inverse_norm * primal.bound * dual.bound : HUGE_VAL;
}
