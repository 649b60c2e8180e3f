/* A metric that can be evaluated anywhere in the domain. */
#ifndef LIB_DGMESH_REFINE_REMESH_FIELD_H
#define LIB_DGMESH_REFINE_REMESH_FIELD_H

#include "dgmesh/mesh/locate.h"
#include "dgmesh/refine/remesh/tensor.h"

#include <dgmesh/remesh.h>

/* Either a function, or logarithms at the vertices of a background mesh. */
typedef struct {
    dgmesh_metric_callback function;
    void *context;

    const dgmesh_mesh *background; /* borrowed */
    mesh_locator *locator;
    tensor *logarithms;
} metric_field;

/* Grade the metrics at the vertices in place; see dgmesh_remesher_set_gradation. */
int grade_metrics(const dgmesh_mesh *mesh, tensor *metrics, double growth);

/* The metrics are copied and graded. Release the field in any case. */
int field_from_vertices(metric_field *field, const dgmesh_mesh *background, const tensor *metrics,
                        double growth);
void field_release(metric_field *field);

/* `hint` is a cell of the background near the point, or NO_HINT, and is updated. */
int field_evaluate(const metric_field *field, const double *point, int32_t *hint, tensor *metric);

#endif
