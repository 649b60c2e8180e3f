/* Run a problem file level by level, and give the results. */
#include "cli/files.h"
#include "cli/interrupt.h"
#include "cli/warnings.h"
#include "common/clock.h"
#include "common/memory.h"
#include "domain.h"
#include "request.h"
#include "results.h"
#include "save.h"
#include "setup.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum {
    GROUPS_NAMED = 12
};

typedef struct {
    const request *asked;
    const setup *work;
    int warnings_given;
} progress;

static int pass_on_warnings(progress *state, const dgmesh_adapt *adapt)
{
    for (const char *text; (text = dgmesh_adapt_warning(adapt, state->warnings_given));
         state->warnings_given++)
        TRY(warn("%s", text));
    return STATUS_OK;
}

static dgmesh_status watch(void *context, dgmesh_adapt *adapt)
{
    progress *state = context;
    /* The warnings about the input belong above the table, and those about the result below it. */
    if (dgmesh_adapt_level_count(adapt) == 1 && pass_on_warnings(state, adapt) != STATUS_OK)
        return dgmesh_fail(DGMESH_ERROR_MEMORY, message_get());
    if (!state->asked->quiet)
        print_level(state->work);
    return DGMESH_OK;
}

static void cancel(void *adapt)
{
    dgmesh_adapt_cancel(adapt);
}

static const char *advice_on(const dgmesh_adapt *adapt)
{
    const dgmesh_reason reason = dgmesh_adapt_reason(adapt);
    switch (reason) {
    case DGMESH_REASON_MESH:
    case DGMESH_REASON_GEOMETRY:
    case DGMESH_REASON_ZERO_GOAL:
    case DGMESH_REASON_NONLINEAR:
        return dgmesh_adapt_advice(adapt);
    case DGMESH_REASON_MAX_DOFS:
        return "the next level would pass adapt.max_dofs; raise that or the degree";
    case DGMESH_REASON_MAX_LEVELS:
        return "adapt.max_levels was reached";
    case DGMESH_REASON_TIME_LIMIT:
        return "adapt.time_limit was reached";
    case DGMESH_REASON_ALGEBRAIC:
        return "the linear solver leaves too large an error; see [solver]";
    case DGMESH_REASON_ROUNDING:
        return dgmesh_adapt_advice(adapt) ? dgmesh_adapt_advice(adapt)
                                          : "double precision does not allow this tolerance";
    default:
        return dgmesh_reason_name(reason);
    }
}

/* A formula's failure comes with its place. Any other is a matter of the equation as a whole. */
static int blame_problem(const settings *all, int status)
{
    if (strstr(message_get(), all->path) || strstr(message_get(), "--set "))
        return status;
    const section *equation = settings_find(all, "equation", "");
    if (status == STATUS_SINGULAR && equation && equation->origin.line > 0)
        return origin_blame(equation->origin, status);
    return FAIL_AT(status, "%s", all->path);
}

/* `counts` is from dgmesh_problem_unset_faces_by_group. */
static void print_unset_groups(const dgmesh_mesh *mesh, const int64_t *counts)
{
    const int32_t group_count = dgmesh_mesh_group_count(mesh, DGMESH_BOUNDARY);
    int named = 0;
    for (int32_t k = 0; k < group_count; k++) {
        if (counts[k] == 0 || named++ >= GROUPS_NAMED)
            continue;
        const char *name = dgmesh_mesh_group_name(mesh, DGMESH_BOUNDARY, k);
        fprintf(stderr, "%s%" PRId64 " in ", named > 1 ? ", " : "", counts[k]);
        if (name)
            fprintf(stderr, "\"%s\"", name);
        else
            fprintf(stderr, "boundary %d", dgmesh_mesh_group_tag(mesh, DGMESH_BOUNDARY, k));
    }
    if (named > GROUPS_NAMED)
        fprintf(stderr, ", some in %d other groups", named - GROUPS_NAMED);
    if (counts[group_count] > 0)
        fprintf(stderr, "%s%" PRId64 " in no group", named > 0 ? ", " : "", counts[group_count]);
}

static int note_unset_faces(const setup *work)
{
    const int64_t unset = dgmesh_problem_unset_face_count(work->problem);
    if (unset == 0)
        return STATUS_OK;
    int64_t *counts;
    TRY(ALLOCATE(counts, dgmesh_mesh_group_count(work->mesh, DGMESH_BOUNDARY) + 1));
    dgmesh_problem_unset_faces_by_group(work->problem, counts);
    fprintf(stderr,
            "dgmesh: note: no [boundary] section covers %" PRId64
            " of the boundary's faces; they are zero Neumann (",
            unset);
    print_unset_groups(work->mesh, counts);
    fputs(")\n", stderr);
    free(counts);
    return STATUS_OK;
}

static int prepare(setup *work, progress *state)
{
    const request *asked = state->asked;
    TRY(settings_read(&work->settings, asked->file));
    for (int64_t k = 0; k < asked->overrides.count; k++)
        TRY(settings_override(&work->settings, asked->overrides.items[k]));
    TRY(setup_build(work));
    TRY(from_library(dgmesh_adapt_set_threads(work->adapt, asked->threads)));
    TRY(from_library(dgmesh_adapt_set_monitor(work->adapt, watch, state)));
    print_shapes(work->mesh);
    TRY(note_unset_faces(work));
    return asked->output ? save_prepare(asked->output) : STATUS_OK;
}

static int run(setup *work, const request *asked)
{
    progress state = {asked, work, 0};
    TRY(prepare(work, &state));
    interrupt_forward(cancel, work->adapt);
    interrupt_catch("\ndgmesh: ending with the last whole level; interrupt again to quit at once\n");
    const double start = clock_seconds();
    const int status = from_library(dgmesh_adapt_run(work->adapt));
    const double seconds = clock_seconds() - start;
    interrupt_forward(NULL, NULL);
    TRY(pass_on_warnings(&state, work->adapt));

    /* A run that outgrows the machine is no fault of the input, and its last level is still a result. */
    const bool has_result = dgmesh_adapt_level_count(work->adapt) > 0;
    const bool outgrown = (status == STATUS_MEMORY || status == STATUS_LIMIT) && has_result;
    if (status != STATUS_OK && !outgrown)
        return blame_problem(&work->settings, status);
    const dgmesh_reason reason = dgmesh_adapt_reason(work->adapt);
    const char *advice = dgmesh_adapt_advice(work->adapt);
    if (advice && advice != advice_on(work->adapt))
        TRY(warn("%s", advice));
    if (reason != DGMESH_REASON_CONVERGED)
        fprintf(stderr, "dgmesh: not converged: %s\n", outgrown ? message_get() : advice_on(work->adapt));
    TRY(print_results(work, outgrown ? "too-large" : dgmesh_reason_name(reason), seconds, asked->json));
    return asked->output && has_result ? save_results(asked->output, work->adapt, base_name(asked->file))
                                       : STATUS_OK;
}

int run_problem(const request *asked, bool *converged)
{
    setup work = {0};
    const int status = run(&work, asked);
    *converged = dgmesh_adapt_reason(work.adapt) == DGMESH_REASON_CONVERGED;
    setup_release(&work);
    return status;
}
