#include "dgmesh/problem/coefficient.h"

#include "common/status.h"
#include "dgmesh/formula/formula.h"
#include "dgmesh/problem/nonlinear_term.h"

#include <math.h>
#include <string.h>

int coefficient_components(const coefficient_kind *kind, int dimension)
{
    return kind->rank == 2 ? dimension * dimension : kind->rank == 1 ? dimension : 1;
}

void coefficient_retain(const coefficient *c)
{
    formula_retain(c->formula);
    if (c->nonlinear)
        refcount_retain(&c->nonlinear->references);
}

void coefficient_release(const coefficient *c)
{
    dgmesh_formula_destroy(c->formula);
    nonlinear_release(c->nonlinear);
}

const dgmesh_formula *coefficient_formula(const coefficient *c)
{
    return c->nonlinear ? c->nonlinear->formula : c->formula;
}

static const double SLACK = 1e-12;

/* That is so if and only if no principal minor is negative. */
bool tensor_is_semidefinite(int dimension, const double *symmetric)
{
    const int d = dimension;
    const double *k = symmetric;
    for (int i = 0; i < d; i++)
        for (int j = 0; j <= i; j++)
            if (!(i == j ? k[i * d + i] >= 0
                         : k[i * d + j] * k[j * d + i] <= (1 + SLACK) * k[i * d + i] * k[j * d + j]))
                return false;
    return d < 3 || k[0] * (k[4] * k[8] - k[5] * k[7]) - k[1] * (k[3] * k[8] - k[5] * k[6]) +
                            k[2] * (k[3] * k[7] - k[4] * k[6]) >=
                        -SLACK * k[0] * k[4] * k[8];
}

static int check_tensor(int d, const double *k)
{
    for (int i = 0; i < d; i++)
        REQUIRE(k[i * d + i] >= 0, "the diffusion tensor has the negative diagonal entry %g", k[i * d + i]);
    for (int i = 1; i < d; i++)
        for (int j = 0; j < i; j++) {
            const double lower = k[i * d + j], upper = k[j * d + i];
            REQUIRE(
                fabs(lower - upper) <= SLACK * (k[i * d + i] + k[j * d + j]),
                "the diffusion tensor is not symmetric: entry (%d, %d) is %.15g and entry (%d, %d) is %.15g",
                j + 1, i + 1, upper, i + 1, j + 1, lower);
        }
    REQUIRE(tensor_is_semidefinite(d, k), "the diffusion tensor has a negative eigenvalue");
    return STATUS_OK;
}

int coefficient_check(const coefficient_kind *kind, int dimension, const double *components)
{
    for (int i = 0; i < coefficient_components(kind, dimension); i++)
        REQUIRE(isfinite(components[i]), "the %s is %s", kind->name,
                isnan(components[i]) ? "NaN" : "infinite");
    if (!kind->is_semidefinite)
        return STATUS_OK;
    if (kind->rank == 2)
        return check_tensor(dimension, components);
    REQUIRE(components[0] >= 0, "the %s is negative (%g)", kind->name, components[0]);
    return STATUS_OK;
}

int coefficient_from_values(coefficient *c, const coefficient_kind *kind, int dimension, const double *values)
{
    *c = (coefficient){.kind = kind};
    memcpy(c->constant, values, sizeof *values * coefficient_components(kind, dimension));
    return coefficient_check(kind, dimension, values);
}

static dgmesh_status formula_in_plane(void *formula, int32_t count, const double *points, double *values)
{
    return dgmesh_formula_evaluate(formula, 2, count, points, values);
}

static dgmesh_status formula_in_space(void *formula, int32_t count, const double *points, double *values)
{
    return dgmesh_formula_evaluate(formula, 3, count, points, values);
}

int coefficient_from_formula(coefficient *c, const coefficient_kind *kind, int dimension,
                             dgmesh_formula *formula)
{
    *c = (coefficient){.kind = kind};
    if (formula_variables(formula) & SOLUTION_VARIABLES)
        return nonlinear_from_formula(&c->nonlinear, dimension, formula);
    c->formula = formula_retain(formula);
    if (formula_variables(formula)) {
        c->function = dimension == 2 ? formula_in_plane : formula_in_space;
        c->context = formula;
        return STATUS_OK;
    }
    TRY(dgmesh_formula_evaluate(formula, 0, 1, NULL, c->constant));
    return coefficient_check(kind, dimension, c->constant);
}

bool coefficient_is_zero(const coefficient *c)
{
    for (int i = 0; i < MAX_COMPONENTS; i++)
        if (c->constant[i] != 0)
            return false;
    return !c->function && !c->nonlinear;
}

/* One quick pass that settles the common case. */
static bool are_plainly_valid(const coefficient_kind *kind, int count, const double *values)
{
    const double lowest = kind->is_semidefinite ? 0 : -0x1p1023;
    bool valid = !(kind->is_semidefinite && kind->rank == 2);
    for (int i = 0; i < count; i++)
        valid &= isgreaterequal(values[i], lowest) && islessequal(values[i], 0x1p1023);
    return valid;
}

static int check_each_point(const coefficient *c, int dimension, int count, const double *points,
                            const double *values)
{
    const int step = coefficient_components(c->kind, dimension);
    for (int q = 0; q < count; q++) {
        if (coefficient_check(c->kind, dimension, values + q * step) == STATUS_OK)
            continue;
        const int status = fail_at_point(STATUS_ARGUMENT, dimension, points + q * dimension);
        return c->formula ? formula_blame(c->formula, status) : status;
    }
    return STATUS_OK;
}

int coefficient_evaluate(const coefficient *c, int dimension, int count, const double *points,
                         double *storage, samples *result)
{
    if (!c->function) {
        *result = (samples){c->constant, 0};
        return STATUS_OK;
    }
    const int step = coefficient_components(c->kind, dimension);
    message_clear();
    const int status = c->function(c->context, count, points, storage);
    if (status != STATUS_OK)
        return FAIL_IN_CALLBACK(status, c->kind->name);
    if (!are_plainly_valid(c->kind, count * step, storage))
        TRY(check_each_point(c, dimension, count, points, storage));
    *result = (samples){storage, step};
    return STATUS_OK;
}
