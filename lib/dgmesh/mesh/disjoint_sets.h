/* Sets of the numbers from 0, as a forest. Each number has a parent that is no larger. */
#ifndef LIB_DGMESH_MESH_DISJOINT_SETS_H
#define LIB_DGMESH_MESH_DISJOINT_SETS_H

#include "common/memory.h"

/* Each number alone. Release the array with free(). */
static inline int sets_create(int32_t **parents, int32_t count)
{
    TRY(ALLOCATE(*parents, count));
    for (int32_t i = 0; i < count; i++)
        (*parents)[i] = i;
    return STATUS_OK;
}

/* The least member of the set. */
static inline int32_t sets_find(int32_t *parents, int32_t member)
{
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

static inline void sets_unite(int32_t *parents, int32_t first, int32_t second)
{
    const int32_t a = sets_find(parents, first), b = sets_find(parents, second);
    parents[a > b ? a : b] = a > b ? b : a;
}

/* Replace each parent by the number of its set, in the order of their least members. Returns how many there
 * are. */
static inline int32_t sets_number(int32_t *parents, int32_t count)
{
    int32_t set_count = 0;
    for (int32_t i = 0; i < count; i++)
        parents[i] = parents[i] == i ? set_count++ : parents[parents[i]];
    return set_count;
}

#endif
