#include "dgmesh/bounds/potential.h"

#include "common/memory.h"
#include "dgmesh/mesh/map.h"

static double *interior_of(const potential *self, int64_t part)
{
    return self->coefficients + self->skeleton->parts[part].start;
}

/* The polynomial on a part. Its error holds for each coefficient, and comes from raising degrees. */
static void trace_on(const potential *self, int32_t cell, unsigned mask, poly *trace)
{
    const int64_t part = skeleton_index(self->skeleton, cell, mask);
    const int k = __builtin_popcount(mask) - 1;
    poly_constant(trace, k, exactly(0));
    poly_raise(trace, self->skeleton->parts[part].degree);
    int corner = 0;
    for (unsigned rest = k > 0 ? mask : 0; rest; rest &= rest - 1) {
        poly side;
        trace_on(self, cell, mask & ~(rest & -rest), &side);
        poly_raise(&side, trace->degree);
        poly_set_trace(trace, mask_of_face(k, corner++), &side);
    }
    const double *interior = interior_of(self, part);
    powers e = {{trace->degree}};
    for (int i = 0, size = trace->degree > k ? poly_size(trace) : 0; i < size; i++, powers_next(k, &e))
        if (powers_are_interior(k, e))
            trace->c[i] = *interior++;
}

/* Add a multiple of what `trace` has beyond the extension of its own boundary values. */
static void add_bubble(const potential *self, int64_t part, double weight, poly *trace)
{
    double extension[MAX_BASIS_SIZE] = {0}, *interior = interior_of(self, part);
    poly_raise(trace, self->skeleton->parts[part].degree);
    reference_extend(&self->cache->reference, trace, extension);
    powers e = {{trace->degree}};
    for (int i = 0, r = 0, size = poly_size(trace); i < size; i++, powers_next(trace->dimension, &e))
        if (powers_are_interior(trace->dimension, e)) {
            interior[r] += weight * (trace->c[i] - extension[r]);
            r++;
        }
}

/* A cell's opinion counts by its stiffness, since that is what departing from it costs. */
static int stiffness_of(const dg_form *form, int32_t index, double *stiffness)
{
    form_cell cell;
    form_describe_cell(form, index, &cell);
    const int d = cell.geometry.dimension;
    double centre[MAX_DIMENSION], storage[MAX_COMPONENTS];
    mesh_map_centroid(form->space->mesh, index, WHOLE_CELL, centre);
    samples diffusion;
    TRY(terms_evaluate(cell.terms, PART_DIFFUSION, d, 1, centre, storage, &diffusion));
    const point_operator op = {d, has_tensor_diffusion(cell.terms), diffusion.values, NULL, 0};
    *stiffness = 0;
    for (int i = 0; i <= d; i++) {
        double flux[MAX_DIMENSION] = {0};
        apply_diffusion(&op, cell.geometry.gradients[i], flux);
        *stiffness += cell.geometry.volume * dot3(flux, cell.geometry.gradients[i]);
    }
    return STATUS_OK;
}

/* The misfits hold the sums of the weights meanwhile. */
static int average_bubbles(potential *self, const dgmesh_field *field, double scale)
{
    const skeleton *parts = self->skeleton;
    const dg_space *space = parts->form->space;
    const int d = space->mesh->dimension;
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        double weight;
        TRY(stiffness_of(parts->form, cell, &weight));
        poly whole, trace;
        reference_from_modes(&self->cache->reference, d, space->degrees[cell], field_on_cell(field, cell),
                             &whole);
        for (unsigned mask = 1; mask <= mask_of_cell(d); mask++) {
            const int64_t part = skeleton_index(parts, cell, mask);
            if (self->values[part] || parts->parts[part].degree < __builtin_popcount(mask))
                continue;
            poly_restrict(&trace, &whole, mask);
            add_bubble(self, part, weight, &trace);
            self->misfits[part] += weight;
        }
    }
    for (int64_t part = 0; part < parts->part_count; part++) {
        const int size =
            interior_size(__builtin_popcount(parts->parts[part].mask) - 1, parts->parts[part].degree);
        for (int r = 0; r < size && !self->values[part]; r++)
            interior_of(self, part)[r] /= self->misfits[part] * scale;
        self->misfits[part] = 0;
    }
    return STATUS_OK;
}

/* The parts of lower dimension are complete. */
static int complete_part(potential *self, int64_t index)
{
    const skeleton_part *part = &self->skeleton->parts[index];
    const coefficient *value = self->values[index];
    const int k = __builtin_popcount(part->mask) - 1, size = interior_size(k, part->degree);
    double *interior = interior_of(self, index), extension[MAX_BASIS_SIZE] = {0};
    if (value && !value->function) {
        for (int r = 0; r < size; r++)
            interior[r] = value->constant[0];
        return STATUS_OK;
    }
    poly trace;
    if (value) {
        const simplex where = simplex_of(self->skeleton->form->space->mesh, part->cell, part->mask);
        TRY(term_expand(value, &where, k > 0 ? part->degree : 0, 1, &trace));
        self->misfits[index] = k == 0 ? trace.error : 0;
        add_bubble(self, index, 1, &trace);
    }
    trace_on(self, part->cell, part->mask, &trace);
    reference_extend(&self->cache->reference, &trace, extension);
    for (int r = 0; r < size; r++)
        interior[r] += extension[r];
    return STATUS_OK;
}

/* A bound on the derivatives along the edges of a face, of the value less the polynomial. */
static int bound_slopes(const potential *self, int32_t cell, unsigned mask, const coefficient *value,
                        double *bound)
{
    const simplex where = simplex_of(self->skeleton->form->space->mesh, cell, mask);
    poly trace, gradient[MAX_DIMENSION], gap;
    trace_on(self, cell, mask, &trace);
    TRY(taylor_expand(gradient_of(self->cache, value), &where, trace.degree + 2, where.coordinate_count,
                      gradient));
    *bound = 0;
    for (int to = 1; to <= where.dimension; to++)
        for (int from = 0; from < to; from++) {
            poly_differentiate(&gap, &trace, from, to);
            for (int k = 0; k < where.coordinate_count; k++)
                if (where.corners[from][k] != where.corners[to][k])
                    poly_add(&gap,
                             ball_subtract(exactly(where.corners[from][k]), exactly(where.corners[to][k])),
                             &gradient[k]);
            *bound = larger(*bound, above(poly_bound(&gap) + 2 * trace.degree * trace.error));
        }
    if (isfinite(*bound))
        return STATUS_OK;
    return fail_on_simplex(FAIL(STATUS_UNSUPPORTED, "the %s, %s, may have an unbounded slope there",
                                value->kind->name, formula_label(value->formula)),
                           &where);
}

/* The misfit of a face and of its edges is that of the slopes once hat functions have lifted the vertices'.
 */
static int bound_misfit(potential *self, int32_t cell, unsigned face, const coefficient *value)
{
    double slopes, at_vertices = 0;
    TRY(bound_slopes(self, cell, face, value, &slopes));
    for (unsigned rest = face; rest; rest &= rest - 1)
        at_vertices += self->misfits[skeleton_index(self->skeleton, cell, rest & -rest)];
    for (unsigned mask = face; mask; mask = (mask - 1) & face) {
        double *misfit = &self->misfits[skeleton_index(self->skeleton, cell, mask)];
        if (__builtin_popcount(mask) > 1)
            *misfit = larger(*misfit, above(slopes + at_vertices));
    }
    return STATUS_OK;
}

int potential_build(potential *self, const bounds_cache *cache, const skeleton *parts,
                    const goal_functional *goal, const dgmesh_field *field)
{
    const dgmesh_mesh *mesh = parts->form->space->mesh;
    self->cache = cache;
    self->skeleton = parts;
    TRY(ALLOCATE(self->coefficients, parts->coefficient_count));
    TRY(ALLOCATED(self->values = (const coefficient **)memory_zeroed(parts->part_count, sizeof(void *))));
    TRY(ALLOCATE(self->misfits, parts->part_count));
    TRY(skeleton_list_values(parts, goal, self->values));
    TRY(average_bubbles(self, field, goal ? goal->scale : 1));
    for (int corners = 1; corners <= mesh->dimension + 1; corners++)
        for (int64_t part = 0; part < parts->part_count; part++)
            if (__builtin_popcount(parts->parts[part].mask) == corners &&
                parts->parts[part].degree >= corners)
                TRY(complete_part(self, part));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const coefficient *value = value_on_face(parts->form, goal, cell, face);
            if (value && value->function)
                TRY(bound_misfit(self, cell, mask_of_face(mesh->dimension, face), value));
        }
    return STATUS_OK;
}

void potential_release(potential *self)
{
    free(self->coefficients);
    free((void *)self->values);
    free(self->misfits);
}

/*
 * The misfit w on a part with the coordinates l is lifted as |l| w(l / |l|), where |l| is their sum. If w
 * vanishes at the vertices and its slopes are below W, that is below W, and its derivative by each of l is
 * below 2 W. The lifting has the terms of the Dirichlet faces, and that of an edge with the factor 1, 0 or
 * -1.
 */
static void add_lifting(const potential *self, int32_t index, const proved_cell *cell, poly *value,
                        poly *gradient)
{
    const int d = cell->dimension;
    for (unsigned mask = 1; mask < mask_of_cell(d); mask++) {
        const double misfit = self->misfits[skeleton_index(self->skeleton, index, mask)];
        if (misfit == 0)
            continue;
        value->error = above(value->error + misfit);
        for (unsigned rest = mask; rest; rest &= rest - 1)
            for (int k = 0; k < d; k++)
                gradient[k].error = above(
                    gradient[k].error + 2 * misfit * ball_magnitude(cell->gradients[__builtin_ctz(rest)][k]));
    }
}

void potential_on_cell(const potential *self, int32_t index, const proved_cell *cell, poly *value,
                       poly *gradient)
{
    const int d = cell->dimension;
    trace_on(self, index, mask_of_cell(d), value);
    for (int k = 0; k < d; k++)
        poly_constant(&gradient[k], d, exactly(0));
    for (int m = 1; m <= d; m++) {
        poly slope;
        poly_differentiate(&slope, value, 0, m);
        slope.error = above(slope.error + 2 * value->degree * value->error);
        for (int k = 0; k < d; k++)
            poly_add(&gradient[k], cell->gradients[m][k], &slope);
    }
    add_lifting(self, index, cell, value, gradient);
}
