/* Allocations that fail while meshes are curved and saved. */
#include "faults/sweep.h"

#include "dgmesh/curved/deviation.h"

typedef struct {
    const char *source, *formula, *saved;
} curving;

static int curve_and_save(handles *made, const void *context)
{
    const curving *task = context;
    shape_deviation *deviation = NULL;
    STEP(dgmesh_mesh_read(&made->meshes[0], task->source));
    STEP(dgmesh_shapes_create(&made->shapes));
    if (task->formula)
        STEP(dgmesh_shapes_set_formula(made->shapes, NULL, task->formula, NULL));
    STEP(dgmesh_mesh_curve(&made->meshes[1], made->meshes[0], made->shapes));
    made->result = dgmesh_mesh_shape_count(made->meshes[1]) + dgmesh_mesh_cell_count(made->meshes[1]);
    if (!task->saved)
        return STATUS_OK;
    STEP(deviation_create(&deviation, made->meshes[0]));
    deviation_destroy(deviation);
    STEP(dgmesh_mesh_write(made->meshes[0], task->saved));
    STEP(dgmesh_mesh_read(&made->meshes[2], task->saved));
    STEP(dgmesh_mesh_curve(&made->meshes[3], made->meshes[2], NULL));
    made->result += dgmesh_mesh_measure(made->meshes[3]);
    return STATUS_OK;
}

TEST(curving_survives_each_failure)
{
    const curving tasks[] = {
        {"tests/dgmesh/curved/models/heptagon.msh", "x^2 + y^2 - 1", test_path("saved.msh")},
        {"tests/dgmesh/io/models/ellipse-xz.msh", "(x - 1)^2/4 + (z - 3)^2 - 1", NULL},
        {"tests/dgmesh/curved/models/dodecagon-2.2.msh", NULL, NULL},
        {"tests/dgmesh/curved/models/cusp.msh", NULL, NULL},
        {"tests/dgmesh/curved/models/ridge-2.2.msh", NULL, NULL},
        {"tests/dgmesh/curved/models/rod-order4.msh", NULL, NULL},
    };
    for (int i = 0; i < COUNT_OF(tasks); i++)
        sweep_allocations(tasks[i].source, curve_and_save, &tasks[i]);
}
