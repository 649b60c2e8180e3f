/*
 * Prints, as a Markdown table, the least and the median ratio of the energy estimate to the true error over
 * all levels. It fails if a ratio is below 1, since some tolerance would have ended the run there.
 *
 * Usage: energy_gallery MAX_DOFS RANDOM_PROBLEMS
 */
#include "gallery/energy_cover.h"

#include "common/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

static const int DEGREES[] = {1, 2, 3, 5};

typedef struct {
    double *ratios;
    int64_t count, capacity;
} tally;

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Of the ratios from `first` on. Returns the least. */
static double print_ratios(tally *t, int64_t first)
{
    if (t->count == first)
        return NAN;
    qsort(t->ratios + first, t->count - first, sizeof *t->ratios, by_value);
    printf(" %.2f, %.1f |", t->ratios[first], t->ratios[(first + t->count) / 2]);
    fflush(stdout);
    return t->ratios[first];
}

/* Pass on the status of the case's constructor, and release the case. */
static int add_case(int status, gallery_case *c, int degree, int64_t max_dofs, tally *t)
{
    cover_record record = {0};
    if (status == STATUS_OK)
        status = energy_cover(c->problem, degree, max_dofs, &record);
    gallery_release(c);
    TRY(status);
    for (int level = 0; level < record.count; level++) {
        TRY(RESERVE(t->ratios, t->capacity, t->count + 1));
        t->ratios[t->count++] = record.ratios[level];
    }
    return STATUS_OK;
}

/* Without a name, the row is that of the random problems. */
static int print_row(const char *name, int64_t random_count, int64_t max_dofs, tally *t)
{
    printf("| %s |", name ? name : "random");
    for (size_t i = 0; i < sizeof DEGREES / sizeof *DEGREES; i++) {
        const int64_t first = t->count;
        gallery_case c;
        manufactured data;
        uint64_t seed = 1000 * i;
        if (name)
            TRY(add_case(energy_gallery_create(name, &c), &c, DEGREES[i], max_dofs, t));
        for (int64_t k = 0; !name && k < random_count; k++)
            TRY(add_case(energy_random_problem(&seed, &data, &c), &c, DEGREES[i], max_dofs, t));
        print_ratios(t, first);
    }
    printf("\n");
    return STATUS_OK;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return fputs("usage: energy_gallery MAX_DOFS RANDOM_PROBLEMS\n", stderr), 2;
    const int64_t max_dofs = strtoll(argv[1], NULL, 10), random_count = strtoll(argv[2], NULL, 10);
    tally t = {0};
    printf("| Problem | P1 | P2 | P3 | P5 |\n|---|---|---|---|---|\n");
    int status = STATUS_OK;
    for (int i = 0; status == STATUS_OK && (i == 0 || ENERGY_GALLERY[i - 1]); i++)
        status = print_row(ENERGY_GALLERY[i], random_count, max_dofs, &t);
    if (status != STATUS_OK)
        fprintf(stderr, "\nenergy_gallery: %s\n", dgmesh_error_message());
    printf("| all %lld levels |", (long long)t.count);
    const double least = print_ratios(&t, 0);
    printf("\n");
    free(t.ratios);
    return status != STATUS_OK ? 2 : !(least >= 1);
}
