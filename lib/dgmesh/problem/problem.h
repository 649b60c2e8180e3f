/* The data of a problem, by the mesh's cell and face labels. They hold for every refinement of the mesh. */
#ifndef LIB_DGMESH_PROBLEM_PROBLEM_H
#define LIB_DGMESH_PROBLEM_PROBLEM_H

#include "dgmesh/problem/coefficient.h"

typedef struct {
    coefficient diffusion; /* its term tells a scalar from a tensor */
    coefficient velocity, reaction, source, exact;
    bool has_exact, in_goal;
} region_terms;

typedef struct {
    coefficient data; /* its term tells Dirichlet from Neumann */
    coefficient robin;
    bool is_set, in_goal;
} boundary_terms;

struct dgmesh_problem {
    dgmesh_mesh *mesh;
    region_terms *regions;
    boundary_terms *boundaries;

    double domain_measure;

    bool has_goal;
    dgmesh_goal goal;
    coefficient goal_weight;
    double goal_scale; /* one over the measure for a mean, else 1 */
};

int problem_copy(dgmesh_problem **copy, const dgmesh_problem *problem);

bool problem_has_advection(const dgmesh_problem *problem);
bool problem_has_exact_solution(const dgmesh_problem *problem);

static inline bool is_dirichlet(const boundary_terms *terms)
{
    return terms->data.term == DGMESH_DIRICHLET;
}

static inline const region_terms *terms_of_cell(const dgmesh_problem *problem, const dgmesh_mesh *mesh,
                                                int32_t cell)
{
    return &problem->regions[mesh->cell_labels[cell]];
}

static inline const boundary_terms *terms_of_face(const dgmesh_problem *problem, const dgmesh_mesh *mesh,
                                                  int32_t cell, int face)
{
    return &problem->boundaries[mesh->face_labels[(int64_t)cell * (mesh->dimension + 1) + face]];
}

#endif
