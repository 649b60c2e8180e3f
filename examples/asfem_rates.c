/*
 * Sections 7.1 and 7.2 of Rojas and others: how fast the goal of AS-FEM converges with each of the three
 * estimators. It prints a table, and writes a plot for each of its rows.
 *
 * Usage: asfem_rates FOLDER [UNKNOWNS] [WORD]
 *
 * The runs end at UNKNOWNS, 30000 by default. WORD selects the cases that have it in their name.
 */
#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const char *name;
    double reaction;
    bool is_cross;
    dgmesh_scheme scheme;
    int degree, enrichment;
    double rate; /* of (66) */
} study;

static const study STUDIES[] = {
    {"cross-sip-p1", 0, true, DGMESH_SCHEME_SIPG, 1, 0, 1},
    {"cross-nip-p1", 0, true, DGMESH_SCHEME_NIPG, 1, 0, 1},
    {"cross-sip-p2", 0, true, DGMESH_SCHEME_SIPG, 2, 0, 2},
    {"cross-nip-p2", 0, true, DGMESH_SCHEME_NIPG, 2, 0, 2},
    {"cross-sip-p1-enriched", 0, true, DGMESH_SCHEME_SIPG, 1, 1, 1},
    {"cross-nip-p1-enriched", 0, true, DGMESH_SCHEME_NIPG, 1, 1, 1},
    {"cross-sip-p2-enriched", 0, true, DGMESH_SCHEME_SIPG, 2, 1, 2},
    {"cross-nip-p2-enriched", 0, true, DGMESH_SCHEME_NIPG, 2, 1, 2},
    {"advection-p1", 0, false, DGMESH_SCHEME_SIPG, 1, 0, 1.5},
    {"advection-p3", 0, false, DGMESH_SCHEME_SIPG, 3, 0, 3.5},
    {"reaction-p1", 1000, false, DGMESH_SCHEME_SIPG, 1, 0, 2},
    {"reaction-p3", 1000, false, DGMESH_SCHEME_SIPG, 3, 0, 4},
};

static const double CROSS_GOAL = 0.407617865152169, FRONTS_GOAL = 0.3396426878132795;

/* A run also ends here, before rounding bends its line. */
static const double TOLERANCE = 1e-12;

enum {
    ESTIMATORS = 3,
    MAX_LEVELS = 200
};

typedef struct {
    int count;
    double unknowns[MAX_LEVELS], errors[MAX_LEVELS], estimates[MAX_LEVELS]; /* relative to the goal */
} history;

/* The exact solution (68), times *context. */
static dgmesh_status fronts(void *context, int32_t count, const double *points, double *values)
{
    for (int32_t i = 0; i < count; i++) {
        const double across = points[2 * i + 1] - points[2 * i] / 3;
        values[i] = *(double *)context * (2 + tanh(10 * (across - 0.25)) + tanh(1000 * (across - 0.75)));
    }
    return DGMESH_OK;
}

/* clang-format off */
static bool create_cross(dgmesh_mesh **mesh, dgmesh_problem **problem)
{
    return !(dgmesh_mesh_cross(mesh)
        || dgmesh_problem_create(problem, *mesh)
        || dgmesh_problem_set_value(*problem, DGMESH_DIFFUSION, "all", 1)
        || dgmesh_problem_set_value(*problem, DGMESH_SOURCE, "all", 1)
        || dgmesh_problem_set_value(*problem, DGMESH_DIRICHLET, "wall", 0)
        || dgmesh_problem_set_goal(*problem, DGMESH_GOAL_MEAN, "sensor"));
}

static bool create_fronts(double *reaction, dgmesh_mesh **mesh, dgmesh_problem **problem)
{
    static double one = 1;
    return !(dgmesh_mesh_box(mesh, 2, (double[]){0, 0}, (double[]){1, 1}, (int32_t[]){10, 10})
        || dgmesh_mesh_tag_box(*mesh, DGMESH_REGION, "sensor", (double[]){0.7, 0.3}, (double[]){0.8, 0.5})
        || dgmesh_problem_create(problem, *mesh)
        || dgmesh_problem_set_values(*problem, DGMESH_VELOCITY, "all", (double[]){3, 1})
        || dgmesh_problem_set_value(*problem, DGMESH_REACTION, "all", *reaction)
        || (*reaction > 0 && dgmesh_problem_set_function(*problem, DGMESH_SOURCE, "all", fronts, reaction))
        || dgmesh_problem_set_function(*problem, DGMESH_DIRICHLET, "all", fronts, &one)
        || dgmesh_problem_set_goal(*problem, DGMESH_GOAL_MEAN, "sensor"));
}

static bool run(const study *s, const dgmesh_problem *problem, int estimator, int64_t unknowns, history *h)
{
    dgmesh_adapt *adapt = NULL;
    const bool failed = dgmesh_adapt_create(&adapt, problem)
        || dgmesh_adapt_set_method(adapt, DGMESH_METHOD_ASFEM)
        || dgmesh_adapt_set_asfem_estimator(adapt, (dgmesh_asfem_estimator)estimator)
        || dgmesh_adapt_set_asfem_enrichment(adapt, s->enrichment)
        || dgmesh_adapt_set_scheme(adapt, s->scheme)
        || dgmesh_adapt_set_degree(adapt, s->degree)
        || dgmesh_adapt_set_tolerance(adapt, TOLERANCE)
        || dgmesh_adapt_set_max_dofs(adapt, unknowns)
        || dgmesh_adapt_set_max_levels(adapt, MAX_LEVELS)
        || dgmesh_bicgqoi_attach(adapt, NULL)
        || dgmesh_adapt_run(adapt);
    /* clang-format on */
    const double goal = s->is_cross ? CROSS_GOAL : FRONTS_GOAL;
    h->count = dgmesh_adapt_level_count(adapt);
    for (int k = 0; k < h->count; k++) {
        h->unknowns[k] = dgmesh_adapt_figure(adapt, k, DGMESH_FIGURE_DOFS);
        h->errors[k] = fabs(dgmesh_adapt_figure(adapt, k, DGMESH_FIGURE_GOAL) / goal - 1);
        h->estimates[k] = dgmesh_adapt_figure(adapt, k, DGMESH_FIGURE_ERROR_ESTIMATE) / goal;
    }
    dgmesh_adapt_destroy(adapt);
    return !failed;
}

/*
 * The least-squares fit of error = C N^-rate over the last factor of 20 in N, and its value at `unknowns`.
 */
static double fit(const history *h, double unknowns, double *rate)
{
    double n = 0, x = 0, y = 0, xx = 0, xy = 0;
    for (int k = 0; k < h->count; k++) {
        if (20 * h->unknowns[k] < h->unknowns[h->count - 1] || h->errors[k] == 0)
            continue;
        const double size = log(h->unknowns[k] / unknowns), value = log(h->errors[k]);
        n += 1, x += size, y += value, xx += size * size, xy += size * value;
    }
    *rate = (x * y - n * xy) / (n * xx - x * x);
    return exp((y + *rate * x) / n);
}

static bool draw(const study *s, const history h[ESTIMATORS], const char *folder)
{
    char path[4096], slope[32];
    snprintf(path, sizeof path, "%s/asfem-%s.svg", folder, s->name);
    snprintf(slope, sizeof slope, "N^-%g", s->rate);
    dgmesh_plot *plot = NULL;
    bool failed =
        dgmesh_plot_create(&plot, s->name) ||
        dgmesh_plot_set_axis(plot, DGMESH_AXIS_X, "unknowns N", DGMESH_SCALE_LOG) ||
        dgmesh_plot_set_axis(plot, DGMESH_AXIS_Y, "relative error; estimates dashed", DGMESH_SCALE_LOG);
    for (int e = 0; e < ESTIMATORS && !failed; e++)
        failed = dgmesh_plot_add(plot, dgmesh_asfem_estimator_name((dgmesh_asfem_estimator)e),
                                 DGMESH_LINE_SOLID, h[e].count, h[e].unknowns, h[e].errors) ||
                 dgmesh_plot_add(plot, NULL, DGMESH_LINE_DASHED, h[e].count, h[e].unknowns, h[e].estimates);
    double rate;
    const double last = h->unknowns[h->count - 1], below = fit(h, last, &rate) / 4;
    failed = failed ||
             dgmesh_plot_add(plot, slope, DGMESH_LINE_GUIDE, 2, (double[]){last / 20, last},
                             (double[]){below * pow(20, s->rate), below}) ||
             dgmesh_plot_draw(plot, path);
    dgmesh_plot_destroy(plot);
    return !failed;
}

static void print_row(const study *s, const history h[ESTIMATORS])
{
    double common = INFINITY, errors[ESTIMATORS];
    for (int e = 0; e < ESTIMATORS; e++)
        common = fmin(common, h[e].unknowns[h[e].count - 1]);
    printf("| %s | %g |", s->name, s->rate);
    for (int e = 0; e < ESTIMATORS; e++) {
        double rate;
        errors[e] = fit(&h[e], common, &rate);
        printf(" %.2f |", rate);
    }
    printf(" %.0f | %.1e | %.1e | %.1e |\n", common, errors[0], errors[1], errors[2]);
    fflush(stdout);
}

static bool conduct(const study *s, const char *folder, int64_t unknowns)
{
    static history h[ESTIMATORS];
    dgmesh_mesh *mesh = NULL;
    dgmesh_problem *problem = NULL;
    double reaction = s->reaction;
    bool ok = s->is_cross ? create_cross(&mesh, &problem) : create_fronts(&reaction, &mesh, &problem);
    for (int e = 0; e < ESTIMATORS && ok; e++)
        ok = run(s, problem, e, unknowns, &h[e]);
    if (ok)
        print_row(s, h);
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    return ok && draw(s, h, folder);
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        fprintf(stderr, "usage: asfem_rates FOLDER [UNKNOWNS] [WORD]\n");
        return 2;
    }
    printf("| Case | Rate of (66) | Rate, A | B | Energy | N | Error, A | B | Energy |\n"
           "|---|---|---|---|---|---|---|---|---|\n");
    for (size_t i = 0; i < sizeof STUDIES / sizeof *STUDIES; i++)
        if (strstr(STUDIES[i].name, argc > 3 ? argv[3] : "") &&
            !conduct(&STUDIES[i], argv[1], argc > 2 ? strtoll(argv[2], NULL, 10) : 30000)) {
            fprintf(stderr, "asfem_rates: %s: %s\n", STUDIES[i].name, dgmesh_error_message());
            return 2;
        }
    return 0;
}
