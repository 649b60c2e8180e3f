/* What a solve leaves for the getters. */
#ifndef BICGQOI_SOLVER_RESULT_H
#define BICGQOI_SOLVER_RESULT_H

#include "bicgqoi/iteration/iteration.h"

typedef struct {
    double goal, error;
    bicgqoi_reason reason;
    bool is_guaranteed;
} entry_result;

/* Of several sources and goals. It is empty after a solve with one of each. */
typedef struct {
    int32_t counts[2];
    entry_result *entries;  /* Goal after goal. */
    system_norms *norms[2]; /* The first owns both. */
} entry_table;

typedef struct {
    bicgqoi_reason reason;
    bicgqoi_method method;
    bicgqoi_precond *precond; /* Retained. */
    int64_t iterations, check_iterations;
    double slack; /* The aim over the figure, if the criterion has both; else 0. */
    bool was_extended;
    double values[QUANTITY_COUNT][2];
    error_report errors[2];
    entry_table table;
    double setup_seconds, solve_seconds;
    char attempts[2048];
} solve_result;

void result_release(solve_result *result);

/* Add to the account of the attempts. */
void result_log(solve_result *result, const char *format, ...) PRINTF_LIKE(2, 3);

/* What the values say of the first entry, and of the first system of a side. */
entry_result result_entry(const solve_result *result);
system_norms result_norms(const solve_result *result, int side);

int table_allocate(entry_table *table, const int32_t counts[2]);

static inline entry_result *table_entry(const entry_table *table, int32_t goal, int32_t source)
{
    return &table->entries[(int64_t)goal * table->counts[PRIMAL] + source];
}

#endif
