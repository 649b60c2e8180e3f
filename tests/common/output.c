#include "common/output.h"

#include "support/test.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static int write_text(const char *path, const char *text, int status)
{
    output *out;
    TRY(output_open(&out, path));
    output_text(out, text);
    return output_finish(out, status);
}

static int scratch_file_count(void)
{
    DIR *folder = opendir(test_path(""));
    CHECK(folder);
    int count = -2;
    while (readdir(folder))
        count++;
    closedir(folder);
    return count;
}

TEST(a_failed_writer_leaves_the_old_file_and_nothing_else)
{
    const char *path = test_write_text("f", "old");
    CHECK_EQUAL(write_text(path, "new", STATUS_MEMORY), STATUS_MEMORY);
    CHECK_OK(output_check(path));
    CHECK_OK(output_check(test_path("g")));
    CHECK(strcmp(test_read_text(path), "old") == 0);
    CHECK_EQUAL(scratch_file_count(), 1);
}

TEST(running_out_of_space_leaves_the_old_file_and_nothing_else)
{
    const char *path = test_write_text("f", "old");
    const char *text = test_format("%05000d", 1);
    struct rlimit before;
    CHECK_OK(getrlimit(RLIMIT_FSIZE, &before));
    void (*handler)(int) = signal(SIGXFSZ, SIG_IGN);
    CHECK_OK(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1000, before.rlim_max}));
    const int status = write_text(path, text, STATUS_OK);
    setrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, handler);
    CHECK_FAILS(status, STATUS_IO, "f: cannot write: File too large");
    CHECK(strcmp(test_read_text(path), "old") == 0);
    CHECK_EQUAL(scratch_file_count(), 1);
}

TEST(links_and_permissions_survive)
{
    const char *link = test_path("link"), *target = test_path("target");
    CHECK_OK(symlink("target", link));
    CHECK_OK(write_text(link, "first", STATUS_OK));
    CHECK_OK(chmod(target, 0640));
    CHECK_OK(write_text(link, "second", STATUS_OK));
    CHECK(strcmp(test_read_text(target), "second") == 0);
    struct stat about;
    CHECK(lstat(link, &about) == 0 && S_ISLNK(about.st_mode));
    CHECK(stat(target, &about) == 0 && (about.st_mode & 0777) == 0640);
}

TEST(a_pipe_is_written_directly)
{
    const char *path = test_path("pipe");
    CHECK_OK(mkfifo(path, 0600));
    const int reader = open(path, O_RDONLY | O_NONBLOCK);
    CHECK_OK(write_text(path, "through", STATUS_OK));
    char text[16] = {0};
    CHECK_EQUAL(read(reader, text, sizeof text - 1), 7);
    close(reader);
    CHECK_CONTAINS(text, "through");
}

TEST(an_impossible_path_is_refused_with_the_cause)
{
    CHECK_FAILS(output_check(test_path("absent/f")), STATUS_IO, "absent/f: cannot write: No such file");
    CHECK_FAILS(output_check(test_path("")), STATUS_IO, "Is a directory");
    CHECK_FAILS(output_check(""), STATUS_IO, "No such file");
    CHECK_OK(symlink("loop", test_path("loop")));
    CHECK_FAILS(output_check(test_path("loop")), STATUS_IO, "symbolic links");
}
