#include "support/table.h"

#include "support/test.h"

#include <stdlib.h>
#include <string.h>

table table_read(const char *folder)
{
    const char *data = getenv("DATA");
    CHECK(data);
    table reference = {.folder = test_format("%s/%s", data, folder)};
    char *text = test_read_text(test_format("%s/reference.tsv", reference.folder));
    reference.cells = TEST_ARRAY(const char *, strlen(text) + 1);
    int count = 0;
    while (*text) {
        reference.cells[count++] = text;
        text += strcspn(text, "\t\n");
        if (*text == '\n' && reference.columns == 0)
            reference.columns = count;
        if (*text)
            *text++ = '\0';
    }
    CHECK(reference.columns > 0 && count % reference.columns == 0 && count > reference.columns);
    reference.rows = count / reference.columns - 1;
    return reference;
}

const char *table_text(const table *reference, int row, const char *column)
{
    for (int k = 0; k < reference->columns; k++)
        if (strcmp(reference->cells[k], column) == 0)
            return reference->cells[(row + 1) * reference->columns + k];
    test_fail(__FILE__, __LINE__, "%s/reference.tsv has no column %s", reference->folder, column);
}

double table_number(const table *reference, int row, const char *column)
{
    const char *text = table_text(reference, row, column);
    char *end;
    const double value = strtod(text, &end);
    CHECK(end > text && !*end);
    return value;
}

const char *table_path(const table *reference, int row)
{
    return test_format("%s/%s", reference->folder, table_text(reference, row, "file"));
}

test_system table_system(const table *reference, int row)
{
    test_system system = {.name = table_text(reference, row, "file"),
                          .n = (int32_t)table_number(reference, row, "n"),
                          .goal = table_number(reference, row, "qoi"),
                          .condition = table_number(reference, row, "qoi_cond")};
    system.b = TEST_ARRAY(double, system.n);
    system.c = TEST_ARRAY(double, system.n);
    smooth_sides(system.n, system.b, system.c);
    CHECK_OK(bicgqoi_matrix_read(&system.matrix, table_path(reference, row), 0));
    return system;
}
