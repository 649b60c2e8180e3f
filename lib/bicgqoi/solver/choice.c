#include "bicgqoi/solver/choice.h"

/* Seconds that are not worth a change from the natural ILU, which needs least memory. */
static const double indifference = 2e-3;

/* The steps of a multilevel cycle that suits the matrix. */
static const double cycle_steps = 12;

/* On the steps: without diagonal dominance `safe` also solves for probes. */
static const double with_probes = 1.8;
/* On the steps: neither ILU nor a cycle is made for eigenvalues on both sides of zero. */
static const double if_indefinite = 20;

/* Minimum discarded fill over the natural order, in the time to set up. */
static const double mdf_setup = 6;

static const double bytes_per_fill = 12;

/* It samples the matrix, so it is done once, and only if there is a choice to make. */
static void price_cycle(rung_choice *choice)
{
    const bicgqoi_solver *solver = choice->solver;
    if (choice->cycle.setup > 0)
        return;
    choice->cycle = cost_of_multilevel(solver->matrix, false);
    choice->is_network = choice->cycle.setup <= 1.5 * cost_of_ilu(solver->matrix).setup;
    if (solver->coarsening)
        choice->cycle = cost_of_multilevel(solver->matrix, true);
}

static bool looks_indefinite(const solver_memory *memory)
{
    return memory->least_diagonal == 0 || (memory->has_mixed_signs && memory->symmetric) ||
           memory->was_indefinite;
}

/* It takes a few products, so it is made only where it can decide something. */
static int forecast(rung_choice *choice)
{
    if (!choice->has_forecast)
        TRY(forecast_lu(choice->solver->matrix, &choice->lu));
    choice->has_forecast = true;
    return STATUS_OK;
}

static precond_cost unit_cost(const rung_choice *choice, rung which)
{
    const precond_cost ilu = cost_of_ilu(choice->solver->matrix);
    return which == RUNG_MULTILEVEL ? choice->cycle
           : which == RUNG_LU       ? choice->lu.cost
           : which == RUNG_MDF      ? (precond_cost){mdf_setup * ilu.setup, ilu.iteration}
                                    : ilu;
}

/* How many times as many steps as the bare goal needs. */
static double overhead(const rung_choice *choice)
{
    return choice->is_network ? 1 : with_probes;
}

static double expected_cost(const rung_choice *choice, rung which)
{
    const bicgqoi_solver *solver = choice->solver;
    const precond_cost unit = unit_cost(choice, which);
    if (which == RUNG_LU) {
        const bool is_possible = choice->has_forecast && unit.setup <= choice->time_limit &&
                                 !solver->memory.has_floating_piece && solver->kernel.count == 0 &&
                                 bytes_per_fill * choice->lu.fill <= (double)solver->max_lu_bytes;
        return is_possible ? indifference + unit.setup + 2 * unit.iteration : HUGE_VAL;
    }
    /* Information has to cross the graph, and a plane one is the likeliest. */
    const double diameter = choice->has_forecast ? choice->lu.diameter : 2 * sqrt(solver->n);
    const double steps = which == RUNG_MULTILEVEL
                             ? cycle_steps * (choice->is_network || solver->coarsening ? 1 : 2)
                             : fmax(cycle_steps + diameter / 2, 2 * choice->ilu_steps);
    return (which == RUNG_NATURAL ? 0 : indifference) + unit.setup +
           unit.iteration * steps * overhead(choice) *
               (looks_indefinite(&solver->memory) ? if_indefinite : 1);
}

/* Among the untried ones that compete by cost, but for `except`. Its cost is infinite if there is none. */
static rung cheapest(const rung_choice *choice, rung except, double *cost)
{
    rung best = RUNG_COUNT;
    *cost = INFINITY;
    for (rung which = RUNG_MULTILEVEL; which <= RUNG_LU; which++) {
        if (which == except || choice->records[which] != RUNG_UNTRIED)
            continue;
        /* Another order mends an ILU that fails, but seldom one that is only slow or lacks its pivots. */
        if (which == RUNG_MDF && (choice->records[RUNG_NATURAL] != RUNG_FAILED || choice->ilu_steps == 0))
            continue;
        const double own = expected_cost(choice, which);
        if (own < *cost) {
            *cost = own;
            best = which;
        }
    }
    return best;
}

static rung first_with(const rung_choice *choice, rung_record record, rung last)
{
    for (rung which = RUNG_MULTILEVEL; which <= last; which++)
        if (choice->records[which] == record)
            return which;
    return RUNG_COUNT;
}

int choice_next(rung_choice *choice, rung *next)
{
    const bicgqoi_solver *solver = choice->solver;
    const bool is_first = first_with(choice, RUNG_FAILED, RUNG_LU) == RUNG_COUNT &&
                          first_with(choice, RUNG_TOO_SLOW, RUNG_LU) == RUNG_COUNT;
    if (is_first && solver->coarsening) {
        *next = RUNG_MULTILEVEL;
        return STATUS_OK;
    }
    price_cycle(choice);
    if (!is_first || !choice->is_network || looks_indefinite(&solver->memory))
        TRY(forecast(choice));
    double cost = 0;
    *next = cheapest(choice, RUNG_COUNT, &cost);
    if (*next == RUNG_COUNT)
        *next = first_with(choice, RUNG_TOO_SLOW, RUNG_LU);
    /* The forecast of the fill may be too high, so exact LU still gets its turn. */
    if (*next == RUNG_COUNT && choice->lu.cost.setup > choice->time_limit)
        choice->records[RUNG_LU] = RUNG_FAILED;
    if (*next == RUNG_COUNT)
        *next = first_with(choice, RUNG_UNTRIED, RUNG_NONE);
    return STATUS_OK;
}

/*
 * A Krylov method speeds up late, so the present one gets at least half of what the change would cost. From
 * then on it must promise to end ever sooner, which limits the loss either way to a small factor.
 */
int choice_gives_way(rung_choice *choice, rung current, double steps, double ahead, bool *gives_way)
{
    *gives_way = false;
    if (current >= RUNG_LU || choice->records[current] != RUNG_UNTRIED)
        return STATUS_OK;
    price_cycle(choice);
    TRY(forecast(choice));
    double change = 0;
    cheapest(choice, current, &change);
    const double step = unit_cost(choice, current).iteration * overhead(choice);
    *gives_way = steps * step >= change / 2 && (steps + 2 * ahead) * step > 2.5 * change;
    return STATUS_OK;
}

void choice_record(rung_choice *choice, rung tried, rung_record outcome, int64_t steps)
{
    choice->records[tried] = outcome;
    if (tried == RUNG_NATURAL || tried == RUNG_MDF)
        choice->ilu_steps = fmax(choice->ilu_steps, (double)steps);
}
