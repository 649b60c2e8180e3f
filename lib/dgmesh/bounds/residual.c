/*
 * The two residuals have one shape. For any field tau on the cell, and any fluxes F that its neighbours
 * share,
 *
 *     R(v) = sum over cells of  (load - div tau, v) - (flux + tau, grad v) + <tau.n - F, v>,
 *
 * where F is what the condition prescribes on a Neumann or Robin face, and v vanishes on a Dirichlet one.
 *
 *                 flux                load                       prescribed F
 *     primal      K grad s - b s      f - (gamma - div b) s      (alpha + b.n) s - g
 *     dual        K grad t + b t      j - gamma t                alpha t - j
 */
#include "dgmesh/bounds/residual.h"

#include "common/memory.h"
#include "common/parallel.h"
#include "dgmesh/formula/traps.h"

/* Above 1 / pi, which is Poincare's constant on a convex set of diameter 1 (Payne and Weinberger; Bebendorf).
 */
static const double POINCARE = 0.31831;

typedef struct {
    poly value, gradient[MAX_DIMENSION];
    poly flux[MAX_DIMENSION], load;
    poly prescribed[MAX_CORNERS]; /* F times the measure of the face */
    poly tau[MAX_DIMENSION];
    poly field[MAX_DIMENSION]; /* L (flux + tau), without its error */
} cell_side;

typedef struct {
    int32_t index;
    int degree, data_degree;
    proved_cell cell;
    poly diffusion[MAX_COMPONENTS], velocity[MAX_DIMENSION], scratch[MAX_COMPONENTS];
    cell_side sides[2];
    ball areas[MAX_CORNERS];
    double least_robin[MAX_CORNERS];
    bool is_fixed[MAX_CORNERS], is_natural[MAX_CORNERS];
    cell_residuals *out;
} cell_work;

typedef struct {
    const potential **potentials;
    const face_fluxes *fluxes;
    const dg_form *form;
    const goal_functional *goal;
    cell_work *works;
    cell_residuals *results;
} residual_walk;

static void add_to_goal(cell_work *w, ball factor, ball mean)
{
    const ball term = ball_multiply(factor, mean);
    w->out->goal = ball_add(w->out->goal, term);
    w->out->goal_size += fabs(term.mid);
}

static void set_flux(cell_work *w, cell_side *side, double flow_sign)
{
    const int d = w->cell.dimension;
    for (int k = 0; k < d; k++) {
        poly_constant(&side->flux[k], d, exactly(0));
        if (!has_tensor_diffusion(w->cell.terms))
            poly_add_product(&side->flux[k], 1, w->diffusion, &side->gradient[k]);
        for (int j = 0; has_tensor_diffusion(w->cell.terms) && j < d; j++)
            poly_add_product(&side->flux[k], 1, &w->diffusion[k * d + j], &side->gradient[j]);
        poly_add_product(&side->flux[k], flow_sign, &w->velocity[k], &side->value);
    }
}

static int set_volume_terms(const residual_walk *walk, cell_work *w)
{
    const proved_cell *cell = &w->cell;
    const int d = cell->dimension, n = w->data_degree;
    cell_side *primal = &w->sides[PRIMAL], *dual = &w->sides[DUAL];
    const coefficient *velocity = term_of(cell->terms, PART_VELOCITY);
    const bool has_goal = goal_has_cell(walk->goal, walk->form->space->mesh, w->index);
    poly reaction;
    TRY(term_expand(term_of(cell->terms, PART_DIFFUSION), &cell->whole, n,
                    has_tensor_diffusion(cell->terms) ? d * d : 1, w->diffusion));
    TRY(term_expand(velocity, &cell->whole, n, d, w->velocity));
    TRY(term_expand(term_of(cell->terms, PART_REACTION), &cell->whole, n, 1, &reaction));
    TRY(term_expand(term_of(cell->terms, PART_SOURCE), &cell->whole, n, 1, &primal->load));
    TRY(term_expand(term_of(&walk->goal->terms, has_goal ? PART_WEIGHT : 0), &cell->whole, n, 1,
                    &dual->load));
    if (has_goal) {
        add_to_goal(w, cell->volume, poly_inner(&dual->load, &primal->value));
        w->out->measure = cell->volume;
    }
    poly_add_product(&dual->load, -1, &reaction, &dual->value);
    if (velocity->function) {
        TRY(taylor_expand(gradient_of(walk->potentials[PRIMAL]->cache, velocity), &cell->whole, n, d * d,
                          w->scratch));
        for (int k = 0; k < d; k++)
            poly_add(&reaction, exactly(-1), &w->scratch[k * d + k]);
    }
    poly_add_product(&primal->load, -1, &reaction, &primal->value);
    set_flux(w, primal, -1);
    set_flux(w, dual, 1);
    add_to_goal(w, cell->volume, poly_inner(&primal->load, &dual->value));
    for (int k = 0; k < d; k++)
        add_to_goal(w, ball_negate(cell->volume), poly_inner(&primal->flux[k], &dual->gradient[k]));
    return STATUS_OK;
}

/* sum += the normal component of a field on a face, times the measure of that. */
static void add_normal_trace(const proved_cell *cell, int face, const poly *field, poly *sum)
{
    const ball scale = ball_multiply(exactly(-cell->dimension), cell->volume);
    for (int k = 0; k < cell->dimension; k++) {
        poly trace;
        poly_restrict(&trace, &field[k], mask_of_face(cell->dimension, face));
        poly_add(sum, ball_multiply(scale, cell->gradients[face][k]), &trace);
    }
}

/* On a face with a condition. The first three are times its measure; on a Dirichlet face g is not among them.
 */
typedef struct {
    poly robin, outflow, data;
    poly traces[2];
} face_terms;

/* The goal's density j on a face, times its measure. It adds J(s) there. */
static int add_face_goal(const residual_walk *walk, cell_work *w, int face, const simplex *where,
                         const face_terms *terms, poly *density)
{
    const goal_kind *kind = walk->goal->kind;
    poly weight;
    TRY(term_expand(term_of(&walk->goal->terms, PART_WEIGHT), where, w->data_degree, 1, &weight));
    if (kind->is_directed)
        poly_add_product(density, 1, &weight, kind->fixes_adjoint ? &terms->robin : &terms->outflow);
    else
        poly_add(density, w->areas[face], &weight);
    add_to_goal(w, exactly(1), poly_inner(density, &terms->traces[PRIMAL]));
    if (kind->fixes_adjoint)
        add_to_goal(w, exactly(-1), poly_inner(&weight, &terms->data));
    w->out->measure = ball_add(w->out->measure, w->areas[face]);
    return STATUS_OK;
}

static int set_condition(const residual_walk *walk, cell_work *w, int face, const term_set *condition)
{
    const dgmesh_mesh *mesh = walk->form->space->mesh;
    const int d = mesh->dimension;
    const simplex where = simplex_of(mesh, w->index, mask_of_face(d, face));
    face_terms terms;
    poly given, density,
        *prescribed[2] = {&w->sides[PRIMAL].prescribed[face], &w->sides[DUAL].prescribed[face]};
    poly *const sums[] = {&terms.robin, &terms.outflow, &terms.data, &density, prescribed[0], prescribed[1]};
    for (size_t i = 0; i < sizeof sums / sizeof *sums; i++)
        poly_constant(sums[i], d - 1, exactly(0));
    for (int side = 0; side < 2; side++)
        poly_restrict(&terms.traces[side], &w->sides[side].value, mask_of_face(d, face));
    add_normal_trace(&w->cell, face, w->velocity, &terms.outflow);
    if (w->is_natural[face]) {
        TRY(prove_face(&w->cell, face, &where, condition, &w->least_robin[face]));
        TRY(term_expand(term_of(condition, PART_ROBIN), &where, w->data_degree, 1, &given));
        poly_add(&terms.robin, w->areas[face], &given);
        TRY(term_expand(term_of(condition, PART_DATA), &where, w->data_degree, 1, &given));
        poly_add(&terms.data, w->areas[face], &given);
    }
    if (goal_has_face(walk->goal, mesh, w->index, face))
        TRY(add_face_goal(walk, w, face, &where, &terms, &density));
    for (int side = 0; side < 2; side++) {
        poly_add_product(prescribed[side], 1, &terms.robin, &terms.traces[side]);
        poly_add(prescribed[side], exactly(-1), side == PRIMAL ? &terms.data : &density);
    }
    poly_add_product(prescribed[PRIMAL], 1, &terms.outflow, &terms.traces[PRIMAL]);
    add_to_goal(w, exactly(-1), poly_inner(prescribed[PRIMAL], &terms.traces[DUAL]));
    return STATUS_OK;
}

/* load - div tau */
static void set_interior_residual(const proved_cell *cell, const cell_side *side, poly *residual)
{
    poly slope, divergence;
    poly_constant(&divergence, cell->dimension, exactly(0));
    for (int k = 0; k < cell->dimension; k++)
        for (int m = 1; m <= cell->dimension; m++) {
            poly_differentiate(&slope, &side->tau[k], 0, m);
            poly_add(&divergence, cell->gradients[m][k], &slope);
        }
    poly_copy(residual, &side->load);
    poly_add(residual, exactly(-1), &divergence);
}

/* tau.n - F, times the measure of the face. */
static void set_face_residual(const proved_cell *cell, const cell_side *side, int face, const poly *flux,
                              poly *residual)
{
    poly_constant(residual, cell->dimension - 1, exactly(0));
    add_normal_trace(cell, face, side->tau, residual);
    poly_add(residual, exactly(-1), flux);
}

/* Minus the flux, and the least correction that gives it the scheme's normal components and the load. */
static void choose_tau(const residual_walk *walk, cell_work *w, int s)
{
    const proved_cell *cell = &w->cell;
    const int d = cell->dimension;
    cell_side *side = &w->sides[s];
    for (int k = 0; k < d; k++) {
        poly_constant(&side->tau[k], d, exactly(0));
        poly_add(&side->tau[k], exactly(-1), &side->flux[k]);
    }
    poly *traces = w->scratch, *divergence = traces + MAX_CORNERS, *along = divergence + 1;
    for (int face = 0; face <= d; face++) {
        poly flux;
        fluxes_on_face(walk->fluxes, s, w->index, face, &flux);
        set_face_residual(cell, side, face, &flux, &traces[face]);
        for (int i = poly_size(&traces[face]); i-- > 0;)
            traces[face].c[i] /= d * cell->volume.mid;
        if (!w->is_natural[face])
            poly_copy(&side->prescribed[face], &flux);
    }
    set_interior_residual(cell, side, divergence);
    double edges[MAX_COMPONENTS] = {0};
    for (int i = 0; i < d * d; i++)
        for (int k = 0; k < d; k++)
            edges[i] += cell->whitening[i % d][k] * cell->edges[i / d][k].mid;
    reference_lift(walk->fluxes->reference, w->degree, edges, traces, divergence, along);
    for (int k = 0; k < d; k++) {
        for (int m = 0; m < d; m++)
            poly_add(&side->tau[k], cell->edges[m][k], &along[m]);
        side->tau[k].error = 0; /* tau is this polynomial by definition */
    }
}

static ball product_of_fields(const proved_cell *cell, const poly *a, const poly *b)
{
    ball sum = exactly(0);
    for (int k = 0; k < cell->dimension; k++)
        sum = ball_add(sum, poly_inner(&a[k], &b[k]));
    return ball_multiply(ball_multiply(sum, cell->volume), ball_invert(exactly(cell->least_diffusion)));
}

static void bound_field(const proved_cell *cell, cell_side *side, residual_parts *parts)
{
    const int d = cell->dimension;
    double square = 0;
    for (int i = 0; i < d; i++) {
        poly_add(&side->flux[i], exactly(1), &side->tau[i]);
        poly_constant(&side->field[i], d, exactly(0));
        for (int k = 0; k <= i; k++)
            poly_add(&side->field[i], exactly(cell->whitening[i][k]), &side->flux[k]);
        square += side->field[i].error * side->field[i].error;
        side->field[i].error = 0;
    }
    parts->square = product_of_fields(cell, side->field, side->field);
    parts->oscillation =
        above(sqrt(above(square)) * sqrt(ball_magnitude(cell->volume)) / sqrt(cell->least_diffusion));
}

static void absorb(residual_parts *parts, double norm)
{
    parts->absorbed = above(hypot(parts->absorbed, norm));
}

/* A lower bound on the root of a measure. */
static double least_root(ball measure)
{
    return sqrt(measure.mid - measure.radius) * (1 - 0x1p-50);
}

/*
 * A face residual meets v itself if beta allows, or else v - mean(v) by the trace inequality, and its
 * integral joins the imbalance. The first saves the imbalance a long way to the ground, so it may cost as
 * much as P.
 */
static void bound_face(const cell_work *w, int face, const poly *residual, residual_parts *parts)
{
    const int d = w->cell.dimension;
    const double norm = poly_norm(residual);
    const double by_trace =
        above(norm / least_root(w->cell.volume) * w->cell.diameter * sqrt(POINCARE * (POINCARE + 2.0 / d)));
    if (w->is_natural[face] && w->least_robin[face] > 0) {
        const double by_robin = above(norm / least_root(w->areas[face]) / sqrt(w->least_robin[face]));
        if (islessequal(by_robin, by_trace + sqrt(ball_magnitude(parts->square)))) {
            absorb(parts, by_robin);
            return;
        }
    }
    parts->oscillation = above(parts->oscillation + by_trace);
    parts->imbalance = ball_add(parts->imbalance, poly_mean(residual));
}

/* The same choice for the residual inside, with mu. It comes after the faces. */
static void bound_interior(const proved_cell *cell, poly *residual, residual_parts *parts)
{
    const ball mean = poly_mean(residual);
    const double root = above(sqrt(ball_magnitude(cell->volume))), root_of_mu = sqrt(cell->least_reaction);
    const bool is_dominant = isgreater(root_of_mu * POINCARE * cell->diameter, 1);
    double to_absorb = 0;
    if (is_dominant) {
        to_absorb = poly_norm(residual) * root;
    } else {
        poly one;
        poly_constant(&one, cell->dimension, exactly(1));
        poly_add(residual, exactly(-mean.mid), &one);
        parts->oscillation =
            above(parts->oscillation + POINCARE * cell->diameter * poly_norm(residual) * root);
        parts->imbalance = ball_add(parts->imbalance, ball_multiply(mean, cell->volume));
    }
    to_absorb = above(to_absorb + ball_magnitude(parts->imbalance) / least_root(cell->volume));
    if (is_dominant ||
        (root_of_mu > 0 && islessequal(to_absorb, root_of_mu * sqrt(ball_magnitude(parts->square))))) {
        absorb(parts, above(to_absorb / root_of_mu));
        parts->imbalance = exactly(0);
    }
}

static void bound_side(const residual_walk *walk, cell_work *w, int s)
{
    cell_side *side = &w->sides[s];
    residual_parts *parts = &w->out->of[s];
    poly residual;
    choose_tau(walk, w, s);
    bound_field(&w->cell, side, parts);
    for (int face = 0; face <= w->cell.dimension; face++) {
        set_face_residual(&w->cell, side, face, &side->prescribed[face], &residual);
        if (!w->is_fixed[face])
            bound_face(w, face, &residual, parts);
    }
    set_interior_residual(&w->cell, side, &residual);
    bound_interior(&w->cell, &residual, parts);
}

static void set_grounding(const cell_work *w)
{
    const proved_cell *cell = &w->cell;
    double conductance = sqrt(cell->least_reaction) * least_root(cell->volume);
    for (int face = 0; face <= cell->dimension; face++)
        if (w->is_fixed[face])
            conductance = INFINITY;
        else if (w->is_natural[face])
            conductance = fmax(conductance, sqrt(w->least_robin[face]) * least_root(w->areas[face]));
    w->out->grounding = conductance > 0 ? above(1 / conductance / conductance) : (double)INFINITY;
    w->out->reach = above(cell->diameter / (cell->dimension * least_root(cell->volume)));
}

static int bound_cell(const residual_walk *walk, cell_work *w)
{
    const dg_space *space = walk->form->space;
    const int d = space->mesh->dimension;
    TRY(prove_cell(walk->potentials[PRIMAL]->cache, walk->form->problem, space->mesh, w->index, &w->cell));
    for (int s = 0; s < 2; s++)
        potential_on_cell(walk->potentials[s], w->index, &w->cell, &w->sides[s].value, w->sides[s].gradient);
    w->degree = w->sides[PRIMAL].value.degree;
    w->data_degree = 2 * space->degrees[w->index] + 3; /* their remainders enter the bound at first order */
    TRY(set_volume_terms(walk, w));
    for (int face = 0; face <= d; face++) {
        const term_set *condition = terms_of_face(walk->form->problem, space->mesh, w->index, face);
        const bool is_open = space_neighbor(space, w->index, face) != NO_NEIGHBOR;
        w->is_fixed[face] = is_dirichlet(condition);
        w->is_natural[face] = !is_open && !w->is_fixed[face];
        if (is_open)
            continue;
        w->areas[face] = face_area(&w->cell, face);
        TRY(set_condition(walk, w, face, condition));
    }
    bound_side(walk, w, PRIMAL);
    bound_side(walk, w, DUAL);
    w->out->product = product_of_fields(&w->cell, w->sides[PRIMAL].field, w->sides[DUAL].field);
    set_grounding(w);
    return STATUS_OK;
}

static int bound_cells(void *context, int thread, int64_t begin, int64_t end)
{
    const residual_walk *walk = context;
    cell_work *w = &walk->works[thread];
    int status = interruption_check(walk->form->interruption);
    suspended_traps traps;
    traps_suspend(&traps);
    for (w->index = (int32_t)begin; w->index < end && status == STATUS_OK; w->index++) {
        *(w->out = &walk->results[w->index]) = (cell_residuals){0};
        status = bound_cell(walk, w);
    }
    traps_restore(&traps);
    return status;
}

int residuals_bound(const potential *potentials[2], const face_fluxes *fluxes, cell_residuals *results)
{
    const dg_form *form = fluxes->level->form;
    residual_walk walk = {potentials, fluxes, form, &fluxes->level->goal->functional, NULL, results};
    TRY(ALLOCATE_ALIGNED(walk.works, form->threads));
    const int status = parallel_for(form->threads, form->space->mesh->cell_count, 16, bound_cells, &walk);
    free(walk.works);
    return status;
}
