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

    const dgmesh_mesh
        *background; /* borrowed; with a function, the curved mesh on which it is given, or NULL */
    mesh_locator *locator;
    tensor *logarithms;
    tensor *corner_logarithms; /* by mesh_slot, of straight lengths; on a curved background, where F jumps */
} metric_field;

/* Grade the metrics at the vertices in place; see dgmesh_remesher_set_gradation. They are for the true cells,
 * or the straight ones. */
int grade_metrics(const dgmesh_mesh *mesh, tensor *metrics, bool are_straight, double growth);

/* Let the function be one of true points, and measure true lengths, on this curved mesh. */
int field_follow_map(metric_field *field, const dgmesh_mesh *curved);

/* The function's own values at the vertices of a curved mesh. The metrics start zeroed. */
int field_sample_vertices(const metric_field *field, const dgmesh_mesh *curved, tensor *metrics);

/* The metrics, of true lengths, are copied and graded. Release the field in any case. */
int field_from_vertices(metric_field *field, const dgmesh_mesh *background, const tensor *metrics,
                        double growth);
void field_release(metric_field *field);

/* `hint` is a cell of the background near the point, or NO_HINT, and is updated. */
int field_evaluate(const metric_field *field, const double *point, int32_t *hint, tensor *metric);

#endif
