/* A user's formula may overflow or divide by zero, and the host program may have floating-point traps on. */
#ifndef LIB_DGMESH_FORMULA_TRAPS_H
#define LIB_DGMESH_FORMULA_TRAPS_H

#include <fenv.h>
#include <stdbool.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

typedef struct {
    bool is_saved;
    fenv_t environment;
} suspended_traps;

/* Turn traps off and round to nearest, until traps_restore. */
static inline void traps_suspend(suspended_traps *state)
{
#if defined(__x86_64__)
    /* Saving the environment costs more than a short batch of values, and is seldom needed. */
    state->is_saved =
        (_mm_getcsr() & (_MM_MASK_MASK | _MM_ROUND_MASK)) != (_MM_MASK_MASK | _MM_ROUND_NEAREST);
#else
    state->is_saved = true;
#endif
    if (state->is_saved) {
        feholdexcept(&state->environment);
        fesetround(FE_TONEAREST);
    }
}

static inline void traps_restore(const suspended_traps *state)
{
    if (state->is_saved)
        fesetenv(&state->environment);
}

#endif
