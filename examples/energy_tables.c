/*
 * Tables 5.1 to 5.4 of Arioli, Georgoulis and Loghin, "Stopping criteria for adaptive finite element
 * solvers": linear elements, adapted in the energy norm, with each way to stop unpreconditioned CG. It fails
 * if a guaranteed criterion costs more than 1% of the exact algorithm's accuracy.
 *
 * Usage: energy_tables            the first column of each table, with fewer levels; it takes seconds
 *        energy_tables full       all of them, up to about a million unknowns
 *        energy_tables 4 3 [GM3]  table 5.4, column 3 at full size, and only that row if it is named
 */
#include <dgmesh_bicgqoi.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The exact solution at a point, and the source that goes with it. */
typedef struct {
    double solution, source;
} values;

typedef struct {
    int problem, divisions, levels;
    double epsilon;
} column;

static values corner(const double *x)
{
    const double angle = atan2(x[1], x[0]);
    return (values){cbrt(x[0] * x[0] + x[1] * x[1]) * sin(2 * (angle < -1 ? angle + 2 * M_PI : angle) / 3),
                    0};
}

/* u = tanh(g(s)) with s = x^T B x, for K = [1, c; c, 1] / epsilon and B = [1, -c; -c, 1] / epsilon. */
static values plateau(const double *x, double epsilon)
{
    const double c = epsilon - 1, bx[] = {(x[0] - c * x[1]) / epsilon, (x[1] - c * x[0]) / epsilon};
    const double s = x[0] * bx[0] + x[1] * bx[1], g = 0.1 / (s * s + 1e-4), u = tanh(g);
    const double slope = -20 * s * g * g, curvature = 20 * g * g * (40 * s * s * g - 1);
    const double form = (bx[0] * bx[0] + 2 * c * bx[0] * bx[1] + bx[1] * bx[1]) / epsilon;
    const double trace = 2 * (1 - c * c) / (epsilon * epsilon);
    return (values){u, (u * u - 1) * (4 * (curvature - 2 * u * slope * slope) * form + 2 * slope * trace)};
}

static values bump(const double *x)
{
    const double square = x[0] * x[0] + x[1] * x[1] + x[2] * x[2], u = exp(-10 * square);
    return (values){u, (60 - 400 * square) * u};
}

static int dimension_of(const column *c)
{
    return c->problem == 3 ? 3 : 2;
}

static values evaluate(const column *c, const double *points, int32_t i)
{
    const double *x = points + i * dimension_of(c);
    return c->problem == 1 ? corner(x) : c->problem == 2 ? plateau(x, c->epsilon) : bump(x);
}

static dgmesh_status solution(void *context, int32_t count, const double *points, double *out)
{
    for (int32_t i = 0; i < count; i++)
        out[i] = evaluate(context, points, i).solution;
    return DGMESH_OK;
}

static dgmesh_status source(void *context, int32_t count, const double *points, double *out)
{
    for (int32_t i = 0; i < count; i++)
        out[i] = evaluate(context, points, i).source;
    return DGMESH_OK;
}

static int create_problem(column *c, dgmesh_mesh **mesh, dgmesh_problem **problem)
{
    const double low[] = {-1, -1, -1}, high[] = {1, 1, 1}, e = c->epsilon;
    const int32_t n = c->divisions;
    /* clang-format off */
    return (c->problem == 1 ? dgmesh_mesh_l_shape(mesh, 2, n)
                            : dgmesh_mesh_box(mesh, dimension_of(c), low, high, (int32_t[]){n, n, n}))
        || dgmesh_problem_create(problem, *mesh)
        || (c->problem == 2 ? dgmesh_problem_set_values(*problem, DGMESH_DIFFUSION_TENSOR, "all",
                                                        (double[]){1 / e, 1 - 1 / e, 1 - 1 / e, 1 / e})
                            : dgmesh_problem_set_value(*problem, DGMESH_DIFFUSION, "all", 1))
        || (c->problem != 1 && dgmesh_problem_set_function(*problem, DGMESH_SOURCE, "all", source, c))
        || dgmesh_problem_set_function(*problem, DGMESH_DIRICHLET, "all", solution, c)
        || dgmesh_problem_set_function(*problem, DGMESH_EXACT, "all", solution, c);
    /* clang-format on */
}

typedef struct {
    const char *name;
    dgmesh_bicgqoi_stop stop;
    dgmesh_bicgqoi_lambda lambda;
    double tolerance;
} variant;

/* The first is Algorithm 1, and the last three are not in the paper. The first and the last are
 * preconditioned. */
static const variant VARIANTS[] = {
    {"exact", .stop = DGMESH_BICGQOI_STOP_SAFE},
    {"DNR", .stop = DGMESH_BICGQOI_STOP_TRUE_ERROR},
    {"GM0", DGMESH_BICGQOI_STOP_GOLUB_MEURANT, .lambda = DGMESH_BICGQOI_LAMBDA_EXACT},
    {"GM1", DGMESH_BICGQOI_STOP_GOLUB_MEURANT, .lambda = DGMESH_BICGQOI_LAMBDA_ADAPTIVE},
    {"GM2", DGMESH_BICGQOI_STOP_GOLUB_MEURANT, .lambda = DGMESH_BICGQOI_LAMBDA_POINCARE},
    {"GM3", DGMESH_BICGQOI_STOP_GOLUB_MEURANT, .lambda = DGMESH_BICGQOI_LAMBDA_LANCZOS},
    {"HS", .stop = DGMESH_BICGQOI_STOP_HESTENES_STIEFEL},
    {"AG", .stop = DGMESH_BICGQOI_STOP_ANTI_GAUSS},
    {"ER(6)", DGMESH_BICGQOI_STOP_RESIDUAL, .tolerance = 1e-6},
    {"ER(8)", DGMESH_BICGQOI_STOP_RESIDUAL, .tolerance = 1e-8},
    {"ER(10)", DGMESH_BICGQOI_STOP_RESIDUAL, .tolerance = 1e-10},
    {"patch", DGMESH_BICGQOI_STOP_GOLUB_MEURANT, .lambda = DGMESH_BICGQOI_LAMBDA_PATCH},
    {"Gershgorin", DGMESH_BICGQOI_STOP_GOLUB_MEURANT, .lambda = DGMESH_BICGQOI_LAMBDA_GERSHGORIN},
    {"default", .stop = DGMESH_BICGQOI_STOP_SAFE},
    {0},
};

/*
 * The tolerance is out of reach, so the first level is solved exactly and the count of levels ends the run.
 */
static int run(dgmesh_adapt *adapt, const variant *v, int levels)
{
    dgmesh_bicgqoi *solver = NULL;
    /* clang-format off */
    return dgmesh_adapt_set_method(adapt, DGMESH_METHOD_ENERGY)
        || dgmesh_adapt_set_degree(adapt, 1)
        || dgmesh_adapt_set_max_bisections(adapt, 1)
        || dgmesh_adapt_set_tolerance(adapt, 1e-7)
        || dgmesh_adapt_set_max_levels(adapt, levels + 1)
        || (v == VARIANTS && dgmesh_adapt_set_energy_nu(adapt, 0))
        || dgmesh_bicgqoi_attach(adapt, &solver)
        || (v->stop != DGMESH_BICGQOI_STOP_SAFE && dgmesh_bicgqoi_set_precond(solver, DGMESH_BICGQOI_PRECOND_NONE))
        || dgmesh_bicgqoi_set_stop(solver, v->stop)
        || dgmesh_bicgqoi_set_lambda(solver, v->lambda)
        || dgmesh_bicgqoi_set_tolerance(solver, v->tolerance)
        || dgmesh_bicgqoi_set_delay(solver, 5)
        || dgmesh_adapt_run(adapt);
    /* clang-format on */
}

static double figure(const dgmesh_adapt *adapt, dgmesh_figure which)
{
    return dgmesh_adapt_figure(adapt, DGMESH_LAST_LEVEL, which);
}

/* Returns the exit status. *exact is the first variant's error times N^(1/d), once it has run. */
static int print_row(const dgmesh_problem *problem, const column *c, const variant *v, double *exact)
{
    dgmesh_adapt *adapt = NULL;
    int status = dgmesh_adapt_create(&adapt, problem) || run(adapt, v, c->levels) ? 2 : 0;
    if (status == 0) {
        const int32_t n = dgmesh_mesh_vertex_count(dgmesh_field_mesh(dgmesh_adapt_solution(adapt)));
        const double error = figure(adapt, DGMESH_FIGURE_TRUE_ENERGY_ERROR);
        const double scaled = error * pow(n, 1.0 / dimension_of(c));
        const bool is_guaranteed = figure(adapt, DGMESH_FIGURE_ALGEBRAIC_GUARANTEED) == 1;
        *exact = v == VARIANTS ? scaled : *exact;
        status = is_guaranteed && fabs(scaled / *exact - 1) > 0.01;
        printf("| %-10s | %7d | %.4e | %6.3f | %5.0f | %-3s |\n", v->name, (int)n, error, scaled,
               figure(adapt, DGMESH_FIGURE_MATVECS), is_guaranteed ? "yes" : "");
        fflush(stdout);
    }
    dgmesh_adapt_destroy(adapt);
    return status;
}

static int print_column(int table, column c, const char *only)
{
    dgmesh_mesh *mesh = NULL;
    dgmesh_problem *problem = NULL;
    int status = create_problem(&c, &mesh, &problem) ? 2 : 0;
    printf("\nTable 5.%d: problem %d, N_0 = %d, m = %d", table, c.problem,
           (int)dgmesh_mesh_vertex_count(mesh), c.levels);
    if (c.problem == 2)
        printf(", epsilon = %g", c.epsilon);
    printf(
        "\n\n| Criterion | N | Error | Error N^(1/d) | Products | Guaranteed |\n|---|---|---|---|---|---|\n");
    double exact = NAN;
    for (const variant *v = VARIANTS; v->name && status != 2; v++) {
        const bool is_too_dear = v->lambda == DGMESH_BICGQOI_LAMBDA_EXACT && table > 1; /* as in the paper */
        if (only ? strcmp(only, v->name) == 0 : !is_too_dear) {
            const int outcome = print_row(problem, &c, v, &exact);
            status = outcome > status ? outcome : status;
        }
    }
    if (status == 2)
        fprintf(stderr, "energy_tables: %s\n", dgmesh_error_message());
    dgmesh_problem_destroy(problem);
    dgmesh_mesh_destroy(mesh);
    return status;
}

/* In 3D the meshes of the paper grow faster, so these take 12 or 13 levels for its 10. */
static const column TABLES[4][3] = {
    {{1, 2, 10, 1}, {1, 4, 10, 1}, {1, 8, 10, 1}},
    {{1, 2, 20, 1}, {1, 4, 20, 1}, {1, 8, 20, 1}},
    {{2, 3, 20, 1}, {2, 3, 20, 0.5}, {2, 3, 20, 0.2}},
    {{3, 4, 13, 1}, {3, 8, 13, 1}, {3, 16, 12, 1}},
};

static const int QUICK_LEVELS[4] = {10, 14, 10, 8};

int main(int argc, char **argv)
{
    if (argc == 3 || argc == 4) {
        const long table = strtol(argv[1], NULL, 10), index = strtol(argv[2], NULL, 10);
        const variant *v = VARIANTS;
        while (argv[3] && v->name && strcmp(v->name, argv[3]) != 0)
            v++;
        if (table >= 1 && table <= 4 && index >= 1 && index <= 3 && v->name)
            return print_column((int)table, TABLES[table - 1][index - 1], argv[3]);
    }
    const bool is_full = argc == 2 && strcmp(argv[1], "full") == 0;
    if (argc > 1 && !is_full) {
        fprintf(stderr,
                "usage: energy_tables [full | TABLE COLUMN [CRITERION]], for tables 1-4 and columns 1-3\n");
        return 2;
    }
    int status = 0;
    for (int table = 0; table < 4; table++)
        for (int index = 0; index < (is_full ? 3 : 1) && status == 0; index++) {
            column c = TABLES[table][index];
            c.levels = is_full ? c.levels : QUICK_LEVELS[table];
            status = print_column(table + 1, c, NULL);
        }
    return status;
}
