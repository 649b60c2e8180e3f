/* A user's program, in C99 and C++11 at once: -div grad u = 2 with u = x (1 - x), whose mean is 1/6. */
#include <dgmesh_bicgqoi.h>

#include <stdio.h>

int main(void)
{
    const double low[] = {0, 0}, high[] = {1, 1};
    const int32_t divisions[] = {4, 4};
    dgmesh_mesh *mesh = NULL;
    dgmesh_problem *problem = NULL;
    dgmesh_adapt *adapt = NULL;
    if (dgmesh_mesh_box(&mesh, 2, low, high, divisions) || dgmesh_problem_create(&problem, mesh) ||
        dgmesh_problem_set_value(problem, DGMESH_DIFFUSION, NULL, 1) ||
        dgmesh_problem_set_value(problem, DGMESH_SOURCE, NULL, 2) ||
        dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "xmin", 0) ||
        dgmesh_problem_set_value(problem, DGMESH_DIRICHLET, "xmax", 0) ||
        dgmesh_problem_set_goal(problem, DGMESH_GOAL_MEAN, NULL) || dgmesh_adapt_create(&adapt, problem) ||
        dgmesh_bicgqoi_attach(adapt, NULL) || dgmesh_adapt_run(adapt))
        fprintf(stderr, "%s\n", dgmesh_error_message());

    const double error = dgmesh_adapt_goal(adapt) - 1.0 / 6;
    printf("libdgmesh %s and libbicgqoi %s: error %.1e\n", dgmesh_version(), bicgqoi_version(), error);
    dgmesh_adapt_destroy(adapt);
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    return error > -1e-6 && error < 1e-6 ? 0 : 1;
}
