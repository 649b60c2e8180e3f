#include "bridge/exact.h"

#include "common/status.h"

#include <string.h>

enum {
    MODEST_BYTES_PER_ENTRY = 300,
    MANY_ITERATIONS = 50
};

static const int64_t MAX_LU_BYTES = INT64_C(4) << 30;

static int lu_within(int64_t bytes, bicgqoi_matrix *matrix, bicgqoi_precond **precond)
{
    const int status = bicgqoi_precond_lu(precond, matrix, bytes < MAX_LU_BYTES ? bytes : MAX_LU_BYTES);
    return status == BICGQOI_ERROR_LIMIT ? STATUS_OK : status;
}

int bridge_modest_lu(bicgqoi_matrix *matrix, bicgqoi_precond **precond)
{
    return lu_within(MODEST_BYTES_PER_ENTRY * bicgqoi_matrix_entry_count(matrix), matrix, precond);
}

int bridge_any_lu(bicgqoi_matrix *matrix, bicgqoi_precond **precond)
{
    return lu_within(MAX_LU_BYTES, matrix, precond);
}

int bridge_repeat_lu(const dgmesh_bicgqoi *options, const dgmesh_system *system, bicgqoi_matrix *matrix,
                     bicgqoi_precond **precond)
{
    const double seconds = options->lu_seconds_per_entry * (double)bicgqoi_matrix_entry_count(matrix);
    if (seconds == 0 || seconds > dgmesh_system_seconds_left(system))
        return STATUS_OK;
    const int status = bridge_modest_lu(matrix, precond);
    /* The solver knows other ways. */
    return status == BICGQOI_ERROR_SINGULAR ? STATUS_OK : status;
}

void bridge_remember_lu(dgmesh_bicgqoi *options, const bicgqoi_matrix *matrix, const bicgqoi_solver *solver,
                        double seconds)
{
    const bicgqoi_precond *used = bicgqoi_solver_precond(solver);
    const bool was_needed =
        options->lu_seconds_per_entry > 0 || bicgqoi_solver_iterations(solver) > MANY_ITERATIONS;
    options->lu_seconds_per_entry = used && was_needed && strcmp(bicgqoi_precond_name(used), "lu") == 0
                                        ? seconds / (double)bicgqoi_matrix_entry_count(matrix)
                                        : 0;
}
