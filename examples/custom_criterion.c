/*
 * A stopping criterion of the caller's own. The question is only whether the mean temperature of a plate
 * stays under a limit, so the solve ends as soon as the error estimate cannot change the answer.
 */
#include <bicgqoi.h>

#include <math.h>
#include <stdio.h>

enum {
    SIDE = 100,
    N = SIDE * SIDE
};

static bicgqoi_status is_decided(void *limit, bicgqoi_iteration *iteration, bicgqoi_reason *verdict)
{
    const double goal = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL);
    const double error = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL);
    if (error < fabs(goal - *(const double *)limit))
        *verdict = BICGQOI_REASON_CONVERGED;
    return BICGQOI_OK;
}

/* The five-point stencil. The arrays are static, so the matrix can borrow them. */
static bicgqoi_status make_plate(bicgqoi_matrix **matrix)
{
    static int64_t offsets[N + 1];
    static int32_t columns[5 * N];
    static double values[5 * N];
    int64_t count = 0;
    for (int32_t i = 0; i < N; i++) {
        const int32_t neighbours[] = {i - SIDE, i % SIDE > 0 ? i - 1 : -1, i,
                                      i % SIDE < SIDE - 1 ? i + 1 : -1, i + SIDE};
        for (int k = 0; k < 5; k++) {
            if (neighbours[k] < 0 || neighbours[k] >= N)
                continue;
            columns[count] = neighbours[k];
            values[count++] = neighbours[k] == i ? 4 : -1;
        }
        offsets[i + 1] = count;
    }
    return bicgqoi_matrix_from_csr(matrix, N, offsets, columns, values, BICGQOI_BORROW);
}

int main(void)
{
    static double heat[N], mean[N];
    for (int i = 0; i < N; i++) {
        heat[i] = 0.2;
        mean[i] = 1.0 / N;
    }

    double limit = 75;
    bicgqoi_matrix *matrix = NULL;
    bicgqoi_solver *solver = NULL;
    bicgqoi_stop *decided = NULL, *deadline = NULL, *either = NULL;
    const int failed =
        make_plate(&matrix) || bicgqoi_solver_create(&solver, matrix) ||
        bicgqoi_stop_create(&decided, is_decided, &limit, 0) || bicgqoi_stop_time_limit(&deadline, 60) ||
        bicgqoi_stop_any(&either, decided, deadline) || bicgqoi_solver_set_stop(solver, either) ||
        bicgqoi_solve(solver, heat, mean, NULL, NULL);
    const int converged = bicgqoi_solver_converged(solver);
    if (converged)
        printf("mean %.2f +- %.2f after %d iterations: %s the limit of %g\n", bicgqoi_solver_goal(solver),
               bicgqoi_solver_goal_error(solver), (int)bicgqoi_solver_iterations(solver),
               bicgqoi_solver_goal(solver) < limit ? "under" : "over", limit);
    else
        fprintf(stderr, "%s\n",
                failed ? bicgqoi_error_message() : bicgqoi_reason_text(bicgqoi_solver_reason(solver)));

    bicgqoi_stop_destroy(either);
    bicgqoi_stop_destroy(deadline);
    bicgqoi_stop_destroy(decided);
    bicgqoi_solver_destroy(solver);
    bicgqoi_matrix_destroy(matrix);
    return converged ? 0 : 1;
}
