#include "bicgqoi/evidence/singular.h"

#include "bicgqoi/evidence/scaling.h"
#include "bicgqoi/system/random.h"
#include "common/memory.h"

#include <float.h>

/* Of the diagonal entry: a line whose sum is smaller was meant to have none. */
static const double zero_sum = 32 * DBL_EPSILON;

bool is_unbalanced(double sum, double magnitude)
{
    return fabs(sum) > 1e-6 * magnitude;
}

typedef struct {
    int32_t leader;      /* An earlier block row of its piece, or itself. */
    bool is_anchored[2]; /* A row, or a column, of the piece has a sum. */
} member;

static int32_t first_of_piece(member *members, int32_t i)
{
    while (members[i].leader != i)
        i = members[i].leader = members[members[i].leader].leader;
    return i;
}

/* Returns whether any block row is without an anchor on some side. */
static bool find_anchors(working_system *system, double *const sums[2], member *members)
{
    const block_rows *blocks = &system->matrix->storage.view;
    double *ones = system->scratch[PRIMAL], *diagonal = system->scratch[DUAL];
    for (int32_t i = 0; i < system->space.n; i++)
        ones[i] = 1;
    system_multiply_original(system, (const double *const[2]){ones, ones}, sums);
    matrix_diagonal(system->matrix, diagonal);
    bool any = false;
    for (int32_t i = 0; i < blocks->rows; i++) {
        members[i] = (member){.leader = i};
        for (int32_t row = block_start(blocks, i); row < block_start(blocks, i + 1); row++)
            for (int side = 0; side < 2; side++)
                members[i].is_anchored[side] |=
                    !islessequal(fabs(sums[side][row]), zero_sum * fabs(diagonal[row]));
        any |= !members[i].is_anchored[PRIMAL] || !members[i].is_anchored[DUAL];
    }
    return any;
}

static void join_pieces(const block_rows *blocks, member *members)
{
    for (int32_t i = 0; i < blocks->rows; i++) {
        int32_t own = first_of_piece(members, i);
        for (int64_t k = blocks->offsets[i]; k < blocks->offsets[i + 1]; k++) {
            const int32_t other = first_of_piece(members, blocks->columns[k]);
            if (other == own || (blocks->size == 1 && blocks->values[k] == 0))
                continue;
            const int32_t later = other > own ? other : own;
            own = other > own ? own : other;
            members[later].leader = own;
            for (int side = 0; side < 2; side++)
                members[own].is_anchored[side] |= members[later].is_anchored[side];
        }
    }
}

/* Zero column sums make the piece's indicator a null vector of A', so it is b that must balance. */
static void weigh_pieces(const working_system *system, member *members, const double *rhs, int side,
                         floating_pieces *found)
{
    const block_rows *blocks = &system->matrix->storage.view;
    double *sum = system->scratch[PRIMAL], *magnitude = system->scratch[DUAL], whole = 0;
    for (int32_t i = 0; i < blocks->rows; i++) {
        const int32_t first = first_of_piece(members, i);
        sum[i] = magnitude[i] = 0;
        for (int32_t row = block_start(blocks, i); row < block_start(blocks, i + 1); row++) {
            sum[first] += rhs[row];
            magnitude[first] += fabs(rhs[row]);
            whole += fabs(rhs[row]);
        }
    }
    for (int32_t i = 0; i < blocks->rows && found->side < 0; i++)
        if (members[i].leader == i && !members[i].is_anchored[!side] && is_unbalanced(sum[i], magnitude[i]) &&
            fabs(sum[i]) > zero_sum * whole)
            *found = (floating_pieces){true, side, block_start(blocks, i)};
}

int find_floating_pieces(working_system *system, const right_sides *rhs, double *const work[2],
                         floating_pieces *found)
{
    const block_rows *blocks = &system->matrix->storage.view;
    member *members = NULL;
    TRY(ALLOCATE_ALIGNED(members, blocks->rows));
    *found = (floating_pieces){.side = -1};
    if (find_anchors(system, work, members))
        join_pieces(blocks, members);
    for (int32_t i = 0; i < blocks->rows; i++)
        found->any |=
            members[i].leader == i && !(members[i].is_anchored[PRIMAL] && members[i].is_anchored[DUAL]);
    for (int side = 0; side < 2 && found->any; side++)
        weigh_pieces(system, members, rhs->vector[side], side, found);
    free(members);
    return STATUS_OK;
}

int uncancelled_norms(working_system *system, double *const scale[2], double *const u[2],
                      double *const work[2], double norms[2])
{
    double *const *scattered = system->scratch;
    for (int side = 0; side < 2; side++)
        for (int32_t i = 0; i < system->space.n; i++)
            scattered[side][i] = 2 * random_uniform(0, i) * u[side][i];
    system_multiply_original(system, (const double *const[2]){scattered[PRIMAL], scattered[DUAL]}, work);
    return scaled_norms(system, scale, work, norms);
}
