#include "support/program.h"

#include <fcntl.h>
#include <locale.h>
#include <math.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

extern char **environ;

int test_start(const char *const *arguments)
{
    posix_spawn_file_actions_t actions;
    CHECK_OK(posix_spawn_file_actions_init(&actions));
    posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 1, test_write_text("stdout", ""), O_WRONLY, 0);
    posix_spawn_file_actions_addopen(&actions, 2, test_write_text("stderr", ""), O_WRONLY, 0);
    /* posix_spawn leaves its arguments alone, though its type does not say so. */
    char *const *words;
    memcpy(&words, &arguments, sizeof words);
    pid_t process;
    const int error = posix_spawnp(&process, arguments[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error)
        test_fail(__FILE__, __LINE__, "cannot start %s: %s", arguments[0], strerror(error));
    return process;
}

outcome test_wait(int process)
{
    int status;
    CHECK_EQUAL(waitpid(process, &status, 0), process);
    return (outcome){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                     test_read_text(test_path("stdout")), test_read_text(test_path("stderr"))};
}

outcome test_expect(outcome result, int expected, const char *file, int line)
{
    if (result.status != expected)
        test_fail(file, line, "exit status %d, not %d:\n%s", result.status, expected, result.err);
    test_pass();
    return result;
}

double json_number(const char *json, const char *key)
{
    const char *label = test_format("\"%s\": ", key);
    CHECK_CONTAINS(json, label);
    const char *text = strstr(json, label) + strlen(label);
    char *end;
    const double value = strtod(text, &end);
    CHECK(end > text || strncmp(text, "null", 4) == 0);
    return end > text ? value : (double)NAN;
}

void test_use_decimal_comma(bool comma)
{
    if (!comma) {
        setlocale(LC_NUMERIC, "C");
        return;
    }
    /* localedef warns of the categories that are left out, and so exits with 1. */
    const char *source = test_write_text("comma.def", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\n"
                                                      "grouping 3\nEND LC_NUMERIC\n");
    test_wait(TEST_START("localedef", "-c", "-i", source, test_path("comma")));
    setenv("LOCPATH", test_path(""), 1);
    const bool is_set = setlocale(LC_NUMERIC, "comma") != NULL;
    unsetenv("LOCPATH");
    CHECK(is_set && strcmp(localeconv()->decimal_point, ",") == 0);
}
