#include "bicgqoi/system/system.h"

#include <math.h>

/* Weights as if A had been scaled symmetrically to a unit diagonal. */
static void weigh(working_system *system)
{
    const int32_t *order = system->split ? system->split->order[0] : NULL;
    double *diagonal = system->scratch[PRIMAL];
    matrix_diagonal(system->matrix, diagonal);
    const bool primal_is_solved = system->split && !system->for_cg;
    for (int32_t i = 0; i < system->space.n; i++) {
        const double weight = sqrt(system->typical_diagonal / fabs(diagonal[order ? order[i] : i]));
        system->weights[PRIMAL][i] = primal_is_solved ? 1 / weight : weight;
        system->weights[DUAL][i] = weight;
    }
}

void system_present(working_system *system, bicgqoi_precond *precond, bool for_cg, bool allow_split)
{
    system->precond = precond;
    system->split = allow_split && !system->kernel ? precond_split_form(precond, system->matrix) : NULL;
    system->for_cg = for_cg;
    system->identity = system->split ? !for_cg : precond_describe(precond).identity && !system->kernel;
    if (system->weighted)
        weigh(system);
}

void system_multiply_original(working_system *system, const double *const in[2], double *const out[2])
{
    if (system->matrix) {
        matrix_apply_pair(system->matrix, system->space.threads, in, out);
        return;
    }
    message_clear();
    ranks_note(&system->ranks,
               callback_result(operator_apply_pair(system->op, system->space.threads, in, out), "operator"));
}

/* The inputs of the sides that are worked on. */
#define ACTIVE(system, in)                                                                                   \
    ((const double *const[2]){(in)[PRIMAL], (system)->space.sides == 2 ? (in)[DUAL] : NULL})

static factor_operands operands(const working_system *system, const double *const in[2], double *const out[2])
{
    return (factor_operands){in, out, system->scratch, system->space.threads, system->for_cg};
}

static void copy_sides(const working_system *system, const double *const in[2], double *const out[2])
{
    for (int side = 0; side < 2; side++)
        if (in[side])
            vector_copy(system->space, in[side], out[side]);
}

void system_multiply(working_system *system, double *const in[2], double *const out[2])
{
    if (system->split)
        factors_split_product(system->split, operands(system, ACTIVE(system, in), out));
    else
        system_multiply_original(system, ACTIVE(system, in), out);
}

void system_project(working_system *system, const double *basis, int32_t count, double *v)
{
    for (int32_t k = 0; k < count; k++, basis += system->space.n) {
        double product[2 + RANK_SLOTS];
        vector_dot_accurately(system->space, basis, v, product);
        ranks_note(&system->ranks, ranks_sum(&system->ranks, 1, product));
        vector_combine(system->space, -product[0], basis, 1, v);
    }
}

static void project_sides(working_system *system, int sides, bool are_residuals, double *const v[2])
{
    for (int side = 0; system->kernel && side < sides; side++)
        system_project(system, system->kernel->basis[side != are_residuals], system->kernel->count, v[side]);
}

void system_project_solutions(working_system *system, double *const solutions[2])
{
    project_sides(system, 2, false, solutions);
}

void system_project_residuals(working_system *system, double *const residuals[2])
{
    project_sides(system, 2, true, residuals);
}

void system_precondition(working_system *system, double *const in[2], double *const out[2])
{
    const bicgqoi_precond *precond = system->precond;
    if (system->identity) {
        copy_sides(system, ACTIVE(system, in), out);
    } else if (system->split) {
        factors_apply_pivots(system->split, operands(system, ACTIVE(system, in), out));
    } else {
        project_sides(system, system->space.sides, true, in);
        message_clear();
        const int status =
            precond->kind->apply(precond->state, system->space.threads, ACTIVE(system, in), out);
        ranks_note(&system->ranks, callback_result(status, "preconditioner"));
        project_sides(system, system->space.sides, false, out);
    }
}

void system_enter(working_system *system, const double *const in[2], double *const out[2])
{
    if (system->split)
        factors_enter(system->split, operands(system, ACTIVE(system, in), out));
    else
        copy_sides(system, ACTIVE(system, in), out);
}

void system_leave(working_system *system, double *const in[2], double *const out[2])
{
    if (system->split)
        factors_leave(system->split, operands(system, ACTIVE(system, in), out));
    else
        copy_sides(system, ACTIVE(system, in), out);
}
