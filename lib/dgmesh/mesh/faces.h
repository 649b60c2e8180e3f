/* All the faces of all the cells, sorted by their vertices, so that equal faces are adjacent. */
#ifndef LIB_DGMESH_MESH_FACES_H
#define LIB_DGMESH_MESH_FACES_H

#include "dgmesh/mesh/mesh.h"

typedef struct {
    uint64_t key; /* the vertices after the lowest */
    int32_t cell, face;
} face_entry;

typedef struct {
    int dimension;
    int64_t *starts;     /* for each vertex and one more: the first entry that has it as its lowest */
    face_entry *entries; /* ascending by key, then by cell, for each lowest vertex */
} face_table;

/* Needs only the cells of the mesh. Release the table even after a failure. */
int face_table_build(face_table *table, const dgmesh_mesh *mesh);
void face_table_release(face_table *table);

/* The face with these vertices of the mesh, in any order, or NULL. */
const face_entry *face_table_find(const face_table *table, const int32_t *vertices);

static inline void sort_vertices(int count, int32_t *vertices)
{
    for (int i = 1; i < count; i++)
        for (int j = i; j > 0 && vertices[j] < vertices[j - 1]; j--) {
            const int32_t lower = vertices[j];
            vertices[j] = vertices[j - 1];
            vertices[j - 1] = lower;
        }
}

#endif
