#include "dgmesh/adapt/many_goals.h"

#include "common/memory.h"

typedef struct {
    int count;
    dgmesh_system *systems, joint;
    double *goals, *duals, *errors, *primal;
} joint_solve;

/* A power of two, so that scaling and unscaling change no digit. */
static double scale_of(const joint_solve *j, int k)
{
    const double ratio = j->systems[0].accuracy / fmax(j->systems[k].accuracy, 1e-300);
    return ldexp(1, (int)ceil(log2(fmin(fmax(ratio, 1e-100), 1e100))));
}

static void copy_scaled(int64_t size, double scale, const double *from, double *to)
{
    for (int64_t i = 0; i < size; i++)
        to[i] = scale * from[i];
}

/* c'x + y'(b - A x) at the shared x, less that at `own`. */
static double change_of_goal(const dgmesh_system *system, const double *shared, const double *own)
{
    const dgmesh_matrix *matrix = system->matrix;
    const int32_t *starts = matrix->block_starts;
    const double *value = matrix->values;
    double change = 0;
    for (int32_t i = 0; i < matrix->row_count; i++)
        change += system->goal[i] * (shared[i] - own[i]);
    for (int32_t row = 0; row < matrix->block_row_count; row++)
        for (int64_t k = matrix->offsets[row]; k < matrix->offsets[row + 1]; k++)
            for (int32_t j = starts[matrix->columns[k]]; j < starts[matrix->columns[k] + 1]; j++)
                for (int32_t i = starts[row]; i < starts[row + 1]; i++)
                    change -= system->dual[i] * *value++ * (shared[j] - own[j]);
    return change;
}

/* For a solver that knows of one goal only. It may move x, which the goals before have been judged with. */
static int solve_alone(const dgmesh_adapt *adapt, joint_solve *j, dgmesh_system *system, level_record *record)
{
    const int64_t size = system->matrix->row_count;
    if (!j->primal)
        TRY(ALLOCATE_ALIGNED(j->primal, size));
    dgmesh_system *joint = &j->joint;
    joint->further_goals = 0;
    joint->primal = memcpy(j->primal, system->primal, sizeof(double) * size);
    joint->goal = system->goal;
    joint->dual = system->dual;
    joint->accuracy = system->accuracy;
    joint->tolerance = system->tolerance;
    joint->method_state = system->method_state;
    TRY(system_call_solver(adapt, joint, record));
    system->algebraic_error = joint->algebraic_error;
    if (joint->algebraic_error > 0)
        system->algebraic_error += fabs(change_of_goal(system, system->primal, j->primal));
    return STATUS_OK;
}

static int solve_jointly(const dgmesh_adapt *adapt, joint_solve *j, level_record *record)
{
    const int64_t size = j->joint.matrix->row_count;
    TRY(ALLOCATE_ALIGNED(j->goals, j->count * size));
    TRY(ALLOCATE_ALIGNED(j->duals, j->count * size));
    TRY(ALLOCATE(j->errors, j->count));
    for (int k = 0; k < j->count; k++) {
        copy_scaled(size, k > 0 ? scale_of(j, k) : 1, j->systems[k].goal, j->goals + k * size);
        copy_scaled(size, k > 0 ? scale_of(j, k) : 1, j->systems[k].dual, j->duals + k * size);
        j->errors[k] = -1;
    }
    j->joint.goal = j->goals;
    j->joint.dual = j->duals;
    j->joint.further_goals = j->count - 1;
    j->joint.further_errors = j->errors + 1;
    TRY(system_call_solver(adapt, &j->joint, record));
    j->errors[0] = j->joint.algebraic_error;
    for (int k = 0; k < j->count; k++) {
        const double scale = k > 0 ? 1 / scale_of(j, k) : 1;
        copy_scaled(size, scale, j->duals + k * size, j->systems[k].dual);
        j->systems[k].algebraic_error = scale * j->errors[k];
        if (j->errors[k] < 0)
            TRY(solve_alone(adapt, j, &j->systems[k], record));
    }
    return STATUS_OK;
}

int systems_solve(const dgmesh_adapt *adapt, int count, dgmesh_system *systems, level_record *record)
{
    if (count == 1)
        return system_solve(adapt, systems, record);
    joint_solve j = {.count = count, .systems = systems, .joint = systems[0]};
    const int status = solve_jointly(adapt, &j, record);
    system_release(&j.joint);
    free(j.goals);
    free(j.duals);
    free(j.errors);
    free(j.primal);
    return status;
}
