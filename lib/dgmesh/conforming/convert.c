/* Between continuous functions and broken ones. */
#include "dgmesh/conforming/conforming.h"

#include "common/memory.h"

#include <string.h>

void conforming_load_line(const conforming_space *space, const double *vector, int32_t cell, double *line)
{
    const int32_t *unknowns = conforming_cell_unknowns(space, cell);
    double local[MAX_BASIS_SIZE];
    for (int i = 0; i < space->shapes.size; i++)
        local[i] = vector[unknowns[i]];
    shapes_embed(&space->shapes, local, line);
}

void conforming_to_field(const conforming_space *space, const double *vector, dgmesh_field *field)
{
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        _Alignas(64) double line[MAX_BASIS_SIZE];
        conforming_load_line(space, vector, cell, line);
        double *coefficients = field_on_cell(field, cell);
        for (int i = 0; i < space_cell_size(field->space, cell); i++)
            coefficients[i] = i < space->shapes.size ? line[i] : 0;
    }
    for (int32_t block = space->mesh->cell_count; block < field->space->block_count; block++)
        *field_on_cell(field, block) = vector[space->conductor_unknowns[block - space->mesh->cell_count]];
}

int conforming_from_field(const conforming_space *space, const dgmesh_field *field, double *vector)
{
    int32_t *opinions;
    TRY(ALLOCATE(opinions, space->size));
    memset(vector, 0, sizeof *vector * space->size);
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const int32_t *unknowns = conforming_cell_unknowns(space, cell);
        _Alignas(64) double local[MAX_BASIS_SIZE];
        shapes_extract(&space->shapes, field_on_cell(field, cell), local);
        for (int i = 0; i < space->shapes.size; i++) {
            vector[unknowns[i]] += local[i];
            opinions[unknowns[i]]++;
        }
    }
    for (int32_t i = 0; i < space->size; i++)
        vector[i] /= opinions[i];
    free(opinions);
    return STATUS_OK;
}

void conforming_add_functional(const conforming_space *space, const dg_space *broken,
                               const double *functional, double *vector)
{
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++) {
        const int32_t *unknowns = conforming_cell_unknowns(space, cell);
        _Alignas(64) double line[MAX_BASIS_SIZE], local[MAX_BASIS_SIZE];
        dense_load_line(space->shapes.size, functional + broken->starts[cell], line);
        shapes_restrict(&space->shapes, line, local);
        for (int i = 0; i < space->shapes.size; i++)
            vector[unknowns[i]] += local[i];
    }
}
