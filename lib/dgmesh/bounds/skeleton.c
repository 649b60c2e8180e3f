#include "dgmesh/bounds/skeleton.h"

#include "common/memory.h"

const coefficient *value_on_face(const dg_form *form, const goal_functional *goal, int32_t cell, int face)
{
    const dgmesh_mesh *mesh = form->space->mesh;
    const term_set *terms = terms_of_face(form->problem, mesh, cell, face);
    if (!is_dirichlet(terms))
        return NULL;
    if (!goal)
        return term_of(terms, PART_DATA);
    return term_of(&goal->terms,
                   goal->kind->fixes_adjoint && goal_has_face(goal, mesh, cell, face) ? PART_WEIGHT : 0);
}

/* The parts with the same lowest vertex are chained, and told apart by their other vertices. */
typedef struct {
    int64_t next; /* one more than the index; 0 at the end */
    int32_t others[2];
} chain_link;

typedef struct {
    int64_t *heads;
    chain_link *links;
    int64_t link_capacity, part_capacity;
} part_finder;

static int find_part(skeleton *self, part_finder *finder, int32_t cell, unsigned mask, int64_t *index)
{
    const dgmesh_mesh *mesh = self->form->space->mesh;
    int32_t vertices[MAX_CORNERS] = {0, -1, -1, -1};
    for (int i = 0, count = 0; i <= mesh->dimension; i++)
        if (mask >> i & 1)
            vertices[count++] = mesh->cells[mesh_slot(mesh, cell, i)];
    const bool is_shared = mask != mask_of_cell(mesh->dimension);
    int64_t *head =
        &finder->heads[MAX_DIMENSION * (int64_t)vertices[0] + __builtin_popcount(mask) % MAX_DIMENSION];
    for (*index = is_shared ? *head - 1 : -1; *index >= 0; *index = finder->links[*index].next - 1)
        if (finder->links[*index].others[0] == vertices[1] && finder->links[*index].others[1] == vertices[2])
            return STATUS_OK;
    TRY(RESERVE(self->parts, finder->part_capacity, self->part_count + 1));
    TRY(RESERVE(finder->links, finder->link_capacity, self->part_count + 1));
    *index = self->part_count++;
    self->parts[*index] = (skeleton_part){.cell = cell, .mask = (uint8_t)mask, .degree = 1};
    finder->links[*index] = (chain_link){*head, {vertices[1], vertices[2]}};
    *head = is_shared ? *index + 1 : *head;
    return STATUS_OK;
}

static int number_parts(skeleton *self, part_finder *finder)
{
    const dgmesh_mesh *mesh = self->form->space->mesh;
    const int masks = 2 << mesh->dimension;
    TRY(ALLOCATE(self->indices, (int64_t)masks * mesh->cell_count));
    TRY(ALLOCATE(finder->links, finder->link_capacity = mesh->cell_count));
    TRY(ALLOCATE(finder->heads, MAX_DIMENSION * (int64_t)mesh->vertex_count));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int mask = 1; mask < masks; mask++)
            TRY(find_part(self, finder, cell, (unsigned)mask, &self->indices[(int64_t)masks * cell + mask]));
    return STATUS_OK;
}

static void raise_edges(skeleton *self, int32_t cell, unsigned within, int degree)
{
    for (unsigned mask = within; mask; mask = (mask - 1) & within) {
        skeleton_part *part = &self->parts[skeleton_index(self, cell, mask)];
        if (__builtin_popcount(mask) == 2 && part->degree < degree)
            part->degree = (uint8_t)degree;
    }
    self->max_degree = degree > self->max_degree ? degree : self->max_degree;
}

static bool has_varying_value(const dg_form *form, int32_t cell, int face)
{
    const coefficient *value = value_on_face(form, NULL, cell, face);
    bool varies = value && value->function;
    for (int k = 0; value && k < form->problem->goal_count; k++)
        varies |= value_on_face(form, &form->problem->goals[k], cell, face)->function != NULL;
    return varies;
}

/* What a potential misses of a Dirichlet value enters the bound at first order, so there the degree is 2 p
 * + 2. */
static void choose_degrees(skeleton *self)
{
    const dg_space *space = self->form->space;
    const int d = space->mesh->dimension, most = basis_max_degree(d);
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const int degree = space->degrees[cell];
        raise_edges(self, cell, mask_of_cell(d), degree);
        for (int face = 0; face <= d; face++)
            if (has_varying_value(self->form, cell, face))
                raise_edges(self, cell, mask_of_face(d, face), 2 * degree + 2 < most ? 2 * degree + 2 : most);
    }
    for (skeleton_part *part = self->parts; part < self->parts + self->part_count; part++) {
        for (unsigned mask = part->mask; mask; mask = (mask - 1) & part->mask)
            if (__builtin_popcount(mask) == 2 && part->degree < skeleton_degree(self, part->cell, mask))
                part->degree = (uint8_t)skeleton_degree(self, part->cell, mask);
        const int k = __builtin_popcount(part->mask) - 1;
        part->start = self->coefficient_count;
        self->coefficient_count += interior_size(k, part->degree);
    }
}

int skeleton_build(skeleton *self, const dg_form *form)
{
    self->form = form;
    part_finder finder = {0};
    const int status = number_parts(self, &finder);
    free(finder.heads);
    free(finder.links);
    if (status == STATUS_OK)
        choose_degrees(self);
    return status;
}

void skeleton_release(skeleton *self)
{
    free(self->indices);
    free(self->parts);
}

bool terms_are_alike(const coefficient *a, const coefficient *b)
{
    if (a->function && b->function)
        return a->formula == b->formula || (formula_text(a->formula) && formula_text(b->formula) &&
                                            strcmp(formula_text(a->formula), formula_text(b->formula)) == 0);
    bool are_alike = !a->function && !b->function;
    for (int i = 0; i < MAX_COMPONENTS; i++)
        are_alike &= a->constant[i] == b->constant[i];
    return are_alike;
}

static int fail_at_jump(const goal_functional *goal, const simplex *where)
{
    return fail_on_simplex(
        goal ? FAIL(STATUS_UNSUPPORTED,
                    "the flux \"%s\" has no finite bound: its faces end, or its weight may jump, within the "
                    "Dirichlet boundary",
                    goal->name)
             : FAIL(STATUS_UNSUPPORTED, "the Dirichlet values may jump there, if only by rounding; where two "
                                        "meet, they must be one formula or exactly equal"),
        where);
}

/* A constant takes the place of a formula, so that its faces hold it exactly. */
static int merge_value(const goal_functional *goal, const simplex *where, const coefficient *value,
                       const coefficient **merged)
{
    enclosure old, own;
    if (*merged && !terms_are_alike(*merged, value)) {
        TRY(term_enclose(*merged, where, 1, &old));
        TRY(term_enclose(value, where, 1, &own));
        const interval both = interval_hull(old.range, own.range);
        if (both.low != both.high)
            return fail_at_jump(goal, where);
    }
    if (!*merged || !value->function)
        *merged = value;
    return STATUS_OK;
}

int skeleton_list_values(const skeleton *self, const goal_functional *goal, const coefficient **values)
{
    const dgmesh_mesh *mesh = self->form->space->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const coefficient *value = value_on_face(self->form, goal, cell, face);
            const unsigned whole = value ? mask_of_face(mesh->dimension, face) : 0;
            for (unsigned mask = whole; mask; mask = (mask - 1) & whole) {
                const simplex where = simplex_of(mesh, cell, mask);
                enclosure range = {.regularity = SMOOTH};
                if (mask == whole)
                    TRY(term_enclose(value, &where, 1, &range));
                if (range.regularity < CONTINUOUS)
                    return fail_at_jump(goal, &where);
                TRY(merge_value(goal, &where, value, &values[skeleton_index(self, cell, mask)]));
            }
        }
    return STATUS_OK;
}
