#include "common/metis_guard.h"

#include "common/memory.h"

#include <inttypes.h>
#include <stdio.h>

/* Above what METIS takes on the graphs of meshes. It survives running out, but prints as it does. */
enum {
    BYTES_PER_EDGE = 48,
    BYTES_PER_VERTEX = 200,
    BYTES_TO_START = 1 << 20
};

int metis_enter(metis_guard *guard, int64_t vertices, int64_t edges)
{
    /* Each library has its own copy of this file, so the lock must be one that they all can name. */
    flockfile(stderr);
    if (!memory_is_available(BYTES_PER_EDGE * edges + BYTES_PER_VERTEX * vertices + BYTES_TO_START)) {
        funlockfile(stderr);
        return FAIL(STATUS_MEMORY, "out of memory: no room for METIS to work on %" PRId64 " vertices",
                    vertices);
    }
    sigaction(SIGABRT, NULL, &guard->on_abort);
    sigaction(SIGTERM, NULL, &guard->on_terminate);
    /* METIS gets out of a failed allocation by raising this signal. */
    sigset_t needed;
    sigemptyset(&needed);
    sigaddset(&needed, SIGABRT);
    pthread_sigmask(SIG_UNBLOCK, &needed, &guard->mask);
    /* In the GNU C library this is also the state of rand(). */
    guard->host_generator = initstate(1, (char *)guard->generator, sizeof guard->generator);
    return STATUS_OK;
}

void metis_leave(metis_guard *guard)
{
    setstate(guard->host_generator);
    sigaction(SIGABRT, &guard->on_abort, NULL);
    sigaction(SIGTERM, &guard->on_terminate, NULL);
    pthread_sigmask(SIG_SETMASK, &guard->mask, NULL);
    funlockfile(stderr);
}
