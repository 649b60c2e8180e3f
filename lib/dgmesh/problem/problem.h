/* The data of a problem, by the mesh's cell and face labels. They hold for every refinement of the mesh. */
#ifndef LIB_DGMESH_PROBLEM_PROBLEM_H
#define LIB_DGMESH_PROBLEM_PROBLEM_H

#include "dgmesh/mesh/locate.h"
#include "dgmesh/periodic/match.h"
#include "dgmesh/problem/goal.h"

typedef struct {
    char name[NAME_CAPACITY];
    term_set terms; /* its position and its strength */
    fixed_point point;
} point_source;

struct dgmesh_problem {
    dgmesh_mesh *mesh;
    term_set *regions;
    term_set *boundaries, *interfaces; /* for the faces of each label on the boundary, and inside */
    term_set domain;                   /* the mean of u */
    double domain_measure;             /* of the straight cells */
    bool accepts_contacts;
    int floating_calls;

    bool is_axisymmetric;
    double axis_width; /* a smaller radius is zero */

    /* There is always room for the first, which holds the weight until its kind is chosen. */
    goal_functional *goals;
    point_source *sources;
    periodic_pair *pairs;
    int goal_count, source_count, pair_count;
    int64_t goal_capacity, source_capacity, pair_capacity;

    mesh_locator *locator; /* of the true domain, from the first point on */
};

/* ---- problem.c */

int problem_copy(dgmesh_problem **copy, const dgmesh_problem *problem);

/* Every term_set of the problem, by an index from 0; NULL past the last. */
const term_set *problem_term_set(const dgmesh_problem *problem, int64_t index);

/* Of the true cell or face, turned about the axis if there is one. */
double problem_measure_of(const dgmesh_problem *problem, int32_t cell, int face);

/* The diameter of the inscribed ball if that touches every side, and of its order otherwise. */
double problem_width(const dgmesh_problem *problem);

/* The union of term_set.linearised, which is empty if the problem is linear. */
unsigned problem_linearised_parts(const dgmesh_problem *problem);

/* Give each nonlinear term this reference state; see nonlinear_refer. */
int problem_refer(dgmesh_problem *problem, const double *state);

bool problem_has_advection(const dgmesh_problem *problem);
bool problem_has_exact_solution(const dgmesh_problem *problem);

/* Whether any interior face has one of these parts. */
bool problem_has_inside(const dgmesh_problem *problem, unsigned parts);

bool face_is_on_axis(const dgmesh_problem *problem, const dgmesh_mesh *mesh, int32_t cell, int face);

/* ---- assign.c */

/* Set a term on what `where` names. The kind of `c` is filled in. */
int problem_assign(dgmesh_problem *problem, dgmesh_term term, const char *where, coefficient c);

/* The labels that a name stands for, and which faces they have. */
typedef struct {
    bool *labels;
    int32_t label_count;
    bool has_outer_faces, has_interior_faces;
} selection;

/* NULL is "all". On success the caller frees part->labels. */
int problem_select(const dgmesh_mesh *mesh, bool of_faces, const char *name, selection *part);

/* ---- goals.c */

int goal_start(const dgmesh_problem *problem, goal_functional *goal);
void goal_release(goal_functional *goal);
void goal_set_scale(const dgmesh_problem *problem, goal_functional *goal);
int goal_assign(dgmesh_problem *problem, dgmesh_term term, const char *name, const coefficient *c);

/* The name of a new goal or source, which `noun` says. */
int check_new_name(const char *noun, const char *name, bool is_taken);

/* ---- points.c */

int problem_fix_point(dgmesh_problem *problem, const double *given, fixed_point *point);
int source_assign(dgmesh_problem *problem, dgmesh_term term, const char *name, const coefficient *c);

static inline bool problem_has_mean(const dgmesh_problem *problem)
{
    return problem->domain.given & PART_TOTAL;
}

static inline const term_set *terms_of_cell(const dgmesh_problem *problem, const dgmesh_mesh *mesh,
                                            int32_t cell)
{
    return &problem->regions[mesh->cell_labels[cell]];
}

/* The interior faces of label 0 have no terms, and those on the axis borrow that set. */
static inline const term_set *terms_of_face(const dgmesh_problem *problem, const dgmesh_mesh *mesh,
                                            int32_t cell, int face)
{
    const int64_t slot = mesh_slot(mesh, cell, face);
    if (mesh->neighbors[slot] != NO_NEIGHBOR)
        return &problem->interfaces[mesh->face_labels[slot]];
    return problem->is_axisymmetric && face_is_on_axis(problem, mesh, cell, face)
               ? problem->interfaces
               : &problem->boundaries[mesh->face_labels[slot]];
}

#endif
