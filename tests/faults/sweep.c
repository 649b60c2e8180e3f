#include "faults/sweep.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>

static struct {
    atomic_int_least64_t calls, live;
    int64_t first_failure, last_failure; /* Counting from 1; 0 for none. */
    bool repeated;
} heap;

static bool is_refused(void)
{
    const int64_t call = ++heap.calls;
    if (call < heap.first_failure || call > heap.last_failure)
        return false;
    errno = ENOMEM;
    return true;
}

static void *counted(void *block)
{
    heap.live += block != NULL;
    return block;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker chooses these names. */
void *__real_malloc(size_t size), *__wrap_malloc(size_t size);
void *__real_calloc(size_t count, size_t size), *__wrap_calloc(size_t count, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size),
    *__wrap_aligned_alloc(size_t alignment, size_t size);
void *__real_realloc(void *block, size_t size), *__wrap_realloc(void *block, size_t size);
void __real_free(void *block), __wrap_free(void *block);

void *__wrap_malloc(size_t size)
{
    return is_refused() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return is_refused() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return is_refused() ? NULL : counted(__real_aligned_alloc(alignment, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    if (!block)
        return __wrap_malloc(size);
    return is_refused() ? NULL : __real_realloc(block, size);
}

void __wrap_free(void *block)
{
    heap.live -= block != NULL;
    __real_free(block);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

static bool reports_memory(int status)
{
    return status == STATUS_MEMORY && strstr(message_get(), "out of memory");
}

bool deserves_repeat(int status)
{
    if (heap.repeated || heap.first_failure != heap.last_failure || !reports_memory(status))
        return false;
    heap.repeated = true;
    return true;
}

static void destroy_all(handles *made)
{
    for (int k = 0; k < COUNT_OF(made->matrices); k++)
        bicgqoi_matrix_destroy(made->matrices[k]);
    for (int k = 0; k < COUNT_OF(made->preconds); k++)
        bicgqoi_precond_destroy(made->preconds[k]);
    for (int k = 0; k < COUNT_OF(made->stops); k++)
        bicgqoi_stop_destroy(made->stops[k]);
    for (int k = 0; k < COUNT_OF(made->meshes); k++)
        dgmesh_mesh_destroy(made->meshes[k]);
    bicgqoi_operator_destroy(made->op);
    bicgqoi_coarsening_destroy(made->coarsening);
    bicgqoi_solver_destroy(made->solver);
    dgmesh_remesher_destroy(made->remesher);
    dgmesh_shapes_destroy(made->shapes);
    dgmesh_problem_destroy(made->problem);
    dgmesh_adapt_destroy(made->adapt);
    dgmesh_plot_destroy(made->plot);
}

typedef struct {
    int status;
    int64_t calls, leaked;
    double result;
} trial;

static trial run(scenario body, const void *context, int64_t first_failure, int64_t last_failure)
{
    heap.calls = heap.live = 0;
    heap.first_failure = first_failure;
    heap.last_failure = last_failure;
    heap.repeated = false;
    message_clear();
    handles made = {0};
    const int status = body(&made, context);
    destroy_all(&made);
    heap.first_failure = heap.last_failure = 0;
    return (trial){status, heap.calls, heap.live, made.result};
}

/* A failure that is not reported has led to another method, whose result may differ a little. */
static const char *fault_of(trial outcome, double expected, bool may_fail)
{
    if (outcome.leaked != 0)
        return "a leak";
    if (outcome.status != STATUS_OK)
        return may_fail && reports_memory(outcome.status) ? NULL : "a wrong status";
    return fabs(outcome.result - expected) <= (heap.repeated ? 0 : 1e-6 * fabs(expected)) ? NULL
                                                                                          : "a wrong result";
}

void sweep_allocations(const char *name, scenario body, const void *context)
{
    const trial sound = run(body, context, 0, 0);
    if (sound.status != STATUS_OK || sound.leaked != 0)
        test_fail(__FILE__, __LINE__, "%s, with no failure: %" PRId64 " blocks left; %s", name, sound.leaked,
                  message_get());
    int64_t reported = 0;
    for (int64_t call = 1; call <= sound.calls; call++) {
        for (int lasting = 0; lasting < 2; lasting++) {
            const trial outcome = run(body, context, call, lasting ? INT64_MAX : call);
            const char *fault = fault_of(outcome, sound.result, lasting);
            if (fault)
                test_fail(__FILE__, __LINE__,
                          "%s, when allocation %" PRId64 " of %" PRId64
                          "%s fails: %s (status %d, result %.17g for %.17g); %s",
                          name, call, sound.calls, lasting ? " and each later one" : "", fault,
                          outcome.status, outcome.result, sound.result, message_get());
            reported += outcome.status == STATUS_MEMORY;
            test_pass();
        }
    }
    CHECK(2 * reported > sound.calls);
}
