/* The lifetime of a problem, its coordinates, and what can be asked of it as a whole. */
#include "dgmesh/problem/problem.h"

#include "common/memory.h"
#include "dgmesh/curved/true_measure.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/problem/nonlinear_term.h"

#include <math.h>
#include <string.h>

/* Gmsh leaves vertices this far off the axis, as a share of the largest coordinate. */
static const double AXIS_ROUNDING = 1e-13;

static int initialize(dgmesh_problem *problem, dgmesh_mesh *mesh)
{
    problem->mesh = mesh_retain(mesh);
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        problem->domain_measure += mesh_measure_of(mesh, cell, WHOLE_CELL);
    TRY(ALLOCATE(problem->regions, mesh->cell_label_count));
    TRY(ALLOCATE(problem->boundaries, mesh->face_label_count));
    TRY(ALLOCATE(problem->interfaces, mesh->face_label_count));
    TRY(ALLOCATE(problem->goals, problem->goal_capacity = 1));
    return goal_start(problem, problem->goals);
}

static int deliver(dgmesh_problem **result, dgmesh_problem *problem, int status)
{
    if (status == STATUS_OK)
        *result = problem;
    else
        dgmesh_problem_destroy(problem);
    return status;
}

dgmesh_status dgmesh_problem_create(dgmesh_problem **problem, dgmesh_mesh *mesh)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(mesh);
    dgmesh_problem *created;
    TRY(ALLOCATE(created, 1));
    return deliver(problem, created, initialize(created, mesh));
}

void dgmesh_problem_destroy(dgmesh_problem *problem)
{
    if (!problem)
        return;
    terms_release(problem->regions, problem->mesh->cell_label_count);
    terms_release(problem->boundaries, problem->mesh->face_label_count);
    terms_release(problem->interfaces, problem->mesh->face_label_count);
    terms_release(&problem->domain, 1);
    for (int k = 0; problem->goals && (k == 0 || k < problem->goal_count); k++)
        goal_release(&problem->goals[k]);
    for (int k = 0; k < problem->source_count; k++)
        terms_release(&problem->sources[k].terms, 1);
    for (int k = 0; k < problem->pair_count; k++)
        free(problem->pairs[k].sides);
    mesh_locator_destroy(problem->locator);
    dgmesh_mesh_destroy(problem->mesh);
    free(problem->regions);
    free(problem->boundaries);
    free(problem->interfaces);
    free(problem->goals);
    free(problem->sources);
    free(problem->pairs);
    free(problem);
}

static void copy_sets(term_set *copies, const term_set *sets, int32_t count)
{
    terms_retain(memcpy(copies, sets, sizeof *sets * count), count);
}

static int copy_goal(dgmesh_problem *copy, const goal_functional *goal)
{
    const dgmesh_mesh *mesh = copy->mesh;
    goal_functional *own = &copy->goals[copy->goal_count++];
    *own = *goal;
    own->labels = own->side = NULL;
    own->interfaces = copy->interfaces;
    terms_retain(&own->terms, 1);
    TRY(DUPLICATE(own->labels, goal->labels,
                  goal->kind->on_boundary ? mesh->face_label_count : mesh->cell_label_count));
    return goal->side ? DUPLICATE(own->side, goal->side, mesh->cell_label_count) : STATUS_OK;
}

static int copy_lists(dgmesh_problem *copy, const dgmesh_problem *problem)
{
    TRY(RESERVE(copy->goals, copy->goal_capacity, problem->goal_count));
    TRY(RESERVE(copy->sources, copy->source_capacity, problem->source_count));
    TRY(RESERVE(copy->pairs, copy->pair_capacity, problem->pair_count));
    if (problem->goal_count > 0)
        goal_release(copy->goals);
    for (int k = 0; k < problem->goal_count; k++)
        TRY(copy_goal(copy, &problem->goals[k]));
    for (int k = 0; k < problem->source_count; k++) {
        copy->sources[copy->source_count++] = problem->sources[k];
        terms_retain(&copy->sources[k].terms, 1);
    }
    for (int k = 0; k < problem->pair_count; k++) {
        copy->pairs[copy->pair_count++] = problem->pairs[k];
        TRY(DUPLICATE(copy->pairs[k].sides, problem->pairs[k].sides, problem->mesh->face_label_count));
    }
    return STATUS_OK;
}

int problem_copy(dgmesh_problem **copy, const dgmesh_problem *problem)
{
    const dgmesh_mesh *mesh = problem->mesh;
    dgmesh_problem *own;
    TRY(dgmesh_problem_create(&own, problem->mesh));
    copy_sets(own->regions, problem->regions, mesh->cell_label_count);
    copy_sets(own->boundaries, problem->boundaries, mesh->face_label_count);
    copy_sets(own->interfaces, problem->interfaces, mesh->face_label_count);
    copy_sets(&own->domain, &problem->domain, 1);
    own->accepts_contacts = problem->accepts_contacts;
    own->floating_calls = problem->floating_calls;
    own->is_axisymmetric = problem->is_axisymmetric;
    own->axis_width = problem->axis_width;
    return deliver(copy, own, copy_lists(own, problem));
}

const term_set *problem_term_set(const dgmesh_problem *problem, int64_t index)
{
    const dgmesh_mesh *mesh = problem->mesh;
    if (index < mesh->cell_label_count)
        return &problem->regions[index];
    if ((index -= mesh->cell_label_count) < mesh->face_label_count)
        return &problem->boundaries[index];
    if ((index -= mesh->face_label_count) < mesh->face_label_count)
        return &problem->interfaces[index];
    if ((index -= mesh->face_label_count) < problem->goal_count)
        return &problem->goals[index].terms;
    if ((index -= problem->goal_count) < problem->source_count)
        return &problem->sources[index].terms;
    return index == problem->source_count ? &problem->domain : NULL;
}

unsigned problem_linearised_parts(const dgmesh_problem *problem)
{
    unsigned parts = 0;
    const term_set *set;
    for (int64_t k = 0; (set = problem_term_set(problem, k)); k++)
        parts |= set->linearised;
    return parts;
}

static int refer_sets(term_set *sets, int32_t count, const double *state)
{
    for (term_set *set = sets; set < sets + count; set++)
        for (int term = 0; term < MAX_TERMS_OF_A_SET; term++) {
            if (!set->of[term].nonlinear)
                continue;
            coefficient copy;
            const int status = nonlinear_refer(&copy, &set->of[term], state);
            if (status == STATUS_OK)
                terms_assign(set, term, &copy);
            coefficient_release(&copy);
            TRY(status);
        }
    return STATUS_OK;
}

int problem_refer(dgmesh_problem *problem, const double *state)
{
    for (int k = 0; k < problem->goal_count; k++)
        TRY(refer_sets(&problem->goals[k].terms, 1, state));
    TRY(refer_sets(problem->regions, problem->mesh->cell_label_count, state));
    TRY(refer_sets(problem->boundaries, problem->mesh->face_label_count, state));
    return refer_sets(problem->interfaces, problem->mesh->face_label_count, state);
}

const char *dgmesh_coordinates_name(dgmesh_coordinates coordinates)
{
    static const char *const names[] = {"cartesian", "axisymmetric"};
    return (size_t)coordinates < sizeof names / sizeof *names ? names[coordinates] : NULL;
}

static int require_radius(const double *point, double width)
{
    REQUIRE(point[0] >= -width,
            "the radius is negative at %s; an axisymmetric mesh has the radius as its first coordinate, and "
            "lies on one side of the axis",
            point_as_text(2, point).text);
    return STATUS_OK;
}

static int find_axis_width(const dgmesh_mesh *mesh, double *width)
{
    REQUIRE(mesh->dimension == 2, "an axisymmetric problem needs a plane mesh, and this one has tetrahedra");
    *width = 0;
    for (int64_t k = 0; k < 2 * (int64_t)mesh->vertex_count; k++)
        *width = fmax(*width, AXIS_ROUNDING * fabs(mesh->coordinates[k]));
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        TRY(require_radius(mesh_point(mesh, vertex), *width));
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face < 3 && mesh_cell_is_curved(mesh, cell); face++) {
            double middle[MAX_DIMENSION];
            mesh_map_centroid(mesh, cell, face, middle);
            TRY(require_radius(middle, *width + mesh_map_accuracy(mesh)));
        }
    return STATUS_OK;
}

dgmesh_status dgmesh_problem_set_coordinates(dgmesh_problem *problem, dgmesh_coordinates coordinates)
{
    REQUIRE_POINTER(problem);
    REQUIRE(dgmesh_coordinates_name(coordinates), "%d is not a dgmesh_coordinates", (int)coordinates);
    if (coordinates == DGMESH_COORDINATES_AXISYMMETRIC)
        TRY(find_axis_width(problem->mesh, &problem->axis_width));
    problem->is_axisymmetric = coordinates == DGMESH_COORDINATES_AXISYMMETRIC;
    for (int k = 0; k < problem->goal_count; k++)
        goal_set_scale(problem, &problem->goals[k]);
    return DGMESH_OK;
}

bool face_is_on_axis(const dgmesh_problem *problem, const dgmesh_mesh *mesh, int32_t cell, int face)
{
    bool is_on = problem->is_axisymmetric;
    for (int i = 0; is_on && i <= mesh->dimension; i++)
        is_on =
            i == face || mesh_point(mesh, mesh->cells[mesh_slot(mesh, cell, i)])[0] <= problem->axis_width;
    return is_on;
}

double problem_measure_of(const dgmesh_problem *problem, int32_t cell, int face)
{
    if (!problem->is_axisymmetric)
        return mesh_true_measure_of(problem->mesh, cell, face);
    return face_is_on_axis(problem, problem->mesh, cell, face)
               ? 0
               : mesh_revolved_measure_of(problem->mesh, cell, face);
}

static bool is_unset(const dgmesh_problem *problem, int64_t slot)
{
    const dgmesh_mesh *mesh = problem->mesh;
    const int corners = mesh->dimension + 1;
    const term_set *terms = &problem->boundaries[mesh->face_labels[slot]];
    return mesh->neighbors[slot] == NO_NEIGHBOR && !terms->given && !terms->is_periodic &&
           !face_is_on_axis(problem, mesh, (int32_t)(slot / corners), (int)(slot % corners));
}

int64_t dgmesh_problem_unset_face_count(const dgmesh_problem *problem)
{
    int64_t count = 0;
    for (int64_t slot = 0; problem && slot < mesh_slot(problem->mesh, problem->mesh->cell_count, 0); slot++)
        count += is_unset(problem, slot);
    return count;
}

dgmesh_status dgmesh_problem_unset_faces_by_group(const dgmesh_problem *problem, int64_t *counts)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(counts);
    const dgmesh_mesh *mesh = problem->mesh;
    const mesh_groups *groups = &mesh->groups[DGMESH_BOUNDARY];
    memset(counts, 0, sizeof *counts * (groups->count + 1));
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++) {
        const int32_t label = mesh->face_labels[slot];
        if (!is_unset(problem, slot))
            continue;
        counts[groups->count] += label == 0;
        for (int64_t i = groups->label_starts[label]; i < groups->label_starts[label + 1]; i++)
            counts[groups_find(groups, groups->label_tags[i]) - groups->list]++;
    }
    return DGMESH_OK;
}

double problem_width(const dgmesh_problem *problem)
{
    const dgmesh_mesh *mesh = problem->mesh;
    double surface = 0;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (mesh->neighbors[mesh_slot(mesh, cell, face)] == NO_NEIGHBOR)
                surface += mesh_measure_of(mesh, cell, face);
    return 2 * mesh->dimension * problem->domain_measure / surface;
}

dgmesh_status dgmesh_problem_accept_contacts(dgmesh_problem *problem, int accept)
{
    REQUIRE_POINTER(problem);
    problem->accepts_contacts = accept != 0;
    return DGMESH_OK;
}

/* A label may have no cell, so these two look at the cells. */
bool problem_has_advection(const dgmesh_problem *problem)
{
    for (int32_t cell = 0; cell < problem->mesh->cell_count; cell++)
        if (!terms_vanish(terms_of_cell(problem, problem->mesh, cell), PART_VELOCITY))
            return true;
    return false;
}

bool problem_has_exact_solution(const dgmesh_problem *problem)
{
    for (int32_t cell = 0; cell < problem->mesh->cell_count; cell++)
        if (!(terms_of_cell(problem, problem->mesh, cell)->given & PART_EXACT))
            return false;
    return true;
}

bool problem_has_inside(const dgmesh_problem *problem, unsigned parts)
{
    for (int32_t label = 0; label < problem->mesh->face_label_count; label++)
        if (problem->interfaces[label].given & parts)
            return true;
    return false;
}
