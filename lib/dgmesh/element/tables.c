#include "dgmesh/element/tables.h"

#include "common/memory.h"

#include <stdatomic.h>
#include <string.h>

enum {
    SLOT_COUNT = 5 * (MAX_BASIS_DEGREE + 1) * (MAX_ORDER_2D + 1)
};

struct element_tables {
    int dimension;
    const dense_kernels *kernels;
    _Atomic(tabulation *) slots[SLOT_COUNT];
};

static void tabulation_destroy(tabulation *table)
{
    if (!table)
        return;
    free(table->barycentric);
    free(table->weights);
    free(table->lines);
    free(table->moments);
    free(table);
}

/* Insert a zero coordinate for the opposite vertex into each point of a face rule, in place. */
static void lift_to_cell(int dimension, int face, int count, double *barycentric)
{
    for (int q = count; q-- > 0;)
        for (int i = dimension; i >= 0; i--)
            barycentric[q * (dimension + 1) + i] =
                i == face ? 0 : barycentric[q * dimension + i - (i > face)];
}

static void evaluate_basis(tabulation *table, int degree)
{
    const int d = table->dimension, component = table->count * table->stride;
    memset(table->lines, 0, sizeof(double) * (d + 1) * component);
    for (int q = 0; q < table->count; q++) {
        double *values = table->lines + q * table->stride, *derivatives[3] = {NULL};
        for (int m = 0; m < d; m++)
            derivatives[m] = values + (m + 1) * component;
        basis_evaluate(d, degree, table->barycentric + q * (d + 1), values);
        basis_differentiate(d, degree, table->barycentric + q * (d + 1), derivatives);
    }
}

static int integrate_moments(tabulation *table, int components, const dense_kernels *kernels)
{
    const int stride = table->stride, count = table->count;
    const int matrix_size = table->size * stride;
    double *weighted;
    TRY(ALLOCATE_ALIGNED(table->moments, components * components * matrix_size));
    TRY(ALLOCATE_ALIGNED(weighted, count * stride));
    memset(table->moments, 0, sizeof(double) * components * components * matrix_size);
    for (int trial = 0; trial < components; trial++) {
        kernels->blend(stride, count, 1, table->lines + trial * count * stride, table->weights, weighted);
        for (int test = 0; test < components; test++)
            kernels->accumulate(stride, table->size, count, table->lines + test * count * stride, weighted,
                                stride, table->moments + (test * components + trial) * matrix_size);
    }
    free(weighted);
    return STATUS_OK;
}

static int tabulate(const element_tables *tables, int face, int degree, int order, tabulation *table)
{
    const int d = tables->dimension, rule_dimension = face == WHOLE_CELL ? d : d - 1;
    table->dimension = d;
    table->size = basis_size(d, degree);
    table->stride = dense_stride(table->size);
    table->count = quadrature_size(rule_dimension, order);
    TRY(ALLOCATE(table->barycentric, table->count * (d + 1)));
    TRY(ALLOCATE(table->weights, table->count));
    TRY(ALLOCATE_ALIGNED(table->lines, (d + 1) * table->count * table->stride));

    quadrature_rule(rule_dimension, order, table->barycentric, table->weights);
    if (face != WHOLE_CELL)
        lift_to_cell(d, face, table->count, table->barycentric);
    evaluate_basis(table, degree);
    return order == degree + 1 ? integrate_moments(table, face == WHOLE_CELL ? d + 1 : 1, tables->kernels)
                               : STATUS_OK;
}

int element_tables_get(element_tables *tables, int face, int degree, int order, const tabulation **table)
{
    _Atomic(tabulation *) *slot =
        &tables->slots[((face + 1) * (MAX_BASIS_DEGREE + 1) + degree) * (MAX_ORDER_2D + 1) + order];
    tabulation *cached = atomic_load_explicit(slot, memory_order_acquire);
    if (!cached) {
        tabulation *fresh;
        TRY(ALLOCATE(fresh, 1));
        const int status = tabulate(tables, face, degree, order, fresh);
        if (status == STATUS_OK && atomic_compare_exchange_strong(slot, &cached, fresh))
            cached = fresh;
        else
            tabulation_destroy(fresh); /* it failed, or another thread came first */
        TRY(status);
    }
    *table = cached;
    return STATUS_OK;
}

int element_tables_create(element_tables **tables, int dimension)
{
    element_tables *created;
    TRY(ALLOCATE(created, 1));
    created->dimension = dimension;
    const simd_level level = simd_best_level();
    created->kernels = SIMD_SELECT(cell_kernels, level);
    *tables = created;
    return STATUS_OK;
}

void element_tables_destroy(element_tables *tables)
{
    for (int i = 0; tables && i < SLOT_COUNT; i++)
        tabulation_destroy(atomic_load_explicit(&tables->slots[i], memory_order_relaxed));
    free(tables);
}

const dense_kernels *element_tables_kernels(const element_tables *tables)
{
    return tables->kernels;
}
