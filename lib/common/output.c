#include "common/output.h"

#include "common/format.h"
#include "common/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    MAX_LINKS = 40,
    MAX_ATTEMPTS = 1000,
    BUFFER_SIZE = 1 << 16
};

struct output {
    const char *path;
    char target[PATH_MAX];    /* The path with its links followed. */
    char temporary[PATH_MAX]; /* Empty when the target is written directly. */
    int descriptor;
    gzFile stream; /* Buffers, and compresses if asked to. It owns a duplicate of the descriptor. */
    int error;     /* The first errno. */
};

/* The functions that return an int below, up to output_open, return an errno. */

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. */
static int follow_links(const char *path, char target[PATH_MAX])
{
    if (snprintf(target, PATH_MAX, "%s", path) >= PATH_MAX)
        return ENAMETOOLONG;
    for (int depth = 0; depth < MAX_LINKS; depth++) {
        char link[PATH_MAX];
        const ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0)
            return 0;
        const int kept = link[0] == '/' ? 0 : folder_length(target);
        if (kept + length >= PATH_MAX)
            return ENAMETOOLONG;
        memcpy(target + kept, link, (size_t)length);
        target[kept + length] = '\0';
    }
    return ELOOP;
}

static int create_temporary(output *out)
{
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        char name[PATH_MAX];
        if (snprintf(name, sizeof name, "%.*s.partial-%ld-%d", folder_length(out->target), out->target,
                     (long)getpid(), attempt) >= PATH_MAX)
            return ENAMETOOLONG;
        out->descriptor = open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (out->descriptor >= 0) {
            memcpy(out->temporary, name, strlen(name) + 1);
            return 0;
        }
        if (errno != EEXIST)
            break;
    }
    return errno;
}

static int standard_stream_of(const struct stat *file)
{
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat stream;
        if (fstat(descriptor, &stream) == 0 && stream.st_dev == file->st_dev && stream.st_ino == file->st_ino)
            return descriptor;
    }
    return -1;
}

static int open_descriptor(output *out)
{
    struct stat old;
    const bool exists = stat(out->path, &old) == 0;
    if (!exists && (errno != ENOENT || !*out->path))
        return errno;
    const int standard = exists ? standard_stream_of(&old) : -1;
    if (standard >= 0 || (exists && !S_ISREG(old.st_mode))) {
        out->descriptor =
            standard >= 0 ? fcntl(standard, F_DUPFD_CLOEXEC, 0) : open(out->path, O_WRONLY | O_CLOEXEC);
        return out->descriptor < 0 ? errno : 0;
    }
    /* A rename would get round the protection of a read-only file. */
    if (exists && access(out->path, W_OK) != 0)
        return errno;
    int error = follow_links(out->path, out->target);
    if (!error)
        error = create_temporary(out);
    if (!error && exists)
        fchmod(out->descriptor, old.st_mode & 0777); /* Some file systems have no permissions. */
    return error;
}

static int open_stream(output *out)
{
    const size_t length = strlen(out->path);
    const bool compress = length > 3 && strcmp(out->path + length - 3, ".gz") == 0;
    const int duplicate = fcntl(out->descriptor, F_DUPFD_CLOEXEC, 0);
    if (duplicate < 0)
        return errno;
    out->stream = gzdopen(duplicate, compress ? "wb" : "wbT");
    if (!out->stream) {
        close(duplicate);
        return ENOMEM;
    }
    gzbuffer(out->stream, BUFFER_SIZE);
    return 0;
}

int output_open(output **out, const char *path)
{
    output *file;
    TRY(ALLOCATE(file, 1));
    file->path = path;
    file->descriptor = -1;
    file->error = open_descriptor(file);
    if (!file->error)
        file->error = open_stream(file);
    if (file->error) {
        output_finish(file, STATUS_OK);
        return STATUS_IO;
    }
    *out = file;
    return STATUS_OK;
}

static void note_outcome(output *out, bool succeeded)
{
    if (!succeeded && !out->error)
        out->error = errno ? errno : EIO;
}

void output_bytes(output *out, const void *bytes, int64_t size)
{
    if (!out->error && size > 0)
        note_outcome(out, gzfwrite(bytes, 1, (size_t)size, out->stream) == (size_t)size);
}

void output_text(output *out, const char *text)
{
    output_bytes(out, text, (int64_t)strlen(text));
}

void output_format(output *out, const char *format, ...)
{
    char line[512];
    va_list arguments;
    va_start(arguments, format);
    const int length = format_text_list(line, sizeof line, format, arguments);
    va_end(arguments);
    note_outcome(out, length >= 0);
    if (length < (int)sizeof line) {
        output_bytes(out, line, length);
        return;
    }
    char *text = malloc((size_t)length + 1);
    note_outcome(out, text != NULL);
    if (!text)
        return;
    va_start(arguments, format);
    format_text_list(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    output_bytes(out, text, length);
    free(text);
}

void output_csv_field(output *out, double value)
{
    if (isnan(value))
        output_text(out, ",");
    else
        output_format(out, ",%.17g", value);
}

int output_finish(output *out, int status)
{
    if (out->stream)
        note_outcome(out, gzclose_w(out->stream) == Z_OK);
    const bool replaces = *out->temporary && status == STATUS_OK;
    /* Some file systems report a full disk only here, and a crash must not leave an empty file. */
    if (replaces && !out->error)
        note_outcome(out, fsync(out->descriptor) == 0 || errno == EINVAL);
    if (out->descriptor >= 0)
        note_outcome(out, close(out->descriptor) == 0);
    if (replaces && !out->error)
        note_outcome(out, rename(out->temporary, out->target) == 0);
    if (status == STATUS_OK && out->error)
        status = FAIL_SYSTEM(out->error, "%s: cannot write", out->path);
    if (status != STATUS_OK && *out->temporary)
        unlink(out->temporary);
    free(out);
    return status;
}

int output_check(const char *path)
{
    /* Opening and closing a named pipe would end its reader's input. */
    struct stat old;
    if (stat(path, &old) == 0 && S_ISFIFO(old.st_mode))
        return STATUS_OK;
    output *out;
    TRY(output_open(&out, path));
    output_finish(out, STATUS_IO);
    return STATUS_OK;
}
