/* Handles in concurrent threads, and the process-wide state that METIS touches. `make race` runs this too. */
#include "bicgqoi/matrix/graph.h"
#include "bicgqoi/matrix/matrix.h"
#include "common/status.h"
#include "gallery/gallery.h"
#include "support/solving.h"

#include <dgmesh_bicgqoi.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

/* The threads share the matrix and the mesh, as they may. Everything else is their own. */
typedef struct {
    const test_system *system;
    const dgmesh_problem *problem;
    const char *path;
    int kind, status;
    double result;
} job;

static int solve(job *work, bicgqoi_solver **solver, bicgqoi_precond **precond)
{
    bicgqoi_matrix *matrix = work->system->matrix;
    TRY(bicgqoi_solver_create(solver, matrix));
    if (work->kind == 0)
        TRY(bicgqoi_precond_lu(precond, matrix, 0));
    if (work->kind == 1)
        TRY(bicgqoi_precond_multilevel(precond, matrix, NULL));
    TRY(bicgqoi_solver_set_precond(*solver, *precond));
    TRY(bicgqoi_solver_set_threads(*solver, work->kind == 2 ? 4 : 2));
    TRY(bicgqoi_solve(*solver, work->system->b, work->system->c, NULL, NULL));
    work->result += bicgqoi_solver_goal(*solver) + 1e6 * bicgqoi_solver_goal_error(*solver);
    return STATUS_OK;
}

static int adapt(job *work, dgmesh_adapt **loop, dgmesh_mesh **mesh)
{
    static const dgmesh_method methods[] = {DGMESH_METHOD_ENERGY, DGMESH_METHOD_ASFEM, DGMESH_METHOD_DWR};
    dgmesh_bicgqoi *solver = NULL;
    TRY(dgmesh_adapt_create(loop, work->problem));
    TRY(dgmesh_bicgqoi_attach(*loop, &solver));
    TRY(dgmesh_adapt_set_method(*loop, methods[work->kind]));
    if (methods[work->kind] == DGMESH_METHOD_ENERGY) {
        TRY(dgmesh_bicgqoi_set_stop(solver, DGMESH_BICGQOI_STOP_GOLUB_MEURANT));
        TRY(dgmesh_bicgqoi_set_lambda(solver, DGMESH_BICGQOI_LAMBDA_ADAPTIVE));
    }
    if (methods[work->kind] == DGMESH_METHOD_DWR)
        TRY(dgmesh_adapt_set_refinement(*loop, DGMESH_REFINEMENT_ANISOTROPIC_HP));
    TRY(dgmesh_adapt_set_degree(*loop, 2));
    TRY(dgmesh_adapt_set_max_levels(*loop, 2));
    TRY(dgmesh_adapt_set_threads(*loop, 2));
    TRY(dgmesh_adapt_run(*loop));
    TRY(dgmesh_mesh_write(dgmesh_field_mesh(dgmesh_adapt_solution(*loop)), work->path));
    TRY(dgmesh_mesh_read(mesh, work->path));
    work->result += dgmesh_adapt_error_estimate(*loop) * dgmesh_mesh_cell_count(*mesh);
    return STATUS_OK;
}

static void *run_job(void *context)
{
    job *work = context;
    bicgqoi_solver *solver = NULL;
    bicgqoi_precond *precond = NULL;
    dgmesh_adapt *loop = NULL;
    dgmesh_mesh *mesh = NULL;
    work->result = 0;
    work->status = solve(work, &solver, &precond);
    if (work->status == STATUS_OK)
        work->status = adapt(work, &loop, &mesh);
    bicgqoi_solver_destroy(solver);
    bicgqoi_precond_destroy(precond);
    dgmesh_adapt_destroy(loop);
    dgmesh_mesh_destroy(mesh);
    return NULL;
}

/* Large enough for four subdomains. */
static test_system blocked_system(void)
{
    const triplets cells = stencil_triplets((stencil){14, 14, .speed = 1}, &(random_stream){1});
    const triplets entries = triplets_in_blocks(&cells, (const int[]){10}, 1, &(random_stream){2});
    test_system system = {.n = entries.n,
                          .matrix = triplets_matrix(&entries, 0),
                          .b = TEST_ARRAY(double, entries.n),
                          .c = TEST_ARRAY(double, entries.n)};
    smooth_sides(system.n, system.b, system.c);
    return system;
}

TEST(concurrent_handles_give_the_bits_that_they_give_alone)
{
    enum {
        KINDS = 3,
        THREADS = 2 * KINDS
    };
    const test_system system = blocked_system(), twin = blocked_system();
    gallery_case known;
    CHECK_OK(gallery_create("cross", &known));
    job jobs[THREADS];
    pthread_t threads[THREADS];
    for (int k = 0; k < THREADS; k++) {
        jobs[k] = (job){&system, known.problem, test_path(test_format("%d.msh", k)), .kind = k % KINDS};
        CHECK_OK(pthread_create(&threads[k], NULL, run_job, &jobs[k]));
    }
    for (int k = 0; k < THREADS; k++)
        CHECK_OK(pthread_join(threads[k], NULL));
    for (int kind = 0; kind < KINDS; kind++) {
        job alone = {&twin, known.problem, jobs[kind].path, .kind = kind};
        run_job(&alone);
        CHECK_OK(alone.status);
        for (int k = kind; k < THREADS; k += KINDS) {
            CHECK_EQUAL(jobs[k].status, STATUS_OK);
            CHECK_NEAR(jobs[k].result, alone.result, 0);
        }
    }
    gallery_release(&known);
    bicgqoi_matrix_destroy(system.matrix);
    bicgqoi_matrix_destroy(twin.matrix);
}

typedef struct {
    const graph *pattern;
    int32_t *order;
    int status;
} ordering_job;

static void *dissect(void *context)
{
    ordering_job *work = context;
    work->status = order_nested_dissection(work->pattern, work->order);
    return NULL;
}

TEST(concurrent_orderings_agree)
{
    const triplets entries = stencil_triplets((stencil){.nx = 100, .ny = 100}, &(random_stream){1});
    bicgqoi_matrix *matrix = triplets_matrix(&entries, BICGQOI_NO_BLOCKS);
    graph pattern = {0};
    CHECK_OK(graph_from_blocks(&pattern, &matrix->storage.view));
    ordering_job jobs[3];
    pthread_t threads[COUNT_OF(jobs)];
    for (int k = 0; k < COUNT_OF(jobs); k++) {
        jobs[k] = (ordering_job){.pattern = &pattern, .order = TEST_ARRAY(int32_t, entries.n)};
        CHECK_OK(pthread_create(&threads[k], NULL, dissect, &jobs[k]));
    }
    for (int k = 0; k < COUNT_OF(jobs); k++)
        CHECK_OK(pthread_join(threads[k], NULL));
    for (int k = 0; k < COUNT_OF(jobs); k++)
        CHECK(jobs[k].status == STATUS_OK &&
              memcmp(jobs[k].order, jobs[0].order, entries.n * sizeof(int32_t)) == 0);
    graph_release(&pattern);
    bicgqoi_matrix_destroy(matrix);
}

static void on_signal(int number, siginfo_t *information, void *context)
{
    (void)number, (void)information, (void)context;
}

/* NOLINTBEGIN(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp): the host's rand() is the subject. */
TEST(ordering_leaves_the_random_numbers_and_the_signal_handlers_of_the_host)
{
    const test_system system = grid_system(20, 1);
    const struct sigaction own = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART};
    struct sigaction before, after;
    srand(7);
    const int first = rand(), second = rand();
    srand(7);
    CHECK_EQUAL(rand(), first);
    CHECK_OK(sigaction(SIGTERM, &own, &before));
    bicgqoi_precond *exact = NULL;
    CHECK_OK(bicgqoi_precond_lu(&exact, system.matrix, 0));
    CHECK_OK(sigaction(SIGTERM, &before, &after));
    CHECK(after.sa_sigaction == on_signal);
    CHECK_EQUAL(after.sa_flags & (SA_SIGINFO | SA_RESTART | SA_NODEFER), own.sa_flags);
    CHECK_EQUAL(rand(), second);
    bicgqoi_precond_destroy(exact);
    bicgqoi_matrix_destroy(system.matrix);
}
/* NOLINTEND(cert-msc30-c,cert-msc32-c,cert-msc50-cpp,cert-msc51-cpp) */
