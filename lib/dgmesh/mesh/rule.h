/*
 * How a cell is to be bisected (Maubach): an order x_0, ..., x_d of its corners and a type k in 1..d. The
 * edge x_0 x_k is halved at z. The children are (x_0, ..., x_k-1, z, x_k+1, ..., x_d) and (x_1, ..., x_k, z,
 * x_k+1, ..., x_d), both of type k - 1, or d after 1.
 *
 * A rule holds the corner of each x_i in two bits, and the type above them.
 */
#ifndef LIB_DGMESH_MESH_RULE_H
#define LIB_DGMESH_MESH_RULE_H

#include <stdint.h>

static inline int rule_type(uint16_t rule)
{
    return rule >> 8;
}

static inline int rule_corner(uint16_t rule, int i)
{
    return rule >> 2 * i & 3;
}

static inline uint16_t rule_pack(int dimension, const int *corners, int type)
{
    int rule = type << 8;
    for (int i = 0; i <= dimension; i++)
        rule |= corners[i] << 2 * i;
    return (uint16_t)rule;
}

/* The rule of a cell that will list these vertices, given in the order x_0, ..., x_d, in ascending order. */
static inline uint16_t rule_from_vertices(int dimension, const int32_t *vertices, int type)
{
    int rule = type << 8;
    for (int i = 0; i <= dimension; i++)
        for (int j = 0; j <= dimension; j++)
            rule += (vertices[j] < vertices[i]) << 2 * i;
    return (uint16_t)rule;
}

#endif
