/*
 * How the cost of a level of the adaptive loop grows from 100,000 to 1,000,000 unknowns, and the iterations
 * on the layers problem.
 *
 * Usage: scaling cross|edge-3d|layers      One problem a process, so that the peak memory is its own.
 */
#include "gallery/gallery.h"

#include "common/status.h"

#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

static const double small_size = 1e5, large_size = 1e6;

typedef struct {
    double dofs, iterations, seconds, megabytes;
} cost;

typedef struct {
    double idle_megabytes, most_iterations;
    cost small, large; /* of the levels nearest to those sizes */
} findings;

static double peak_megabytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static void keep_if_nearer(cost *kept, cost level, double size)
{
    if (fabs(log(level.dofs / size)) < fabs(log(kept->dofs / size)))
        *kept = level;
}

static dgmesh_status watch(void *context, dgmesh_adapt *adapt)
{
    findings *found = context;
    const cost level = {dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_DOFS),
                        dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_ITERATIONS),
                        dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_SECONDS),
                        peak_megabytes() - found->idle_megabytes};
    found->most_iterations = fmax(found->most_iterations, level.iterations);
    keep_if_nearer(&found->small, level, small_size);
    keep_if_nearer(&found->large, level, large_size);
    return DGMESH_OK;
}

static int run(dgmesh_adapt *adapt, bool is_layers, findings *found)
{
    TRY(dgmesh_adapt_set_degree(adapt, is_layers ? 3 : 2));
    TRY(dgmesh_adapt_set_tolerance(adapt, is_layers ? 1e-8 : 1e-10));
    TRY(dgmesh_adapt_set_max_dofs(adapt, (int64_t)(1.5 * large_size)));
    TRY(dgmesh_adapt_set_monitor(adapt, watch, found));
    TRY(dgmesh_bicgqoi_attach(adapt, NULL));
    return dgmesh_adapt_run(adapt);
}

static void report(const char *name, double figure, double target)
{
    printf("  %s: %.3g (target at most %g%s)\n", name, figure, target, figure <= target ? "" : ", MISSED");
}

static void report_growth(cost small, cost large)
{
    const cost levels[] = {small, large};
    for (int k = 0; k < 2; k++)
        printf("  %8.0f unknowns: %2.0f iterations, %6.3f s, %5.0f MB\n", levels[k].dofs,
               levels[k].iterations, levels[k].seconds, levels[k].megabytes);
    /* The levels are not exactly ten times apart. */
    const double tenfold = 10 * small.dofs / large.dofs;
    report("growth of the iterations", large.iterations / small.iterations, 1.3);
    report("of the time, for ten times the unknowns", tenfold * large.seconds / small.seconds, 12);
    report("of the memory, likewise", tenfold * large.megabytes / small.megabytes, 11);
}

int main(int argc, char **argv)
{
    const char *name = argc > 1 ? argv[1] : "cross";
    const bool is_layers = strcmp(name, "layers") == 0;
    findings found = {.idle_megabytes = peak_megabytes()};
    gallery_case known;
    dgmesh_adapt *adapt = NULL;
    int status = gallery_create(name, &known);
    if (status == STATUS_OK)
        status = dgmesh_adapt_create(&adapt, known.problem);
    if (status == STATUS_OK)
        status = run(adapt, is_layers, &found);
    if (status == STATUS_OK) {
        printf("%s: %d levels, up to %.0f unknowns, error estimate %.1e\n", name,
               dgmesh_adapt_level_count(adapt),
               dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, DGMESH_FIGURE_DOFS),
               dgmesh_adapt_error_estimate(adapt));
        if (is_layers)
            report("most iterations on a level", found.most_iterations, 40);
        else
            report_growth(found.small, found.large);
    } else {
        fprintf(stderr, "scaling: %s\n", dgmesh_error_message());
    }
    dgmesh_adapt_destroy(adapt);
    gallery_release(&known);
    return status != STATUS_OK;
}
