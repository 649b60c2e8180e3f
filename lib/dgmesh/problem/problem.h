/* The data of a problem, by the mesh's cell and face labels. They hold for every refinement of the mesh. */
#ifndef LIB_DGMESH_PROBLEM_PROBLEM_H
#define LIB_DGMESH_PROBLEM_PROBLEM_H

#include "dgmesh/problem/goal.h"

struct dgmesh_problem {
    dgmesh_mesh *mesh;
    term_set *regions, *boundaries;
    double domain_measure; /* of the straight cells */
    bool accepts_contacts;

    /* There is always room for the first, which holds the weight until its kind is chosen. */
    goal_functional *goals;
    int goal_count;
};

/* Set a term on the region or the boundary `where`. The kind of `c` is filled in. */
int problem_assign(dgmesh_problem *problem, dgmesh_term term, const char *where, coefficient c);

int problem_copy(dgmesh_problem **copy, const dgmesh_problem *problem);

/* The diameter of the inscribed ball if that touches every side, and of its order otherwise. */
double problem_width(const dgmesh_problem *problem);

bool problem_has_advection(const dgmesh_problem *problem);
bool problem_has_exact_solution(const dgmesh_problem *problem);

static inline const term_set *terms_of_cell(const dgmesh_problem *problem, const dgmesh_mesh *mesh,
                                            int32_t cell)
{
    return &problem->regions[mesh->cell_labels[cell]];
}

static inline const term_set *terms_of_face(const dgmesh_problem *problem, const dgmesh_mesh *mesh,
                                            int32_t cell, int face)
{
    return &problem->boundaries[mesh->face_labels[(int64_t)cell * (mesh->dimension + 1) + face]];
}

#endif
