/*
 * The interior penalty form with upwinding, one cell or face at a time. With [v] = v_0 - v_1 across a face
 * whose normal n points from side 0 to side 1, and with F(v) = n.K grad v,
 *
 *     a(u, v) = sum over cells of  (K grad u, grad v) + (b.grad u + gamma u, v)
 *             + sum over faces of  <sigma [u], [v]> - <{F(u)}, [v]> + symmetry <[u], {F(v)}>
 *                                  + <inflow_0 [u], v_0> - <inflow_1 [u], v_1>.
 *
 * inflow_s is the part of b.n that enters side s. The average {.} weighs each side by the other's n.K n, and
 * sigma has their harmonic mean, so the form is robust to jumps in K. On a Dirichlet face side 1 is the data;
 * on a floating one it is the conductor; on a Neumann or Robin face only sigma = alpha remains.
 *
 * An interior face with a Neumann or Robin condition adds <alpha u - g, v> in the trace {{.}}, which has the
 * weights of {.} the other way round. With a resistance R, the face's terms have the factor 1 / (1 + sigma
 * R), and [u] + R {F(u)} takes the place of [u] in the third (Juntunen and Stenberg). That holds down to R =
 * 0.
 *
 * Sampling a cell or a face takes the geometry at the points (element/site.h) and the terms there
 * (problem/terms.h), and reduces them to a few numbers for each point. The matrix and the residuals are both
 * computed from those, so the form is written once. Vectors and matrices are the lines of dense.h.
 */
#ifndef LIB_DGMESH_ASSEMBLE_FORM_H
#define LIB_DGMESH_ASSEMBLE_FORM_H

#include "dgmesh/core/interruption.h"
#include "dgmesh/problem/linearise.h"
#include "dgmesh/problem/problem.h"
#include "dgmesh/space/space.h"

#include <string.h>

typedef struct dg_norm dg_norm;
typedef struct form_work form_work;

typedef struct {
    const dgmesh_problem *problem;
    dg_space *space;
    element_tables *tables;
    double symmetry; /* -1, 1 and 0 for SIPG, NIPG and IIPG */
    int threads;
    form_work *works;                 /* one for each thread, or NULL if each traversal is to allocate them */
    const interruption *interruption; /* ends a traversal; may be NULL */

    /* 0 or 1: test functions are this many degrees above the space's, and quadrature is finer with them. */
    int enrichment;

    /* If not NULL, sampling gives the inner product of norm.h in place of the form, and there is no load. */
    const dg_norm *norm;

    /* What a nonlinear problem is linearised at; its coefficients are those of the whole space. */
    linearisation state;
} dg_form;

typedef struct {
    int32_t index;
    int degree; /* in the space */
    const term_set *terms;
    cell_geometry geometry;
} form_cell;

enum {
    COUPLINGS = MAX_CORNERS * MAX_CORNERS,
    MAX_BLOCK_SIZE = MAX_BASIS_SIZE * MAX_BASIS_SIZE
};

typedef struct {
    const tabulation *table;
    samples diffusion, velocity, reaction;
    bool is_constant;    /* the terms are, and the cell is affine */
    int first_component; /* 1 if the form has derivatives only, else 0 */

    /* Entry (a * (d + 1) + b) * count + q multiplies test component a and trial component b at point q,
     * quadrature weight included. A constant form has one entry for each pair, for the whole cell. */
    double couplings[COUPLINGS * MAX_CELL_POINTS];

    flux_rest rests[MAX_CELL_POINTS]; /* if the diffusion is nonlinear */
    sample_site site;
} cell_form;

typedef struct {
    _Alignas(64) double traces[2 * MAX_FACE_POINTS * MAX_BASIS_SIZE]; /* the values, then F of them */
    _Alignas(64) double own_tests[2 * MAX_FACE_POINTS * MAX_BASIS_SIZE];
    const tabulation *table;
    int32_t cell;
    double normal_diffusion[MAX_FACE_POINTS];                 /* n.K n */
    double outflow[MAX_FACE_POINTS];                          /* b.n, out of this side */
    double average[MAX_FACE_POINTS], inflow[MAX_FACE_POINTS]; /* times the weights */

    /* The traces of the test functions, which are the same unless the diffusion is nonlinear; see
     * newton_terms.h */
    const double *tests;
    double drift[MAX_FACE_POINTS], flux_offset[MAX_FACE_POINTS];
} face_side;

static inline bool side_has_flux_rest(const face_side *side)
{
    return side->tests != side->traces;
}

typedef struct {
    face_side sides[2];
    int side_count;           /* 2 on an interior or a floating face */
    int count;                /* of the points */
    const term_set *boundary; /* NULL on an interior face */
    const term_set *inner;    /* on an interior face with a condition, else NULL */
    bool is_tied;             /* side 1 lies elsewhere, and may be turned */
    double symmetry;
    double weights[MAX_FACE_POINTS], penalty[MAX_FACE_POINTS]; /* the second is sigma times the first */
    sample_site site, other_site;                              /* on side 0 and on side 1 */
    const sample_site *surface; /* the one that gives the normals and the weights */

    /* Set only if `inner` is: alpha times the weight, R, and 1 / (1 + sigma R) */
    double robin[MAX_FACE_POINTS], resistance[MAX_FACE_POINTS], contact[MAX_FACE_POINTS];

    tabulation conductor_table; /* one mode, for side 1 of a floating face */

    /* Of nonlinear problems. The oblique vectors have the weights in them. */
    flux_rest rests[MAX_FACE_POINTS];
    double oblique[MAX_FACE_POINTS][MAX_DIMENSION];
    _Alignas(64) double oblique_lines[MAX_FACE_POINTS * MAX_BASIS_SIZE];
} face_form;

static inline bool face_is_oblique(const face_form *f)
{
    return f->boundary && f->boundary->linearised & PART_OBLIQUE;
}

/* R {F} is this times the fluxes that the sides' averages have weighed. */
static inline double face_compliance(const face_form *f, int q)
{
    return f->resistance[q] / (f->contact[q] * f->weights[q]);
}

/* One thread's workspace. It is sized for the highest degree; pages that are not needed are never touched. */
struct form_work {
    const dense_kernels *kernels;
    form_cell cell, neighbor; /* the second is side 1 of the face */
    cell_form volume;
    face_form face;
    _Alignas(64) double block[MAX_BLOCK_SIZE], other_block[MAX_BLOCK_SIZE];
    _Alignas(64) double weighted_lines[MAX_CELL_POINTS * MAX_BASIS_SIZE];
    sample_site data_site; /* for integrals that need another rule than the form's */
    double diffusion[MAX_COMPONENTS * MAX_CELL_POINTS], velocity[MAX_DIMENSION * MAX_CELL_POINTS];
    double reaction[MAX_CELL_POINTS], data[MAX_CELL_POINTS];
    double at_points[4][MAX_CORNERS * MAX_CELL_POINTS];
};

/* A primal and a dual vector on one cell. */
typedef struct {
    _Alignas(64) double primal[MAX_BASIS_SIZE], dual[MAX_BASIS_SIZE];
} line_pair;

static inline void line_pair_clear(line_pair *pair, int stride)
{
    memset(pair->primal, 0, sizeof(double) * stride);
    memset(pair->dual, 0, sizeof(double) * stride);
}

/* The unknowns x and y of a cell or a conductor. */
static inline void line_pair_load(const dg_space *space, int32_t block, const double *x, const double *y,
                                  line_pair *pair)
{
    dense_load_line(space_cell_size(space, block), x + space->starts[block], pair->primal);
    dense_load_line(space_cell_size(space, block), y + space->starts[block], pair->dual);
}

/* ---- Traversal: form.c */

/* Called with work->cell set. */
typedef int (*cell_visitor)(void *context, form_work *work);

int form_visit_cells(const dg_form *form, cell_visitor visit, void *context);
int form_visit_range(const dg_form *form, int32_t begin, int32_t end, cell_visitor visit, void *context);

/* Call `body` on this thread, with a workspace that has no cell yet. */
int form_with_work(const dg_form *form, cell_visitor body, void *context);

void form_describe_cell(const dg_form *form, int32_t index, form_cell *cell);

/* Set work->cell, and forget the sites of the cell before. */
void form_enter_cell(const dg_form *form, int32_t index, form_work *work);

/* Put a site on a cell or on one of its faces, with the basis of `degree` and the rule of `order`. */
int form_place(const dg_form *form, const form_cell *cell, int face, int degree, int order,
               sample_site *site);

/* A site in work->cell. One that is there already is used again, since mapping the points is dear. */
int form_site_in_cell(const dg_form *form, form_work *work, int degree, int order, sample_site **site);

/* The order of the rule for an integrand with constant factors, or with smooth ones. */
int form_order(int degree, bool is_variable);

/*
 * The order on a cell or a boundary face, for terms that vary or not. The map of a curved cell is a smooth
 * factor. The enriched form takes a finer rule for it, and so finds the error of the matrix's rule.
 */
int form_cell_order(const dg_form *form, const form_cell *cell, bool has_variable_terms);

/*
 * The order for a user's function that may have features much smaller than the cell. The points are never
 * further apart than a fixed fraction of the domain, however coarse the mesh.
 */
int form_data_order(const dg_form *form, const form_cell *cell);

/* The one order for all the parts of a set that is linearised, so that their terms in the state cancel. */
int form_nonlinear_order(const dg_form *form, const form_cell *cell, const term_set *terms);

/* ---- Cells: cell_form.c */

/* K, b and gamma at one point. */
typedef struct {
    int dimension;
    bool is_tensor;
    const double *diffusion, *velocity;
    double reaction;
} point_operator;

/* product = K vector; both have three components. */
static inline void apply_diffusion(const point_operator *op, const double *vector, double *product)
{
    const int d = op->dimension;
    product[2] = 0;
    for (int i = 0; i < d; i++) {
        product[i] = op->is_tensor ? 0 : op->diffusion[0] * vector[i];
        for (int j = 0; op->is_tensor && j < d; j++)
            product[i] += op->diffusion[i * d + j] * vector[j];
    }
}

/* The COUPLINGS of the form on a cell that has this operator and this frame throughout. */
void cell_couplings(const point_operator *op, const point_frame *frame, double *couplings);

int cell_form_sample(const dg_form *form, form_work *work);
void cell_form_add_matrix(form_work *work, double *matrix);

/* residuals->primal -= a(u, .) and residuals->dual -= a(., z), for solution = (u, z). */
void cell_form_subtract(form_work *work, const line_pair *solution, line_pair *residuals);
void cell_form_subtract_dual(form_work *work, const line_pair *solution, line_pair *residuals);

/* ---- Faces: face_form.c and face_terms.c. Side 0 is work->cell. */

/* The penalty divided by the diffusion, as one straight cell sees it. */
double penalty_factor(const form_cell *cell);

/* Side 0's part of {{.}}. Without diffusion all of it is downwind, where a source takes effect. */
static inline double face_share(const face_form *f, int q)
{
    const double near = f->sides[0].normal_diffusion[q], far = f->sides[1].normal_diffusion[q];
    const double outflow = f->sides[0].outflow[q];
    return near + far > 0 ? near / (near + far) : (1 + (outflow < 0) - (outflow > 0)) / 2.0;
}

int face_form_sample(const dg_form *form, int face, form_work *work);

/* Leave what continuous functions feel: the Robin term as the penalty, and inside half of it for each cell.
 */
void face_form_keep_robin(face_form *f);

void face_form_add_matrix(form_work *work, int test_side, int trial_side, double *matrix);

/* As cell_form_subtract, for the test functions of side 0. Only faces with two sides read solutions[1]. */
void face_form_subtract(form_work *work, const line_pair solutions[2], line_pair *residuals);
void face_form_subtract_dual(form_work *work, const line_pair solutions[2], line_pair *residuals);

/* The values and then the fluxes of u or of z, from both sides; beyond the boundary they are zero. */
void face_form_trace(form_work *work, bool is_dual, const line_pair solutions[2], double *near, double *far);

/* ---- The right-hand side: load.c */

/* line += scale times the integrals over work->cell of a part of `terms` against the basis. */
int cell_add_integral(const dg_form *form, form_work *work, const term_set *terms, term_part part,
                      double scale, double *line);

/* line += value times the integrals of the basis. */
int cell_add_uniform(const dg_form *form, form_work *work, double value, double *line);

/* line += l(.), inside work->cell, and on any face after face_form_sample. A nonlinear cell must be sampled.
 */
int cell_add_load(const dg_form *form, form_work *work, double *line);
int face_add_load(form_work *work, double *line);

/* ---- Points: point.c */

int point_frame_at(form_work *work, const double *barycentric, point_frame *frame);

/* The basis at a point of work->cell, and its derivatives in the true coordinates. */
typedef struct {
    int size;
    double values[MAX_BASIS_SIZE], gradients[MAX_DIMENSION][MAX_BASIS_SIZE];
} point_basis;

int point_basis_at(const dg_form *form, form_work *work, const double *barycentric, point_basis *basis);

/* STATE_SIZE numbers, of the function with `size` coefficients. */
void point_evaluate(const point_basis *basis, const double *coefficients, int size, double *values);

#endif
