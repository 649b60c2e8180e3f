/* The equispaced nodes of VTK's Lagrange triangles and tetrahedra, in VTK's order. */
#ifndef LIB_DGMESH_IO_LAGRANGE_H
#define LIB_DGMESH_IO_LAGRANGE_H

int lagrange_node_count(int dimension, int degree);

/* dimension + 1 barycentric weights for each node. */
void lagrange_nodes(int dimension, int degree, double *weights);

#endif
