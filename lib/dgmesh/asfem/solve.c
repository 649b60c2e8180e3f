/* The two saddle points of a level, solved together from the previous level's solutions. */
#include "dgmesh/asfem/state.h"

#include "common/memory.h"
#include "dgmesh/adapt/dwr_method.h"
#include "dgmesh/asfem/saddle.h"
#include "dgmesh/assemble/embed.h"
#include "dgmesh/assemble/mean.h"
#include "dgmesh/estimate/algebraic.h"

#include <math.h>

static int assemble(const dgmesh_adapt *adapt, asfem_state *state)
{
    asfem_systems *s = &state->systems;
    dg_form form = adapt_form(adapt, state->dg.space);
    form.norm = &state->norm;
    TRY(assemble_system(&form, &s->gram));
    const solved_level dg = dwr_solved_level(&state->dg);
    const saddle_parts parts = {&form, dg.system, &s->gram.matrix, &state->trial};
    TRY(saddle_assemble(&parts, &s->saddle, &s->schur));
    TRY(saddle_restrict_goal(&parts, dg.goal, &s->goal));
    TRY(embed_continuous_linears(&s->gram_linears, state->dg.space));
    TRY(conforming_embed_linears(&state->trial, &s->schur_linears));
    s->gram_view = (dgmesh_system){.matrix = &s->gram.matrix,
                                   .is_symmetric = true,
                                   .prolongations = &s->gram_linears,
                                   .prolongation_count = s->gram_linears.column_count < state->dg.space->size,
                                   .adapt = adapt};
    s->schur_view = (dgmesh_system){.matrix = &s->schur,
                                    .is_symmetric = true,
                                    .prolongations = &s->schur_linears,
                                    .prolongation_count = state->trial.shapes.degree > 1,
                                    .adapt = adapt};
    return STATUS_OK;
}

static int transfer_pair(const dgmesh_adapt *adapt, const adapt_level *level, dgmesh_field *const sources[2],
                         dg_space *space, dgmesh_field **primal, dgmesh_field **dual)
{
    dgmesh_field *targets[2] = {NULL, NULL};
    const int status = level_transfer(adapt, level, 2, sources, space, targets);
    *primal = targets[0];
    *dual = targets[1];
    return status;
}

static int transfer(const dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    asfem_state *state = level->method_state;
    const asfem_state *old = previous ? previous->method_state : NULL;
    dgmesh_field *const tests[2] = {old ? old->residual : NULL, old ? previous->adjoint : NULL};
    dgmesh_field *const trials[2] = {old ? previous->solution : NULL, old ? old->multiplier : NULL};
    TRY(transfer_pair(adapt, level, tests, state->dg.space, &state->residual, &level->adjoint));
    return transfer_pair(adapt, level, trials, level->space, &level->solution, &state->multiplier);
}

static int pack(const conforming_space *space, const dgmesh_field *test, const dgmesh_field *trial,
                double **vector)
{
    TRY(ALLOCATE_ALIGNED(*vector, (int64_t)test->space->size + space->size));
    memcpy(*vector, test->coefficients, sizeof(double) * test->space->size);
    return conforming_from_field(space, trial, *vector + test->space->size);
}

static void unpack(const conforming_space *space, const double *vector, dgmesh_field *test,
                   dgmesh_field *trial)
{
    memcpy(test->coefficients, vector, sizeof(double) * test->space->size);
    conforming_to_field(space, vector + test->space->size, trial);
}

/* The goal is c'x + y'(b - A x), whose error is the product of those of x and y. */
static void record_goal(const asfem_systems *s, double solver_error, double *figures)
{
    long double goal = s->goal.constant, primal_gap = 0, dual_gap = 0; /* their terms cancel */
    for (int32_t row = 0; row < s->saddle.matrix.block_row_count; row++) {
        algebraic_share share;
        algebraic_share_of_cell(&s->saddle, &s->goal, row, s->x, s->y, &share);
        goal += (long double)share.functional + share.residual;
        primal_gap += share.residual;
        dual_gap += share.dual_gap;
    }
    figures[DGMESH_FIGURE_GOAL] = (double)goal;
    figures[DGMESH_FIGURE_ETA_A] = (double)primal_gap;
    figures[DGMESH_FIGURE_ETA_A_DUAL] = (double)dual_gap;
    figures[DGMESH_FIGURE_ALGEBRAIC_ERROR] =
        solver_error > 0 ? solver_error : (double)fmaxl(fabsl(primal_gap), fabsl(dual_gap));
}

int asfem_solve_saddle_point(const dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level)
{
    asfem_state *state = level->method_state;
    asfem_systems *s = &state->systems;
    TRY(assemble(adapt, state));
    TRY(transfer(adapt, previous, level));
    if (problem_has_mean(adapt->problem)) {
        mean_pin_field(dwr_solved_level(&state->dg).system, level->solution);
        mean_pin_field(dwr_solved_level(&state->dg).system, level->adjoint);
    }
    TRY(pack(&state->trial, state->residual, level->solution, &s->x));
    TRY(pack(&state->trial, level->adjoint, state->multiplier, &s->y));

    dgmesh_system view = {.matrix = &s->saddle.matrix,
                          .is_symmetric = true,
                          .rhs = s->saddle.rhs,
                          .goal = s->goal.vector,
                          .primal = s->x,
                          .dual = s->y,
                          .accuracy = level->record.accuracy,
                          .method = &ASFEM_METHOD,
                          .method_state = state};
    TRY(system_solve(adapt, &view, &level->record));
    unpack(&state->trial, s->x, state->residual, level->solution);
    unpack(&state->trial, s->y, level->adjoint, state->multiplier);
    record_goal(s, view.algebraic_error, level->record.figures);
    dg_system_release(&s->saddle);
    return STATUS_OK;
}

void asfem_systems_release(asfem_systems *systems)
{
    system_release(&systems->gram_view);
    system_release(&systems->schur_view);
    dg_system_release(&systems->gram);
    dg_system_release(&systems->saddle);
    discrete_goal_release(&systems->goal);
    matrix_release(&systems->schur);
    matrix_release(&systems->gram_linears);
    matrix_release(&systems->schur_linears);
    free(systems->x);
    free(systems->y);
    *systems = (asfem_systems){0};
}
