#include "dgmesh/mesh/true_shape.h"

#include "dgmesh/mesh/map.h"

#include <math.h>
#include <stdlib.h>

true_shape *true_shape_retain(true_shape *truth)
{
    if (truth)
        refcount_retain(&truth->references);
    return truth;
}

void true_shape_destroy(true_shape *truth)
{
    if (!truth || !refcount_release(&truth->references))
        return;
    dgmesh_mesh_destroy(truth->samples.mesh);
    free(truth->samples.faces);
    free(truth->samples.nodes);
    free(truth->samples.boxes);
    free(truth->samples.vertex_tags);
    free(truth->samples.is_model_point);
    for (int32_t i = 0; i < truth->polynomial_count; i++)
        free(truth->polynomials[i]);
    free(truth->polynomials);
    free(truth->patches);
    free(truth->shapes);
    free(truth);
}

const char *dgmesh_shape_kind_name(dgmesh_shape_kind kind)
{
    static const char *const names[] = {"none",  "circle",  "ellipse",   "sphere",    "cylinder", "cone",
                                        "torus", "quadric", "level-set", "free-form", "unknown"};
    return (size_t)kind < sizeof names / sizeof *names ? names[kind] : NULL;
}

int32_t dgmesh_mesh_shape_count(const dgmesh_mesh *mesh)
{
    return mesh && mesh_is_curved(mesh) ? mesh->truth->shape_count : 0;
}

static const shape_record *record_of(const dgmesh_mesh *mesh, int32_t index)
{
    return index >= 0 && index < dgmesh_mesh_shape_count(mesh) ? &mesh->truth->shapes[index] : NULL;
}

dgmesh_shape_kind dgmesh_mesh_shape_kind(const dgmesh_mesh *mesh, int32_t index)
{
    const shape_record *record = record_of(mesh, index);
    return record ? record->kind : DGMESH_SHAPE_NONE;
}

const double *dgmesh_mesh_shape_parameters(const dgmesh_mesh *mesh, int32_t index)
{
    const shape_record *record = record_of(mesh, index);
    return record ? record->parameters : NULL;
}

double dgmesh_mesh_shape_uncertainty(const dgmesh_mesh *mesh, int32_t index)
{
    const shape_record *record = record_of(mesh, index);
    return record ? record->uncertainty : (double)NAN;
}

const char *dgmesh_mesh_shape_text(const dgmesh_mesh *mesh, int32_t index)
{
    const shape_record *record = record_of(mesh, index);
    return record ? record->text : NULL;
}
