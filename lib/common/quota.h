/* The limit that Linux's control groups, and so containers, put on a process's CPU time. */
#ifndef COMMON_QUOTA_H
#define COMMON_QUOTA_H

/*
 * The whole cores that the quota pays for, at least 1; INT_MAX if there is none. `membership` is the path of
 * /proc/self/cgroup and `mount` that of /sys/fs/cgroup.
 */
int quota_cores(const char *membership, const char *mount);

#endif
