#include "dgmesh/statement/question.h"

#include "gallery/gallery.h"

question question_on(dgmesh_mesh *mesh)
{
    question q = {0};
    CHECK_OK(dgmesh_parameters_create(&q.parameters));
    CHECK_OK(dgmesh_problem_create(&q.problem, mesh));
    CHECK_OK(dgmesh_problem_set_value(q.problem, DGMESH_DIFFUSION, NULL, 1));
    dgmesh_mesh_destroy(mesh);
    return q;
}

dgmesh_mesh *walled_box(int dimension, int32_t divisions)
{
    gallery_case box = {0};
    CHECK_OK(gallery_unit_mesh(&box, dimension, divisions));
    CHECK_OK(dgmesh_mesh_tag_box(box.mesh, DGMESH_REGION, "left", POINT(0, 0, 0), POINT(0.5, 1, 1)));
    CHECK_OK(dgmesh_mesh_tag_box(box.mesh, DGMESH_REGION, "right", POINT(0.5, 0, 0), POINT(1, 1, 1)));
    CHECK_OK(gallery_tag_cut(box.mesh, "wall", 0.5));
    return box.mesh;
}

void question_pose(question *q, dgmesh_method method, int degree, double tolerance)
{
    dgmesh_adapt_destroy(q->adapt);
    CHECK_OK(dgmesh_adapt_create(&q->adapt, q->problem));
    CHECK_OK(dgmesh_adapt_set_method(q->adapt, method));
    CHECK_OK(dgmesh_adapt_set_degree(q->adapt, degree));
    CHECK_OK(dgmesh_adapt_set_max_dofs(q->adapt, 100000));
    if (tolerance > 0)
        CHECK_OK(dgmesh_adapt_set_tolerance(q->adapt, tolerance));
    CHECK_OK(dgmesh_bicgqoi_attach(q->adapt, &q->solver));
}

void question_solve_once(question *q, dgmesh_method method, dgmesh_scheme scheme, int degree)
{
    question_pose(q, method, degree, 1e-12);
    if (method != DGMESH_METHOD_ENERGY)
        CHECK_OK(dgmesh_adapt_set_scheme(q->adapt, scheme));
    CHECK_OK(dgmesh_bicgqoi_set_precond(q->solver, DGMESH_BICGQOI_PRECOND_LU));
    CHECK_OK(dgmesh_adapt_step(q->adapt));
}

dgmesh_status question_try(question *q, dgmesh_method method)
{
    question_pose(q, method, 2, 1e-3);
    return dgmesh_adapt_step(q->adapt);
}

void question_release(question *q)
{
    dgmesh_adapt_destroy(q->adapt);
    dgmesh_problem_destroy(q->problem);
    dgmesh_parameters_destroy(q->parameters);
}
