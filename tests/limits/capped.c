#include "limits/capped.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

/* Ends a child that hangs. It is no measure of speed: the cap on memory shows what was left undone. */
enum {
    HANG_SECONDS = 60
};

static int64_t mapped_bytes(void)
{
    char text[128] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fgets(text, sizeof text, file));
    fclose(file);
    return strtoll(text, NULL, 10) * sysconf(_SC_PAGESIZE);
}

outcome run_capped(int64_t bytes, int (*body)(const void *context), const void *context)
{
    const char *message = test_write_text("stdout", ""), *printed = test_write_text("stderr", "");
    const rlim_t cap = (rlim_t)(mapped_bytes() + bytes);
    fflush(NULL);
    const pid_t child = fork();
    CHECK(child >= 0);
    if (child > 0)
        return test_wait(child);
    const int log = open(printed, O_WRONLY);
    if (dup2(log, STDOUT_FILENO) < 0 || dup2(log, STDERR_FILENO) < 0 ||
        setrlimit(RLIMIT_AS, &(struct rlimit){cap, cap}) != 0 ||
        setrlimit(RLIMIT_CPU, &(struct rlimit){HANG_SECONDS, HANG_SECONDS}) != 0)
        abort();
    const int status = body(context);
    fflush(stdout);
    dprintf(open(message, O_WRONLY), "%s", test_message());
    _exit(status);
}
