#include "history.h"

#include "common/memory.h"
#include "common/output.h"

static const struct {
    const char *name;
    bicgqoi_quantity quantity;
    bicgqoi_side side;
} columns[] = {
    {"goal", BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL},
    {"error_estimate", BICGQOI_QUANTITY_GOAL_ERROR, BICGQOI_PRIMAL},
    {"residual", BICGQOI_QUANTITY_RESIDUAL, BICGQOI_PRIMAL},
    {"dual_residual", BICGQOI_QUANTITY_RESIDUAL, BICGQOI_DUAL},
    {"p1", BICGQOI_QUANTITY_P1, BICGQOI_PRIMAL},
    {"p2", BICGQOI_QUANTITY_P2, BICGQOI_PRIMAL},
    {"p3", BICGQOI_QUANTITY_P3, BICGQOI_PRIMAL},
    {"orthogonality_loss", BICGQOI_QUANTITY_ORTHOGONALITY_LOSS, BICGQOI_PRIMAL},
    {"seconds", BICGQOI_QUANTITY_SECONDS, BICGQOI_PRIMAL},
};

enum {
    COLUMN_COUNT = sizeof columns / sizeof *columns
};

int history_record(history *past, bicgqoi_iteration *iteration)
{
    TRY(RESERVE(past->figures, past->capacity, past->count + 1 + COLUMN_COUNT));
    past->figures[past->count++] = (double)bicgqoi_iteration_number(iteration);
    for (int k = 0; k < COLUMN_COUNT; k++)
        past->figures[past->count++] = bicgqoi_iteration_get(iteration, columns[k].quantity, columns[k].side);
    return STATUS_OK;
}

int history_write(const history *past, const char *path)
{
    output *out;
    TRY(output_open(&out, path));
    output_text(out, "iteration");
    for (int k = 0; k < COLUMN_COUNT; k++)
        output_format(out, ",%s", columns[k].name);
    for (int64_t row = 0; row < past->count; row += 1 + COLUMN_COUNT) {
        output_format(out, "\n%.0f", past->figures[row]);
        for (int k = 1; k <= COLUMN_COUNT; k++)
            output_csv_field(out, past->figures[row + k]);
    }
    output_text(out, "\n");
    return output_finish(out, STATUS_OK);
}
