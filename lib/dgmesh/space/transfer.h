/* Carrying fields to the next level, by L2 projection on each new cell. */
#ifndef LIB_DGMESH_SPACE_TRANSFER_H
#define LIB_DGMESH_SPACE_TRANSFER_H

#include "dgmesh/element/tables.h"
#include "dgmesh/space/field.h"

/* Fields that share their old space and their new one, so that the work on the geometry is done once. */
typedef struct {
    int count;
    dgmesh_field *const *sources;
    dgmesh_field *const *targets; /* zero on entry */

    /* The old cell that holds each new one. The transfer is exact where the degree does not fall. */
    const int32_t *parents;
} field_transfer;

int transfer_fields(const field_transfer *transfer, element_tables *tables, int threads);

#endif
