/*
 * A group may run for a quota of microseconds in each period. Version 2 has both in cpu.max, and version 1 in
 * a file each. Every ancestor's quota holds too. A container sees its own group at the root of the mount,
 * whatever path its membership gives, so the walk up to the root passes over folders that do not exist.
 */
#include "common/quota.h"

#include "common/number.h"

#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    CAPACITY = 4096
};

/* Empty if the file cannot be read. */
static const char *read_start(const char *folder, const char *name, char text[CAPACITY])
{
    const int length = snprintf(text, CAPACITY, "%s%s", folder, name);
    const int file = length < CAPACITY ? open(text, O_RDONLY | O_CLOEXEC) : -1;
    const ssize_t size = file < 0 ? 0 : read(file, text, CAPACITY - 1);
    if (file >= 0)
        close(file);
    text[size > 0 ? size : 0] = 0;
    return text;
}

static int64_t cores_of_group(const char *folder, bool unified)
{
    char text[CAPACITY];
    int64_t quota = 0, period = 0;
    const char *rest =
        number_parse_integer(read_start(folder, unified ? "/cpu.max" : "/cpu.cfs_quota_us", text), &quota);
    if (!rest || quota <= 0)
        return INT_MAX;
    rest = unified ? rest + strspn(rest, " ") : read_start(folder, "/cpu.cfs_period_us", text);
    return number_parse_integer(rest, &period) && period > 0 ? quota / period : INT_MAX;
}

static int64_t cores_up_to_root(const char *mount, bool unified, const char *group)
{
    char folder[CAPACITY];
    if (snprintf(folder, sizeof folder, "%s%s%s/", mount, unified ? "" : "/cpu", group) >= CAPACITY)
        return INT_MAX;
    int64_t least = INT_MAX;
    for (char *end; (end = strrchr(folder + strlen(mount), '/'));) {
        *end = 0;
        const int64_t cores = cores_of_group(folder, unified);
        least = cores < least ? cores : least;
    }
    return least;
}

static bool lists_cpu(char *controllers)
{
    char *rest = NULL;
    for (const char *name = strtok_r(controllers, ",", &rest); name; name = strtok_r(NULL, ",", &rest))
        if (strcmp(name, "cpu") == 0)
            return true;
    return false;
}

/* Each line of the membership is "number:controllers:group", with no controllers in version 2. */
int quota_cores(const char *membership, const char *mount)
{
    char text[CAPACITY], *rest = NULL;
    read_start(membership, "", text);
    int64_t least = INT_MAX;
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *controllers = strchr(line, ':'), *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = 0;
        const bool unified = !*controllers;
        const int64_t cores =
            unified || lists_cpu(controllers) ? cores_up_to_root(mount, unified, group) : INT_MAX;
        least = cores < least ? cores : least;
    }
    return least < 1 ? 1 : (int)least;
}
