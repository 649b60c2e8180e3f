/*
 * Count the guaranteed intervals that miss a known answer, and compare their widths with true errors.
 * Settings: first=1 seeds=27 dofs=1500 kind=NAME refinement=NAME log=FILE. The exit status is 1 after a miss.
 */
#include "gallery/bounds_run.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_RATIOS = 1 << 18
};

typedef struct {
    int runs, refusals, failures, intervals, poor_intervals, misses, ratio_count;
    double ratios[MAX_RATIOS];
} tally;

static tally of_kind, of_refinement[DGMESH_REFINEMENT_ANISOTROPIC_HP + 1][2], of_all;

static void add(tally *sum, const bounds_plan *plan, const bounds_outcome *outcome, int status)
{
    sum->runs++;
    sum->refusals += outcome->is_refused;
    sum->failures += status != DGMESH_OK;
    sum->intervals += outcome->intervals;
    sum->poor_intervals += plan->solves_poorly ? outcome->intervals : 0;
    sum->misses += outcome->misses;
    for (int i = 0; i < outcome->ratio_count && !plan->solves_poorly && sum->ratio_count < MAX_RATIOS; i++)
        sum->ratios[sum->ratio_count++] = outcome->ratios[i];
}

static int compare(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static void print_row(const char *name, const char *suffix, tally *sum)
{
    if (sum->runs == 0)
        return;
    qsort(sum->ratios, sum->ratio_count, sizeof *sum->ratios, compare);
    printf("| %s%s | %d | %d | %d | %d | %d | %d | ", name, suffix, sum->runs, sum->refusals, sum->failures,
           sum->intervals, sum->poor_intervals, sum->misses);
    if (sum->ratio_count > 0)
        printf("%.3g | %.3g |\n", sum->ratios[sum->ratio_count / 2], sum->ratios[sum->ratio_count * 9 / 10]);
    else
        puts("| |");
    fflush(stdout);
}

/* Every third seed has a poor solver. */
static void run_kind(bounds_plan plan, const char *refinement, int first, int seeds)
{
    memset(&of_kind, 0, sizeof of_kind);
    for (plan.refinement = 0; plan.refinement <= DGMESH_REFINEMENT_ANISOTROPIC_HP; plan.refinement++) {
        if (refinement ? strcmp(refinement, dgmesh_refinement_name(plan.refinement)) != 0
                       : plan.refinement == DGMESH_REFINEMENT_UNIFORM)
            continue;
        for (int seed = first; seed < first + seeds; seed++) {
            plan.seed = (uint64_t)seed;
            plan.solves_poorly = seed % 3 == 0;
            bounds_outcome outcome;
            const int status = bounds_run(&plan, &outcome);
            add(&of_kind, &plan, &outcome, status);
            add(&of_refinement[plan.refinement][outcome.has_flow], &plan, &outcome, status);
            add(&of_all, &plan, &outcome, status);
        }
    }
    print_row(plan.kind->name, "", &of_kind);
}

int main(int argc, char **argv)
{
    const char *only = gallery_option(argc, argv, "kind=", NULL),
               *log = gallery_option(argc, argv, "log=", NULL);
    bounds_plan plan = {.max_dofs = strtol(gallery_option(argc, argv, "dofs=", "1500"), NULL, 10)};
    if (log && !(plan.log = fopen(log, "w"))) {
        perror(log);
        return 2;
    }
    puts("| Kind | Runs | Refused | Failed | Intervals | With a poor solver | Missed | Median ratio | 90% |\n"
         "|---|---|---|---|---|---|---|---|---|");
    for (int k = -BOUNDS_KIND_COUNT; k < TRIAL_KIND_COUNT; k++) {
        plan.kind = k < 0 ? &BOUNDS_KINDS[k + BOUNDS_KIND_COUNT] : &TRIAL_KINDS[k];
        if (!only || strcmp(only, plan.kind->name) == 0)
            run_kind(plan, gallery_option(argc, argv, "refinement=", NULL),
                     (int)strtol(gallery_option(argc, argv, "first=", "1"), NULL, 10),
                     (int)strtol(gallery_option(argc, argv, "seeds=", "27"), NULL, 10));
    }
    for (int r = 0; r <= DGMESH_REFINEMENT_ANISOTROPIC_HP; r++)
        for (int has_flow = 0; has_flow < 2; has_flow++)
            print_row(dgmesh_refinement_name(r), has_flow ? ", with a flow" : ", without a flow",
                      &of_refinement[r][has_flow]);
    print_row("all", "", &of_all);
    if (plan.log)
        fclose(plan.log);
    return of_all.misses > 0 || of_all.failures > 0 || of_all.intervals == 0;
}
