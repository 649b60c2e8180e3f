#include "cli/interrupt.h"

#include "common/clock.h"

#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

/* timeout(1) and some job runners send one request twice, to the process and to its group. */
static const double echo_seconds = 0.2;

static const char *announcement;
static atomic_llong first_request; /* In microseconds; 0 before it. */
static void (*_Atomic forward)(void *context);
static void *_Atomic forward_context;

static void on_signal(int number)
{
    const long long now = (long long)(1e6 * clock_seconds()) + 1;
    long long first = 0;
    if (atomic_compare_exchange_strong(&first_request, &first, now)) {
        const ssize_t written = write(STDERR_FILENO, announcement, strlen(announcement));
        (void)written;
        void (*const action)(void *) = forward;
        if (action)
            action(forward_context);
    } else if (1e-6 * (double)(now - first) > echo_seconds) {
        signal(number, SIG_DFL);
        raise(number);
    }
}

void interrupt_catch(const char *notice)
{
    announcement = notice;
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

void interrupt_forward(void (*action)(void *context), void *context)
{
    forward = (void (*)(void *))0;
    forward_context = context;
    forward = action;
}

bool interrupt_requested(void)
{
    return atomic_load(&first_request) != 0;
}
