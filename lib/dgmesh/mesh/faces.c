#include "dgmesh/mesh/faces.h"

#include "common/memory.h"
#include "dgmesh/mesh/measure.h"

#include <string.h>

enum {
    INSERTION_SORT_LIMIT = 96
};

static uint64_t key_of(int dimension, const int32_t *vertices)
{
    return (uint64_t)vertices[1] << 32 | (uint32_t)vertices[dimension - 1];
}

static int compare_keys(const void *left, const void *right)
{
    const face_entry *a = left, *b = right;
    return (a->key > b->key) - (a->key < b->key);
}

static int compare_entries(const void *left, const void *right)
{
    const face_entry *a = left, *b = right;
    return a->key != b->key ? compare_keys(a, b) : (a->cell > b->cell) - (a->cell < b->cell);
}

/* The entries come in the order of their cells. */
static void sort_entries(face_entry *entries, int64_t count)
{
    if (count > INSERTION_SORT_LIMIT) {
        qsort(entries, count, sizeof *entries, compare_entries);
        return;
    }
    for (int64_t i = 1; i < count; i++) {
        const face_entry entry = entries[i];
        int64_t j = i;
        for (; j > 0 && entries[j - 1].key > entry.key; j--)
            entries[j] = entries[j - 1];
        entries[j] = entry;
    }
}

int face_table_build(face_table *table, const dgmesh_mesh *mesh)
{
    const int dimension = mesh->dimension;
    *table = (face_table){.dimension = dimension};
    TRY(ALLOCATE(table->starts, (int64_t)mesh->vertex_count + 2));
    TRY(ALLOCATE(table->entries, mesh_slot(mesh, mesh->cell_count, 0)));

    /* Counted two places up and filled one place up, the cursors end as the starts. */
    int64_t *counts = table->starts + 2, *cursors = table->starts + 1;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        counts[mesh->cells[mesh_slot(mesh, cell, 0)]] += dimension;
        counts[mesh->cells[mesh_slot(mesh, cell, 1)]]++;
    }
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        counts[vertex] += cursors[vertex];
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= dimension; face++) {
            int32_t vertices[MAX_CORNERS];
            mesh_vertices_of(mesh, cell, face, vertices);
            table->entries[cursors[vertices[0]]++] = (face_entry){key_of(dimension, vertices), cell, face};
        }
    for (int32_t vertex = 0; vertex < mesh->vertex_count; vertex++)
        sort_entries(table->entries + table->starts[vertex], cursors[vertex] - table->starts[vertex]);
    return STATUS_OK;
}

void face_table_release(face_table *table)
{
    free(table->starts);
    free(table->entries);
}

const face_entry *face_table_find(const face_table *table, const int32_t *vertices)
{
    int32_t sorted[MAX_DIMENSION];
    memcpy(sorted, vertices, table->dimension * sizeof *sorted);
    sort_vertices(table->dimension, sorted);
    const face_entry wanted = {.key = key_of(table->dimension, sorted)};
    const int64_t *start = table->starts + sorted[0];
    return bsearch(&wanted, table->entries + start[0], start[1] - start[0], sizeof wanted, compare_keys);
}
