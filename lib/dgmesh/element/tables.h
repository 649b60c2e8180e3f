/* The basis at the points of quadrature rules, computed on first use. Threads may share the cache. */
#ifndef LIB_DGMESH_ELEMENT_TABLES_H
#define LIB_DGMESH_ELEMENT_TABLES_H

#include "dgmesh/element/basis.h"
#include "dgmesh/element/dense.h"
#include "dgmesh/element/quadrature.h"
#include "dgmesh/mesh/measure.h"

/* A function's components are its value (0) and its derivatives along the edges from vertex 0 (1 to d). */
typedef struct {
    int dimension, size, stride; /* of the basis */
    int count;                   /* of the points */
    double *barycentric;         /* d + 1 for each point, in the cell */
    double *weights;             /* they sum to 1 */
    double *lines;               /* line c * count + q: component c of the basis at point q */

    /* For the exact rule, of order degree + 1, else NULL: matrix a * (d + 1) + b is the mean of test
     * component a times trial component b. A face has only the first, that of the values. */
    double *moments;
} tabulation;

typedef struct element_tables element_tables;

int element_tables_create(element_tables **tables, int dimension);
void element_tables_destroy(element_tables *tables);

/*
 * The basis of `degree` on a face or on the WHOLE_CELL. Neighbours get the same points on their common face.
 */
int element_tables_get(element_tables *tables, int face, int degree, int order, const tabulation **table);

const dense_kernels *element_tables_kernels(const element_tables *tables);

#endif
