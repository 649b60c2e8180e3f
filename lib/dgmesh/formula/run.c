/*
 * Each instruction runs over a group of points, which shares out the cost of decoding it. Where a condition
 * divides the group, its points are sorted by the outcome and the two parts run to the end one after the
 * other. So no branch is evaluated at a point that does not take it.
 */
#include "dgmesh/formula/program.h"
#include "dgmesh/formula/traps.h"

#include <string.h>

enum {
    MAX_LANES = 128
};

/* The lanes from `first` up to `end`, and the instruction that is next for them. */
typedef struct {
    int first, end;
    int32_t next;
} lane_group;

typedef struct {
    const formula_program *program;
    const formula_inputs *inputs;
    double *values;
    int width;                 /* The lanes of each register. */
    int32_t points[MAX_LANES]; /* The one in each lane. */
    lane_group waiting[MAX_LANES];
    int waiting_count;
    double registers[REGISTER_FILE_SIZE];
} machine;

static void swap_lanes(machine *self, int i, int j)
{
    const int32_t point = self->points[i];
    self->points[i] = self->points[j];
    self->points[j] = point;
    double *lanes = self->registers;
    for (int32_t r = 0; r < self->program->register_count; r++, lanes += self->width) {
        double kept;
        memcpy(&kept, &lanes[i], sizeof kept);
        memcpy(&lanes[i], &lanes[j], sizeof kept);
        memcpy(&lanes[j], &kept, sizeof kept);
    }
}

static void branch(machine *self, const instruction *step, lane_group *group)
{
    const double *condition = self->registers + step->a * self->width;
    int low = group->first, high = group->end;
    while (low < high) {
        if (condition[low] != 0)
            low++;
        else if (condition[--high] != 0)
            swap_lanes(self, low++, high);
    }
    if (low == group->first) {
        group->next = step->index;
    } else if (low < group->end) {
        self->waiting[self->waiting_count++] = (lane_group){low, group->end, step->index};
        group->end = low;
    }
}

static void load(const machine *self, int variable, const int32_t *points, int count, double *result)
{
    const double *values = self->inputs->values[variable];
    const int64_t step = self->inputs->steps[variable];
    for (int i = 0; i < count; i++)
        result[i] = values ? values[points[i] * step] : 0;
}

static void run_group(machine *self, lane_group group)
{
    const int64_t components = self->program->components;
    double *carried = self->registers + group.first;
    const int32_t *points = self->points + group.first;
    while (group.next < self->program->step_count) {
        const instruction *step = &self->program->steps[group.next++];
        const int count = group.end - group.first;
        const double *a = carried + step->a * self->width;
        double *result = carried + step->result * self->width;
        switch (step->kind) {
        case STEP_APPLY:
            operation_apply(step->op, count, a, carried + step->b * self->width, result);
            break;
        case STEP_FILL:
            for (int i = 0; i < count; i++)
                result[i] = step->value;
            break;
        case STEP_LOAD:
            load(self, step->index, points, count, result);
            break;
        case STEP_STORE:
            for (int i = 0; i < count; i++)
                self->values[points[i] * components + step->index] = a[i];
            break;
        case STEP_BRANCH:
            branch(self, step, &group);
            break;
        case STEP_YIELD:
            memcpy(carried, a, sizeof *a * count);
            group.next = step->index;
            break;
        case STEP_MERGE:
            memcpy(result, carried, sizeof *result * count);
        }
    }
}

void program_run(const formula_program *self, const formula_inputs *inputs, int32_t count, double *values)
{
    machine state; /* Not cleared: that would cost more than most formulas do. */
    state.program = self;
    state.inputs = inputs;
    state.values = values;
    const int room = REGISTER_FILE_SIZE / self->register_count, most = room < MAX_LANES ? room : MAX_LANES;
    suspended_traps traps;
    traps_suspend(&traps);
    for (int32_t done = 0; done < count; done += state.width) {
        state.width = count - done < most ? count - done : most;
        for (int i = 0; i < state.width; i++)
            state.points[i] = done + i;
        state.waiting_count = 0;
        run_group(&state, (lane_group){0, state.width, 0});
        while (state.waiting_count > 0)
            run_group(&state, state.waiting[--state.waiting_count]);
    }
    traps_restore(&traps);
}
