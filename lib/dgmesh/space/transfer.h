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

    /*
     * The old cell that holds each new one; the transfer is then exact where the degree does not fall. NULL
     * for any two meshes of one domain; the transfer is then exact for a polynomial that both spaces hold.
     */
    const int32_t *parents;
} field_transfer;

int transfer_fields(const field_transfer *transfer, element_tables *tables, int threads);

#endif
