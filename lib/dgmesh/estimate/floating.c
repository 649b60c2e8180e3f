#include "dgmesh/estimate/floating.h"

#include "common/memory.h"
#include "dgmesh/mesh/box_tree.h"
#include "dgmesh/mesh/disjoint_sets.h"

#include <float.h>
#include <limits.h>
#include <math.h>

enum {
    BITS_PER_GRADE = 8, /* of K, between two thresholds */
    NO_GRADE = INT_MIN,
    SAMPLING_ORDER = 2
};

/* Below this s / a, the error is of second order in it, and a leak is the doing of the linear solver. */
static const double NEGLIGIBLE_LEAK = 1e-4;

/* The conductances of a cell. */
typedef struct {
    int grade;
    double stiffness;              /* the size of its entries in the matrix */
    double to_ground;              /* by reaction and boundary conditions */
    double as_medium[MAX_CORNERS]; /* that it gives a body beyond the face */
    double inflow[MAX_CORNERS];
    double contact[MAX_CORNERS]; /* that of a resistance on the face, or infinity */
    int gates[MAX_CORNERS]; /* the lower of the cell's grade and that of a medium which conducts like that */
} cell_links;

typedef struct {
    double stiffness, conductance;
    double leaks[2];
    int32_t core; /* a cell of its highest grade */
} body;

typedef struct {
    const dg_form *form;
    double length; /* of the domain */
    dgmesh_field *const *residuals;
    double largest_value; /* of the solution, if there are no residuals */
    cell_links *links;
    int32_t *sets;
    body *bodies; /* by the least cell */
} survey;

static double extent_of(const dgmesh_mesh *mesh)
{
    const bounds box = bounds_of_vertices(mesh);
    double extent = 0;
    for (int k = 0; k < mesh->dimension; k++)
        extent = hypot(extent, box.high[k] - box.low[k]);
    return extent;
}

static int mean_of_part(const term_set *terms, term_part part, int components, sample_site *site,
                        form_work *work, double *mean)
{
    if (terms_vanish(terms, part))
        return STATUS_OK;
    samples values;
    TRY(terms_sample(terms, part, site, work->diffusion, &values));
    samples_mean(values, site->table, components, mean);
    return STATUS_OK;
}

static int grade_of(double diffusion)
{
    return diffusion > 0 ? (ilogb(diffusion) + 2 * DBL_MAX_EXP) / BITS_PER_GRADE : NO_GRADE;
}

static int mean_on_face(const survey *s, const term_set *terms, term_part part, int face, form_work *work,
                        double *mean)
{
    *mean = 0;
    if (terms_vanish(terms, part))
        return STATUS_OK;
    TRY(form_place(s->form, &work->cell, face, 1, SAMPLING_ORDER, &work->face.site));
    return mean_of_part(terms, part, 1, &work->face.site, work, mean);
}

static int link_condition(const survey *s, form_work *work, int face, double measure, cell_links *links)
{
    const term_set *terms = terms_of_face(s->form->problem, s->form->space->mesh, work->cell.index, face);
    double alpha, resistance;
    TRY(mean_on_face(s, terms, PART_ROBIN, face, work, &alpha));
    TRY(mean_on_face(s, terms, PART_RESISTANCE, face, work, &resistance));
    links->to_ground += is_dirichlet(terms) ? links->as_medium[face] + links->inflow[face]
                                            : fmin(fabs(alpha) * measure, links->as_medium[face]);
    if (resistance * links->as_medium[face] > measure) {
        links->contact[face] = measure / resistance;
        links->gates[face] = grade_of(s->length / resistance);
    }
    return STATUS_OK;
}

static int link_cell(void *context, form_work *work)
{
    const survey *s = context;
    const form_cell *cell = &work->cell;
    const cell_geometry *geometry = &cell->geometry;
    const int d = geometry->dimension, components = has_tensor_diffusion(cell->terms) ? d * d : 1;
    double tensor[MAX_COMPONENTS] = {0}, velocity[MAX_DIMENSION] = {0}, reaction = 0, diffusion = 0;
    sample_site *site;
    TRY(form_site_in_cell(s->form, work, 1, SAMPLING_ORDER, &site));
    TRY(mean_of_part(cell->terms, PART_DIFFUSION, components, site, work, tensor));
    TRY(mean_of_part(cell->terms, PART_VELOCITY, d, site, work, velocity));
    TRY(mean_of_part(cell->terms, PART_REACTION, 1, site, work, &reaction));
    for (int i = 0; i < components; i += d + 1)
        diffusion = fmax(diffusion, tensor[i]);

    cell_links *links = &s->links[cell->index];
    const double circumference = geometry_circumference(geometry), volume = circumference * geometry->volume;
    *links = (cell_links){.grade = grade_of(diffusion), .to_ground = fabs(reaction) * volume};
    for (int face = 0; face <= d; face++) {
        const double measure = circumference * geometry_face_measure(geometry, face);
        links->stiffness +=
            diffusion * measure * geometry->inverse_heights[face] * cell->degree * cell->degree;
        links->as_medium[face] = diffusion * measure / s->length;
        links->inflow[face] = fmax(0, d * volume * dot3(velocity, geometry->gradients[face]));
        links->contact[face] = INFINITY;
        links->gates[face] = links->grade;
        if (mesh_face_is_marked(s->form->space->mesh, cell->index, face))
            TRY(link_condition(s, work, face, measure, links));
    }
    return STATUS_OK;
}

/* The highest one below `above`. */
static int next_grade(const survey *s, int above)
{
    const dgmesh_mesh *mesh = s->form->space->mesh;
    int grade = NO_GRADE;
    for (const cell_links *links = s->links; links < s->links + mesh->cell_count; links++)
        for (int face = WHOLE_CELL; face <= mesh->dimension; face++) {
            const int own = face == WHOLE_CELL ? links->grade : links->gates[face];
            grade = own < above && own > grade ? own : grade;
        }
    return grade;
}

static int32_t cell_of(const survey *s, const floating_face *face)
{
    return (int32_t)(face->slot / (s->form->space->mesh->dimension == 2 ? 3 : 4));
}

static void admit_grade(survey *s, int grade)
{
    const dg_space *space = s->form->space;
    const dgmesh_mesh *mesh = space->mesh;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++) {
            const int32_t neighbor = space_neighbor(space, cell, face);
            if (s->links[cell].gates[face] == grade && neighbor != NO_NEIGHBOR &&
                s->links[neighbor].grade >= grade)
                sets_unite(s->sets, cell, neighbor);
        }
    for (int64_t k = 0; space->layout && k < space->layout->floating_count; k++) {
        const floating_face *face = &space->layout->floating[k];
        if (s->links[cell_of(s, face)].grade == grade)
            sets_unite(s->sets, cell_of(s, face), mesh->cell_count + face->conductor);
    }
}

/* The first mode is the constant 1. */
static void add_leaks(const survey *s, int32_t block, body *whole)
{
    for (int side = 0; s->residuals && side < 2; side++)
        whole->leaks[side] += field_on_cell(s->residuals[side], block)[0];
}

static void add_to_body(const survey *s, int grade, int32_t cell, body *whole)
{
    const dg_space *space = s->form->space;
    const cell_links *links = &s->links[cell];
    if (whole->stiffness == 0 || links->grade > s->links[whole->core].grade)
        whole->core = cell;
    whole->stiffness += links->stiffness;
    whole->conductance += links->to_ground;
    for (int face = 0; face <= space->mesh->dimension; face++) {
        const int64_t slot = mesh_slot(space->mesh, cell, face);
        const int32_t neighbor = space->neighbors[slot];
        if (neighbor != NO_NEIGHBOR && (s->links[neighbor].grade < grade || links->gates[face] < grade))
            whole->conductance +=
                fmin(s->links[neighbor].as_medium[space->neighbor_faces[slot]], links->contact[face]) +
                links->inflow[face];
    }
    add_leaks(s, cell, whole);
}

/* A floating conductor belongs to the body that touches it, and joins that to the poorer cells that do. */
static void add_conductors(const survey *s, int grade)
{
    const dg_space *space = s->form->space;
    const int32_t first = space->mesh->cell_count;
    for (int32_t block = first; block < space->block_count; block++)
        add_leaks(s, block, &s->bodies[sets_find(s->sets, block)]);
    for (int64_t k = 0; space->layout && k < space->layout->floating_count; k++) {
        const floating_face *face = &space->layout->floating[k];
        const cell_links *links = &s->links[cell_of(s, face)];
        if (links->grade < grade)
            s->bodies[sets_find(s->sets, first + face->conductor)].conductance +=
                links->as_medium[face->slot - mesh_slot(space->mesh, cell_of(s, face), 0)];
    }
}

static double error_of_body(const survey *s, const body *whole)
{
    const double leak = DBL_EPSILON * whole->stiffness, a = whole->conductance;
    if (a == 0 || leak <= NEGLIGIBLE_LEAK * a)
        return 0;
    return s->residuals ? fabs(whole->leaks[0] / a * whole->leaks[1]) : leak / sqrt(a) * s->largest_value;
}

static floating_error error_of_grade(survey *s, int grade)
{
    const int32_t cell_count = s->form->space->mesh->cell_count;
    memset(s->bodies, 0, sizeof *s->bodies * s->form->space->block_count);
    for (int32_t cell = 0; cell < cell_count; cell++)
        if (s->links[cell].grade >= grade)
            add_to_body(s, grade, cell, &s->bodies[sets_find(s->sets, cell)]);
    add_conductors(s, grade);
    floating_error found = {0};
    double largest = 0;
    for (int32_t cell = 0; cell < cell_count; cell++) {
        const double error = error_of_body(s, &s->bodies[cell]);
        found.error += error;
        found.cell = error > largest ? s->bodies[cell].core : found.cell;
        largest = fmax(largest, error);
    }
    return found;
}

static int survey_grades(survey *s, floating_error *result)
{
    const dgmesh_mesh *mesh = s->form->space->mesh;
    s->length = extent_of(mesh);
    TRY(ALLOCATE_ALIGNED(s->links, mesh->cell_count));
    TRY(ALLOCATE_ALIGNED(s->bodies, s->form->space->block_count));
    TRY(sets_create(&s->sets, s->form->space->block_count));
    TRY(form_visit_cells(s->form, link_cell, s));
    /* The bodies of one threshold lie in those of the next, and would count twice in a sum. */
    for (int grade = next_grade(s, INT_MAX); grade != NO_GRADE; grade = next_grade(s, grade)) {
        admit_grade(s, grade);
        const floating_error found = error_of_grade(s, grade);
        if (found.error > result->error)
            *result = found;
    }
    return STATUS_OK;
}

static int run_survey(survey s, floating_error *result)
{
    *result = (floating_error){0};
    const int status = survey_grades(&s, result);
    free(s.links);
    free(s.bodies);
    free(s.sets);
    return status;
}

int floating_goal_error(const dg_form *form, dgmesh_field *const residuals[2], floating_error *result)
{
    return run_survey((survey){.form = form, .residuals = residuals}, result);
}

int floating_energy_error(const dg_form *form, const dgmesh_field *solution, floating_error *result)
{
    survey s = {.form = form, .largest_value = solution ? 0 : 1};
    for (int32_t cell = 0; solution && cell < form->space->mesh->cell_count; cell++)
        s.largest_value = fmax(s.largest_value, fabs(field_on_cell(solution, cell)[0]));
    return run_survey(s, result);
}
