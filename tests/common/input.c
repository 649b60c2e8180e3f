#include "common/input.h"
#include "common/output.h"

#include "support/test.h"

#include <string.h>
#include <sys/stat.h>

#define BYTES(literal) (literal), (int64_t)sizeof(literal) - 1

static void check_decodes(const char *bytes, int64_t size, const char *expected)
{
    input in;
    CHECK_OK(input_open_bytes(&in, "f", bytes, size));
    CHECK(span_equals((span){in.at, input_remaining(&in)}, expected));
    input_close(&in);
}

TEST(marks_and_utf16_are_decoded)
{
    check_decodes(BYTES("\xef\xbb\xbfxy"), "xy");
    check_decodes(BYTES("\xff\xfex\0\xe9\0\xac\x20\x3d\xd8\x00\xde"), "x\u00e9\u20ac\U0001f600");
    check_decodes(BYTES("\xfe\xff\0x\0\xe9\xd8\x3d"), "x\u00e9\ufffd");
    check_decodes(BYTES("x\0y\0"), "xy");
    check_decodes(BYTES("\0x\0y"), "xy");
    check_decodes(BYTES(""), "");
}

TEST(other_wrappings_are_named)
{
    input in;
    CHECK_FAILS(input_open_bytes(&in, "f", BYTES("BZh9")), STATUS_FORMAT, "f: the file is packed with bzip2");
    CHECK_FAILS(input_open_bytes(&in, "f", BYTES("\xff\xfe\0\0")), STATUS_FORMAT, "UTF-32");
    CHECK_FAILS(input_open_bytes(&in, "f", BYTES("\xff\xfex")), STATUS_FORMAT, "truncated");
    CHECK_FAILS(input_open(&in, test_path("absent")), STATUS_IO, "absent: cannot open: No such file");
    CHECK_FAILS(input_open(&in, test_path("")), STATUS_IO, "cannot read: Is a directory");
}

TEST(every_kind_of_line_end_counts_once)
{
    input in;
    double value;
    CHECK_OK(input_open_bytes(&in, "f", BYTES("1\n2\r\n3\r\r\n\t1,5\n")));
    for (int line = 1; line <= 3; line++) {
        CHECK_OK(input_real(&in, "a value", &value));
        CHECK_NEAR(value, line, 0);
        CHECK_OK(input_end_line(&in));
    }
    CHECK_FAILS(input_real(&in, "a value", &value), STATUS_FORMAT,
                "f:4: expected a value, found the end of the line");
    input_skip_space(&in);
    CHECK_FAILS(input_real(&in, "a value", &value), STATUS_FORMAT,
                "f:5: expected a value, found \"1,5\"; write");
    input_close(&in);
}

TEST(binary_data_passes_unchanged)
{
    input in;
    char bytes[4];
    CHECK_OK(input_open_bytes(&in, "f", BYTES(" head \n\r\n\0 ")));
    CHECK(span_equals_any_case(input_line(&in), "HEAD"));
    CHECK_FAILS(input_require_room(&in, "nodes", 3, 2), STATUS_FORMAT, "promises 3 nodes, but only 4 bytes");
    CHECK_OK(input_bytes(&in, "a node", bytes, 4));
    CHECK(memcmp(bytes, "\r\n\0 ", 4) == 0);
    CHECK_FAILS(input_bytes(&in, "a node", bytes, 1), STATUS_FORMAT, "ends within a node");
    input_close(&in);
}

TEST(gzip_is_read_in_all_its_members_and_damage_is_noticed)
{
    const char *path = test_path("f.gz");
    output *out;
    CHECK_OK(output_open(&out, path));
    output_format(out, "%0100000d", 7);
    CHECK_OK(output_finish(out, STATUS_OK));
    struct stat about;
    CHECK(stat(path, &about) == 0 && about.st_size < 1000);
    const int64_t size = about.st_size;
    char *twice = TEST_ARRAY(char, 2 * size);
    memcpy(twice, test_read_text(path), size);
    memcpy(twice + size, twice, size);
    check_decodes(twice, 2 * size, test_format("%0100000d%0100000d", 7, 7));

    input in;
    CHECK_FAILS(input_open_bytes(&in, "f", twice, size - 1), STATUS_FORMAT, "truncated");
    twice[size - 6] ^= 1;
    CHECK_FAILS(input_open_bytes(&in, "f", twice, size), STATUS_FORMAT, "damaged");
}
