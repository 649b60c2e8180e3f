#include "dgmesh/anisotropic/budget.h"

#include "dgmesh/element/basis.h"

#include <math.h>

/* How far a model is trusted. */
static const double LEAST_DENSITY = 0.33;
static const double MOST_DENSITY = 32;
static const double MOST_CORNER_DENSITY = 1e6;

/* The cells that one at a singular corner adds for each factor of e in the density there. */
static const double RING_CELLS = 1;

/* The estimate sees only part of the error at a singularity, so that counts this many times. */
static const double CORNER_WEIGHT = 4;

/* The logarithm of the price lies at most this far below that of the largest error of a cell. */
static const double PRICE_RANGE = 64;

enum {
    BISECTIONS = 13
};

/* The logarithms that each cell would otherwise compute at each price. */
typedef struct {
    double log_price, lowest, highest;
    double log_sizes[MAX_DEGREE_2D + 1];
    bool may_change_degrees;
} market;

/* The error is in units of the price. */
typedef struct {
    double error, unknowns;
} cost;

static cost replace_singular_cell(const market *m, const cell_model *model, replacement *chosen)
{
    const double rings = RING_CELLS * __builtin_popcount(model->singular);
    const double size = basis_size(2, model->degree), log_error = model->log_error - m->log_price;
    const double balance = (log(CORNER_WEIGHT * model->order / (rings * size)) + log_error) / model->order;
    const double log_density = fmin(log(MOST_CORNER_DENSITY), fmax(m->lowest, balance));
    *chosen = (replacement){log_density, model->degree};
    return (cost){exp(log_error - model->order * log_density),
                  size * (log_density > 0 ? 1 + rings * log_density : exp(log_density))};
}

static cost replace_smooth_cell(const market *m, const cell_model *model, replacement *chosen)
{
    cost best = {HUGE_VAL, 0};
    const int reach = m->may_change_degrees && !model->keeps_degree;
    for (int k = -reach; k <= reach; k++) {
        const int degree = model->degree + k;
        if (degree < 1 || degree > MAX_DEGREE_2D)
            continue;
        const double order = model->order + k,
                     log_error = model->log_error + k * model->log_decay - m->log_price;
        const double balance = (log(order) + log_error - m->log_sizes[degree]) / (order + 1);
        const double log_density = fmin(m->highest, fmax(m->lowest, balance));
        const cost own = {exp(log_error - order * log_density), exp(m->log_sizes[degree] + log_density)};
        if (own.error + own.unknowns < best.error + best.unknowns) {
            best = own;
            *chosen = (replacement){log_density, degree};
        }
    }
    return best;
}

static cost replace_cells(const market *m, int32_t count, const cell_model *models, replacement *replacements)
{
    cost total = {0};
    for (int32_t cell = 0; cell < count; cell++) {
        const cost share = (models[cell].singular ? replace_singular_cell : replace_smooth_cell)(
            m, &models[cell], &replacements[cell]);
        total.error += share.error;
        total.unknowns += share.unknowns;
    }
    return total;
}

double budget_spend(const budget *aim, int32_t count, const cell_model *models, replacement *replacements)
{
    market m = {.lowest = log(LEAST_DENSITY),
                .highest = log(MOST_DENSITY),
                .may_change_degrees = aim->may_change_degrees};
    for (int degree = 1; degree <= MAX_DEGREE_2D; degree++)
        m.log_sizes[degree] = log(basis_size(2, degree));
    double dear = -HUGE_VAL;
    for (int32_t cell = 0; cell < count; cell++)
        dear = fmax(dear, models[cell].log_error);

    double cheap = dear - PRICE_RANGE;
    for (int i = 0; i < BISECTIONS; i++) {
        m.log_price = (cheap + dear) / 2;
        const cost total = replace_cells(&m, count, models, replacements);
        const double error = total.error * exp(m.log_price);
        const bool wants_more =
            error > aim->error || (error > aim->final_error && total.unknowns < aim->least_unknowns);
        *(wants_more && total.unknowns < aim->most_unknowns ? &dear : &cheap) = m.log_price;
    }
    m.log_price = dear;
    return replace_cells(&m, count, models, replacements).unknowns;
}
