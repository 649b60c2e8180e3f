/*
 * Runs every kind of trial under every method and refinement, and prints Markdown tables. It fails if a stop
 * is false, or if the median of estimate over error is above 6.
 *
 * Usage: trials [first=6001] [seeds=12] [dofs=5000] [seconds=2] [kind=WORD] [setting=WORD] [log=FILE]
 */
#include "gallery/trial_run.h"

#include "common/memory.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static const double LARGEST_MEDIAN = 6;

typedef struct {
    int64_t runs, stops, false_stops, capacity; /* of the runs, those that stopped at all */
    double *ratios;
} tally;

typedef struct {
    tally kinds[TRIAL_KIND_COUNT], settings[TRIAL_SETTING_COUNT], all;
} tallies;

static int count(tally *t, const trial_outcome *outcome)
{
    TRY(RESERVE(t->ratios, t->capacity, t->stops + MAX_STOPS));
    memcpy(t->ratios + t->stops, outcome->ratios, sizeof *t->ratios * outcome->stops);
    t->runs += outcome->stops > 0;
    t->stops += outcome->stops;
    t->false_stops += outcome->false_stops;
    return STATUS_OK;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Frees the ratios, and returns their median. */
static double finish_row(tally *t)
{
    if (t->stops > 0)
        qsort(t->ratios, t->stops, sizeof *t->ratios, by_value);
    const double median = t->stops > 0 ? t->ratios[t->stops / 2] : 0;
    printf(" %" PRId64 " | %" PRId64 " | %" PRId64 " | %.2f | %.1f |\n", t->runs, t->stops, t->false_stops,
           t->stops > 0 ? t->ratios[0] : 0, median);
    free(t->ratios);
    return median;
}

static double print_tables(tallies *t)
{
    const char *columns = "Runs that stop | Stops | False stops | Least ratio | Median ratio |";
    printf("| Kind | | %s\n|---|---|---|---|---|---|---|\n", columns);
    for (int k = 0; k < TRIAL_KIND_COUNT; k++) {
        printf("| %s | %s |", TRIAL_KINDS[k].name, TRIAL_KINDS[k].description);
        finish_row(&t->kinds[k]);
    }
    printf("\n| Method and refinement | %s\n|---|---|---|---|---|---|\n", columns);
    for (int s = 0; s < TRIAL_SETTING_COUNT; s++) {
        printf("| %s |", TRIAL_SETTINGS[s].name);
        finish_row(&t->settings[s]);
    }
    printf("| **all** |");
    return finish_row(&t->all);
}

static int run_seed(trial_plan plan, const char *kind, const char *setting, tallies *t)
{
    for (int k = 0; k < TRIAL_KIND_COUNT; k++)
        for (int s = 0; s < TRIAL_SETTING_COUNT; s++) {
            plan.kind = &TRIAL_KINDS[k];
            plan.setting = &TRIAL_SETTINGS[s];
            if (!strstr(plan.kind->name, kind) || !strstr(plan.setting->name, setting))
                continue;
            /* A refusal is no false stop, and the stops before it count. */
            trial_outcome outcome;
            if (trial_run(&plan, &outcome) != STATUS_OK)
                fprintf(stderr, "%s, %s, seed %" PRIu64 ": %s\n", plan.kind->name, plan.setting->name,
                        plan.seed, dgmesh_error_message());
            TRY(count(&t->kinds[k], &outcome));
            TRY(count(&t->settings[s], &outcome));
            TRY(count(&t->all, &outcome));
        }
    return STATUS_OK;
}

int main(int argc, char **argv)
{
    const uint64_t first = strtoull(gallery_option(argc, argv, "first=", "6001"), NULL, 10);
    const uint64_t seeds = strtoull(gallery_option(argc, argv, "seeds=", "12"), NULL, 10);
    const char *path = gallery_option(argc, argv, "log=", NULL);
    trial_plan plan = {.max_dofs = strtoll(gallery_option(argc, argv, "dofs=", "5000"), NULL, 10),
                       .seconds = strtod(gallery_option(argc, argv, "seconds=", "2"), NULL),
                       .log = path ? fopen(path, "w") : NULL};
    if (path && !plan.log) {
        perror(path);
        return 2;
    }
    static tallies t;
    int status = STATUS_OK;
    for (plan.seed = first; plan.seed < first + seeds && status == STATUS_OK; plan.seed++)
        status = run_seed(plan, gallery_option(argc, argv, "kind=", ""),
                          gallery_option(argc, argv, "setting=", ""), &t);
    if (plan.log)
        fclose(plan.log);
    const double median = print_tables(&t);
    return status == STATUS_OK && t.all.stops > 0 && t.all.false_stops == 0 && median <= LARGEST_MEDIAN ? 0
                                                                                                        : 1;
}
