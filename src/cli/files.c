#include "cli/files.h"

#include "common/memory.h"

#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool is_same_file(const char *first, const char *second)
{
    struct stat a, b;
    if (stat(first, &a) != 0 || stat(second, &b) != 0)
        return strcmp(first, second) == 0;
    return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

int refuse_same_file(const char *output_path, const char *other)
{
    REQUIRE(!output_path || !other || !is_same_file(output_path, other),
            "%s: this run has another use for that file, so it will not be overwritten; choose another name",
            output_path);
    return STATUS_OK;
}

const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

int join_path(char **path, const char *folder, int folder_length, const char *name)
{
    const size_t size = (size_t)folder_length + strlen(name) + 2;
    TRY(ALLOCATE(*path, (int64_t)size));
    const bool needs_slash = folder_length > 0 && folder[folder_length - 1] != '/';
    snprintf(*path, size, "%.*s%s%s", folder_length, folder, needs_slash ? "/" : "", name);
    return STATUS_OK;
}

int make_folder(const char *path)
{
    char *prefix;
    TRY(join_path(&prefix, path, (int)strlen(path), ""));
    int error = 0;
    for (char *slash = strchr(prefix + 1, '/'); slash && !error; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(prefix, 0777) != 0 && errno != EEXIST)
            error = errno;
        *slash = '/';
    }
    free(prefix);
    return error ? FAIL_SYSTEM(error, "%s: cannot create the folder", path) : STATUS_OK;
}
