/* The tab-separated reference tables in the DATA folder. Everything is released when the test ends. */
#ifndef TESTS_SUPPORT_TABLE_H
#define TESTS_SUPPORT_TABLE_H

#include "support/systems.h"

typedef struct {
    const char *folder;
    int rows, columns; /* The header is not counted. */
    const char **cells;
} table;

/* Read DATA/folder/reference.tsv, which must have at least one row. */
table table_read(const char *folder);

const char *table_text(const table *reference, int row, const char *column);
double table_number(const table *reference, int row, const char *column);

/* The path of the file that a row describes. */
const char *table_path(const table *reference, int row);

/* The system of a row of the table "matrices". */
test_system table_system(const table *reference, int row);

#endif
