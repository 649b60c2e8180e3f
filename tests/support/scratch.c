/* Memory and files that last as long as one test. */
#include "support/test.h"

#include <ftw.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef union loan {
    union loan *next;
    max_align_t alignment;
} loan;

static loan *loans;
static char *folder;

void *test_allocate(int64_t bytes)
{
    loan *block = calloc(1, sizeof *block + (size_t)bytes);
    CHECK(block != NULL);
    block->next = loans;
    loans = block;
    return block + 1;
}

char *test_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = TEST_ARRAY(char, length + 1);
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

const char *test_path(const char *name)
{
    if (!folder) {
        const char *root = getenv("TMPDIR");
        folder = mkdtemp(test_format("%s/bicgqoi-test-XXXXXX", root ? root : "/tmp"));
        CHECK(folder != NULL);
    }
    return test_format("%s/%s", folder, name);
}

const char *test_write_bytes(const char *name, const void *bytes, int64_t size)
{
    const char *path = test_path(name);
    FILE *file = fopen(path, "wb");
    CHECK(file != NULL);
    CHECK(fwrite(bytes, 1, (size_t)size, file) == (size_t)size);
    CHECK(fclose(file) == 0);
    return path;
}

const char *test_write_text(const char *name, const char *text)
{
    return test_write_bytes(name, text, (int64_t)strlen(text));
}

char *test_read_text(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        test_fail(__FILE__, __LINE__, "cannot open %s", path);
    CHECK(fseek(file, 0, SEEK_END) == 0);
    const long size = ftell(file);
    rewind(file);
    char *text = TEST_ARRAY(char, size + 1);
    CHECK(fread(text, 1, (size_t)size, file) == (size_t)size);
    fclose(file);
    return text;
}

static int remove_entry(const char *path, const struct stat *information, int kind, struct FTW *position)
{
    (void)information, (void)kind, (void)position;
    return remove(path);
}

void test_release_scratch(void)
{
    if (folder)
        nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    folder = NULL;
    while (loans) {
        loan *next = loans->next;
        free(loans);
        loans = next;
    }
}
