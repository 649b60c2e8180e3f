#include "support/program.h"
#include "support/random.h"

#include <bicgqoi.h>

#include <math.h>
#include <string.h>

#define BANNER "%%MatrixMarket matrix "
#define GENERAL BANNER "coordinate real general\n"

/* `expected` is dense, row after row. */
static void check_file(const char *path, int rows, int columns, const double *expected)
{
    bicgqoi_matrix *matrix;
    CHECK_OK(bicgqoi_matrix_read(&matrix, path, BICGQOI_NO_BLOCKS));
    CHECK_EQUAL(bicgqoi_matrix_row_count(matrix), rows);
    CHECK_EQUAL(bicgqoi_matrix_column_count(matrix), columns);
    double *unit = TEST_ARRAY(double, columns), *column = TEST_ARRAY(double, rows);
    for (int j = 0; j < columns; j++) {
        unit[j] = 1;
        CHECK_OK(bicgqoi_matrix_apply(matrix, unit, column));
        unit[j] = 0;
        for (int i = 0; i < rows; i++)
            CHECK_NEAR(column[i], expected[i * columns + j], 0);
    }
    bicgqoi_matrix_destroy(matrix);
}

#define CHECK_READS(text, rows, columns, ...)                                                                \
    check_file(test_write_text("A", (text)), (rows), (columns), (const double[]){__VA_ARGS__})

static void check_refuses(const char *text, bicgqoi_status status, const char *message)
{
    bicgqoi_matrix *matrix = NULL;
    CHECK_FAILS(bicgqoi_matrix_read(&matrix, test_write_text("A", text), 0), status, message);
    CHECK(!matrix);
}

TEST(every_form_gives_its_matrix)
{
    CHECK_READS(GENERAL "2 3 3\n2 3 5\n1 1 1\n2 3 .5\n", 2, 3, 1, 0, 0, 0, 0, 5.5);
    CHECK_READS(GENERAL "1 1 0\n", 1, 1, 0);
    CHECK_READS(BANNER "coordinate integer symmetric\n2 2 2\n1 1 3\n2 1 -4", 2, 2, 3, -4, -4, 0);
    CHECK_READS(BANNER "coordinate real skew-symmetric\n2 2 1\n2 1 7\n", 2, 2, 0, -7, 7, 0);
    CHECK_READS(BANNER "coordinate pattern symmetric\n3 3 2\n2 1\n2 3", 3, 3, 0, 1, 0, 1, 0, 1, 0, 1, 0);
    CHECK_READS(BANNER "array real general\n2 3\n1\n2\n3\n4\n5\n6\n", 2, 3, 1, 3, 5, 2, 4, 6);
    CHECK_READS(BANNER "array real symmetric\n3 3\n1\n2\n3\n4\n5\n6\n", 3, 3, 1, 2, 3, 2, 4, 5, 3, 5, 6);
    CHECK_READS(BANNER "array integer skew-symmetric\n3 3\n1\n2\n3\n", 3, 3, 0, -1, -2, 1, 0, -3, 2, 3, 0);
    CHECK_READS("%%MatrixMarket vector array real general\n2\n1\n2\n", 2, 1, 1, 2);
    CHECK_READS("%%MatrixMarket vector coordinate real general\n3 1\n2 8\n", 3, 1, 0, 8, 0);
    CHECK_READS("%%MatrixMarket vector coordinate real general\n2\n1 8\n2 9\n", 2, 1, 8, 9);
}

TEST(a_file_reads_the_same_however_it_was_saved)
{
    const char *text = "\r\n%%matrixmarket\tMATRIX  Coordinate REAL General \r\n% note\r\n\r\n 1\t2\t2\r"
                       "% more\n\t1 1 +1.5D+01  \r\n\n1 2 -25d-1";
    CHECK_READS(text, 1, 2, 15, -2.5);
    CHECK_READS(test_format("\xef\xbb\xbf%s", text), 1, 2, 15, -2.5);
    const int64_t size = 2 * (int64_t)strlen(text) + 2;
    unsigned char *wide = TEST_ARRAY(unsigned char, size);
    wide[0] = 0xff;
    wide[1] = 0xfe;
    for (int64_t i = 2; i < size; i += 2)
        wide[i] = (unsigned char)text[i / 2 - 1];
    check_file(test_write_bytes("A", wide, size), 1, 2, (const double[]){15, -2.5});
}

TEST(a_bad_file_is_refused_with_the_line_and_the_cause)
{
    static const char *const cases[][2] = {
        {"", "A:1: no Matrix Market banner"},
        {"2 2 1\n1 1 1\n", "A:1: no Matrix Market banner"},
        {BANNER "sparse real general\n", "A:1: expected \"coordinate\" or \"array\", found \"sparse\""},
        {BANNER "array pattern general\n", "A:1: an array cannot be a pattern"},
        {GENERAL "% only\n", "A:2: expected the number of rows, found the end of the file"},
        {GENERAL "3000000000 1 1\n", "A:2: expected the number of rows in 1..2147483647"},
        {GENERAL "9 9 900000000000\n1 1 1\n", "A:2: the header promises 900000000000 entries"},
        {BANNER "array real general\n2000000000 2000000000\n1\n", "A:2: the header promises"},
        {GENERAL "2 2 2\n1 1 1.000000000\n", "A:3: the file ends after 1 of its 2 entries"},
        {GENERAL "2 2 2\n1 1 1.00000\n2 2", "A:4: expected a finite number, found the end of the file"},
        {GENERAL "2 2 1\n1 1 1\n2 2 1\n", "A:4: the file goes on after the 1 entries"},
        {"Title   KEY\n 4 1 1 2 0\nRUA    2 2 2 0\n(16I5)  (16I5)  (5E16.8)\n",
         "A:1: this is a Harwell-Boeing"},
        {GENERAL "2 2 1\n0 1 1\n", "A:3: expected a row index in 1..2, found 0"},
        {GENERAL "2 2 1\n1 3 1\n", "A:3: expected a column index in 1..2, found 3"},
        {GENERAL "2 2 1\n1 1 NaN\n", "A:3: expected a finite number, found \"NaN\""},
        {GENERAL "2 2 1\n1 1 1e999\n", "A:3: 1e999 is too large"},
        {GENERAL "2 2 1\n1 1 1,5\n", "found \"1,5\"; write decimals with a point"},
        {GENERAL "2 2 1\n1 1 1 0\n", "A:3: expected the end of the line, found \"0\""},
        {BANNER "coordinate real symmetric\n2 3 0\n", "A:2: a 2 x 3 matrix cannot be symmetric"},
        {BANNER "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "(2, 1) and (1, 2) both are"},
        {BANNER "coordinate real skew-symmetric\n2 2 1\n1 1 1\n", "A:3: the diagonal"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++)
        check_refuses(cases[k][0], BICGQOI_ERROR_FORMAT, cases[k][1]);
    check_refuses(BANNER "coordinate complex hermitian\n", BICGQOI_ERROR_UNSUPPORTED, "A:1: complex");
    check_refuses(GENERAL "2000000000 2000000000 1\n1 1 1\n", BICGQOI_ERROR_LIMIT, "only 1 entries");
}

TEST(a_vector_is_a_row_a_column_or_plain_text)
{
    static const char *const texts[] = {"# b\n1.5\n\n0\r\n-2e0", "\"1.5\"\n' 0 '\n\"-2\",\n",
                                        "1.5,\n0 ,,\n,,\n-2;", BANNER "array real general\n1 3\n1.5\n0\n-2\n",
                                        GENERAL "3 1 3\n3 1 -2\n1 1 1\n1 1 0.5\n"};
    for (int k = 0; k < COUNT_OF(texts); k++) {
        double values[3] = {7, 7, 7};
        CHECK_OK(bicgqoi_vector_read(values, 3, test_write_text("b", texts[k])));
        CHECK(values[0] == 1.5 && values[1] == 0 && values[2] == -2);
    }
}

TEST(a_refused_vector_leaves_the_values_alone)
{
    static const char *const cases[][2] = {
        {"1\n2\n3\n", "b:3: the file has 3 numbers, but 4 are needed"},
        {"1\n2\n3\n4\n5\n", "has 5 numbers"},
        {"1 0.5\n2 0.5\n", "b:1: expected one number a line"},
        {"1\n2,5\n3\n4\n", "b:2: expected a finite number, found \"2,5\""},
        {GENERAL "2 2 0\n", "its size is 2 x 2"},
        {GENERAL "4 1 2\n1 1 1e308\n1 1 1e308\n", "add up to infinity"},
    };
    for (int k = 0; k < COUNT_OF(cases); k++) {
        double values[4] = {7};
        CHECK_FAILS(bicgqoi_vector_read(values, 4, test_write_text("b", cases[k][0])), BICGQOI_ERROR_FORMAT,
                    cases[k][1]);
        CHECK_NEAR(values[0], 7, 0);
    }
    CHECK_FAILS(bicgqoi_vector_write((const double[]){1, HUGE_VAL}, 2, test_path("b")),
                BICGQOI_ERROR_ARGUMENT, "not finite");
}

TEST(several_vectors_are_the_columns_of_a_file)
{
    static const char *const texts[] = {"1 4\n0\t5\n3 -6\n",
                                        "1,4,\n0,5.0,\n3,-6,\n",
                                        "1, 4\n0, 5\n3, -6",
                                        "\"1\";\"4\"\n;\n\"0\",5\n3;-6",
                                        BANNER "array real general\n3 2\n1\n0\n3\n4\n5\n-6\n",
                                        GENERAL "3 2 5\n3 2 -6\n1 1 1\n3 1 3\n2 2 5\n1 2 4\n"};
    for (int k = 0; k < COUNT_OF(texts); k++) {
        double *values;
        int32_t count;
        CHECK_OK(bicgqoi_vectors_read(&values, &count, 3, test_write_text("b", texts[k])));
        CHECK_EQUAL(count, 2);
        for (int i = 0; i < 6; i++)
            CHECK_NEAR(values[i], ((const double[]){1, 0, 3, 4, 5, -6})[i], 0);
        bicgqoi_vectors_free(values);
    }
}

TEST(a_ragged_or_ambiguous_table_is_refused)
{
    static const char *const cases[][2] = {
        {"1 2\n3\n", "b:2: this line has 1 number, but the first has 2"},
        {"1,5\n2,5\n", "b:1: expected a finite number, found \"1,5\"; write decimals with a point"},
        {"1,5;2,5\n3,5;4,5\n", "b:1: expected a finite number"},
        {"\"1,5\"\n\"2.5\"\n", "b:1: expected a finite number"},
        {"1.0,,2\n3,4,5\n", "b:1: expected a finite number"},
        {"1 2\n\"3 4\n", "b:2: expected a finite number"},
        {"1 2\n3 4\n5 6\n", "the file has 3 rows, but 2 are needed"},
        {GENERAL "3 2 0\n", "its size is 3 x 2, but columns of 2 entries are needed"},
    };
    double *values = NULL;
    int32_t count = 7;
    for (int k = 0; k < COUNT_OF(cases); k++)
        CHECK_FAILS(bicgqoi_vectors_read(&values, &count, 2, test_write_text("b", cases[k][0])),
                    BICGQOI_ERROR_FORMAT, cases[k][1]);
    CHECK_FAILS(bicgqoi_vectors_read(&values, &count, 2, test_write_text("b", GENERAL "2 2000000000 0\n")),
                BICGQOI_ERROR_LIMIT, "claims 2000000000 columns");
    CHECK(!values && count == 7);
}

TEST(what_is_written_reads_back_exactly_under_a_decimal_comma)
{
    enum {
        N = 6,
        COUNT = N * N
    };
    random_stream stream = {3};
    int32_t rows[COUNT], columns[COUNT];
    double values[COUNT], back[COUNT];
    for (int k = 0; k < COUNT; k++) {
        rows[k] = k / N;
        columns[k] = k % N;
        values[k] = ldexp(random_real(&stream, -1, 1), random_integer(&stream, -1000, 1000));
    }
    bicgqoi_matrix *matrix;
    CHECK_OK(bicgqoi_matrix_from_triplets(&matrix, N, N, COUNT, rows, columns, values, 0));
    test_use_decimal_comma(true);
    CHECK_OK(bicgqoi_matrix_write(matrix, test_path("A.mtx.gz")));
    bicgqoi_matrix_destroy(matrix);
    check_file(test_path("A.mtx.gz"), N, N, values);
    CHECK_OK(bicgqoi_vector_write(values, COUNT, test_path("b.mtx")));
    CHECK_OK(bicgqoi_vector_read(back, COUNT, test_path("b.mtx")));
    test_use_decimal_comma(false);
    for (int k = 0; k < COUNT; k++)
        CHECK_NEAR(back[k], values[k], 0);
}
