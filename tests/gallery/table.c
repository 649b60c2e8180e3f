/*
 * Runs the gallery over degrees and tolerances, and prints a Markdown table. It fails if a run reports
 * convergence with a true error above its tolerance, or if the median of estimate over error is above 10.
 *
 * Usage: gallery [method=dwr] [refinement=h] [degrees=1234] [dofs=200000] [only=WORD] [without=WORD]
 *                [list=nonlinear]
 */
#include "gallery/gallery.h"

#include "common/status.h"

#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LOOSEST = 3, /* the tolerances are 1e-3 to 1e-9 */
    TIGHTEST = 9,
    MAX_RUNS = 4096,
    MANY_STEPS = 3
};

typedef struct {
    const char *method, *refinement, *degrees, *dofs, *only, *without, *list;
} settings;

typedef struct {
    int count, false_stops, levels_by_steps[MANY_STEPS + 1];
    double ratios[MAX_RUNS];
} tally;

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Sorts the ratios from `first` on, and prints their count, their least and their median. */
static double print_ratios(tally *t, int first)
{
    const int count = t->count - first;
    qsort(t->ratios + first, count, sizeof *t->ratios, by_value);
    const double median = count > 0 ? t->ratios[first + count / 2] : NAN;
    printf(" %d | %.1f | %.1f |\n", count, count > 0 ? t->ratios[first] : NAN, median);
    return median;
}

static int configure(dgmesh_adapt *adapt, const settings *s, int degree)
{
    int method = 0, refinement = 0;
    while (dgmesh_method_name(method) && strcmp(dgmesh_method_name(method), s->method) != 0)
        method++;
    while (dgmesh_refinement_name(refinement) &&
           strcmp(dgmesh_refinement_name(refinement), s->refinement) != 0)
        refinement++;
    TRY(dgmesh_adapt_set_method(adapt, method));
    TRY(dgmesh_adapt_set_refinement(adapt, refinement));
    TRY(dgmesh_adapt_set_degree(adapt, degree));
    TRY(dgmesh_adapt_set_max_dofs(adapt, strtoll(s->dofs, NULL, 10)));
    return dgmesh_bicgqoi_attach(adapt, NULL);
}

/* Each tolerance resumes the run of the one before. Prints the tightest that was met. */
static int tighten(const gallery_case *known, dgmesh_adapt *adapt, tally *t)
{
    int digits = LOOSEST;
    for (; digits <= TIGHTEST; digits++) {
        const double tolerance = pow(10, -digits);
        TRY(dgmesh_adapt_set_tolerance(adapt, tolerance));
        TRY(dgmesh_adapt_run(adapt));
        if (dgmesh_adapt_reason(adapt) != DGMESH_REASON_CONVERGED)
            break;
        const double error = fabs(dgmesh_adapt_goal(adapt) - known->goal);
        t->false_stops += !(error <= tolerance + known->uncertainty);
        t->ratios[t->count++] = dgmesh_adapt_error_estimate(adapt) / error;
    }
    for (int level = 2; level < dgmesh_adapt_level_count(adapt); level++) {
        const double steps = dgmesh_adapt_figure(adapt, level, DGMESH_FIGURE_NEWTON_STEPS);
        if (!isnan(steps))
            t->levels_by_steps[(int)fmin(steps, MANY_STEPS)]++;
    }
    if (digits > LOOSEST)
        printf(" 1e-%d |", digits - 1);
    else
        printf(" none |");
    return STATUS_OK;
}

static int run_problem(const gallery_entry *entry, const gallery_case *known, const settings *s, tally *t)
{
    const int first = t->count, false_stops = t->false_stops;
    printf("| %s | %s |", entry->name, entry->description);
    for (const char *degree = s->degrees; *degree; degree++) {
        dgmesh_adapt *adapt;
        TRY(dgmesh_adapt_create(&adapt, known->problem));
        int status = configure(adapt, s, *degree - '0');
        if (status == STATUS_OK)
            status = tighten(known, adapt, t);
        dgmesh_adapt_destroy(adapt);
        if (status == STATUS_UNSUPPORTED)
            printf(" n/a |");
        else
            TRY(status);
        fflush(stdout);
    }
    printf(" %d |", t->false_stops - false_stops);
    print_ratios(t, first);
    return STATUS_OK;
}

static void print_heading(const settings *s)
{
    printf("| Problem | |");
    for (const char *degree = s->degrees; *degree; degree++)
        printf(" P%c |", *degree);
    printf(" False stops | Stops | Least ratio | Median ratio |\n|");
    for (size_t i = 0; i < strlen(s->degrees) + 6; i++)
        printf("---|");
    printf("\n");
}

static const gallery_entry *entry_at(const settings *s, int index)
{
    if (strcmp(s->list, "nonlinear") != 0)
        return gallery_at(index);
    return GALLERY_NONLINEAR[index].name ? &GALLERY_NONLINEAR[index] : NULL;
}

/* It fails if the median is above 2. */
static int print_newton_steps(const tally *t)
{
    int levels = 0, median = 0;
    for (int steps = 0; steps <= MANY_STEPS; steps++)
        levels += t->levels_by_steps[steps];
    if (levels == 0)
        return 0;
    for (int so_far = t->levels_by_steps[0]; 2 * so_far < levels;)
        so_far += t->levels_by_steps[++median];
    printf("\nOf the %d levels after the first two, %d took one step of Newton's method and %d took two.\n",
           levels, t->levels_by_steps[1], t->levels_by_steps[2]);
    return median > 2;
}

int main(int argc, char **argv)
{
    const settings s = {
        gallery_option(argc, argv, "method=", "dwr"),   gallery_option(argc, argv, "refinement=", "h"),
        gallery_option(argc, argv, "degrees=", "1234"), gallery_option(argc, argv, "dofs=", "200000"),
        gallery_option(argc, argv, "only=", ""),        gallery_option(argc, argv, "without=", NULL),
        gallery_option(argc, argv, "list=", "linear")};
    static tally t;
    print_heading(&s);
    for (int i = 0; entry_at(&s, i); i++) {
        if (!strstr(entry_at(&s, i)->name, s.only) || (s.without && strstr(entry_at(&s, i)->name, s.without)))
            continue;
        gallery_case known;
        int status = gallery_create(entry_at(&s, i)->name, &known);
        if (status == STATUS_OK)
            status = run_problem(entry_at(&s, i), &known, &s, &t);
        gallery_release(&known);
        if (status != STATUS_OK) {
            fprintf(stderr, "\ngallery: %s: %s\n", entry_at(&s, i)->name, dgmesh_error_message());
            return 2;
        }
    }
    printf("| **all** | |");
    for (const char *degree = s.degrees; *degree; degree++)
        printf(" |");
    printf(" %d |", t.false_stops);
    const double median = print_ratios(&t, 0);
    return print_newton_steps(&t) == 0 && t.false_stops == 0 && median <= 10 ? 0 : 1;
}
