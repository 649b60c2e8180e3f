/* Metrics for tests, and how well a mesh fits one. */
#ifndef TESTS_SUPPORT_METRICS_H
#define TESTS_SUPPORT_METRICS_H

#include "dgmesh/mesh/mesh.h"

#include <dgmesh/remesh.h>

/* The metric that asks for the size `along` in the direction `angle`, and `across` at right angles to it. */
void test_metric(double *tensor, double along, double across, double angle);

/* Remesh to a function, or to its values at the vertices. */
dgmesh_mesh *test_remesh(dgmesh_mesh *mesh, dgmesh_metric_callback function, void *context, bool at_vertices,
                         double growth);

/* All measured with the metric at the centroid of each cell. */
typedef struct {
    double ideal_count; /* of equilateral cells with unit sides */
    double unit_share;  /* of the edges between 0.7 and 1.42 long */
    double longest;
    double mean_quality, least_quality; /* 4 sqrt(3) area / the sum of the squared sides */
} metric_fit;

metric_fit test_metric_fit(const dgmesh_mesh *mesh, dgmesh_metric_callback function, void *context);

#endif
