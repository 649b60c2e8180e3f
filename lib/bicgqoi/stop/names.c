/* The one table of the criteria that can be had by name, and the parameters that they take. */
#include "bicgqoi/stop/stop.h"

#include "common/input.h"

#include <math.h>
#include <string.h>

/* The share of the tolerance that Dolejší and Tichý aim at. */
static const double default_factor = 0.1;

static bicgqoi_status sigma(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_sigma(stop, tolerance, default_factor, DEFAULT_SIGMA_DELAY);
}

static bicgqoi_status zeta(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_zeta(stop, tolerance, default_factor, DEFAULT_SIGMA_DELAY);
}

static bicgqoi_status eta(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_eta(stop, tolerance, default_factor);
}

static bicgqoi_status hestenes_stiefel(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_hestenes_stiefel(stop, tolerance, 0);
}

static bicgqoi_status golub_meurant(bicgqoi_stop **stop, double tolerance)
{
    return bicgqoi_stop_golub_meurant_estimate(stop, tolerance, 0);
}

static const struct {
    const char *name;
    bicgqoi_status (*create)(bicgqoi_stop **stop, double tolerance);
} criteria[] = {
    {"safe", bicgqoi_stop_safe},
    {"certified", bicgqoi_stop_certified},
    {"observed", bicgqoi_stop_observed},
    {"residual", bicgqoi_stop_residual},
    {"preconditioned-residual", bicgqoi_stop_preconditioned_residual},
    {"sigma", sigma},
    {"zeta", zeta},
    {"eta", eta},
    {"hestenes-stiefel", hestenes_stiefel},
    {"golub-meurant", golub_meurant},
    {"anti-gauss", bicgqoi_stop_anti_gauss},
};

enum {
    CRITERION_COUNT = sizeof criteria / sizeof *criteria
};

const char *bicgqoi_stop_name_at(int index)
{
    return index >= 0 && index < CRITERION_COUNT ? criteria[index].name : NULL;
}

static int refuse_name(span name)
{
    message_set("\"%s\" is not one of %s", span_show(name).text, criteria[0].name);
    for (int k = 1; k < CRITERION_COUNT; k++)
        message_set("%s, %s", message_get(), criteria[k].name);
    return STATUS_ARGUMENT;
}

/* Add the criterion of this name to *all, which may be NULL. `seen` has a bit for each so far.
 */
static int add_named(bicgqoi_stop **all, unsigned *seen, span name, double tolerance)
{
    int k = 0;
    while (k < CRITERION_COUNT && !span_equals_any_case(name, criteria[k].name))
        k++;
    if (k == CRITERION_COUNT)
        return refuse_name(name);
    REQUIRE(!(*seen & 1U << k), "the criterion %s is named twice", criteria[k].name);
    *seen |= 1U << k;
    bicgqoi_stop *first = *all, *second = NULL;
    TRY(criteria[k].create(first ? &second : all, tolerance));
    const int status = first ? (int)bicgqoi_stop_all(all, first, second) : STATUS_OK;
    if (status == STATUS_OK)
        bicgqoi_stop_destroy(first);
    bicgqoi_stop_destroy(second);
    return status;
}

bicgqoi_status bicgqoi_stop_from_names(bicgqoi_stop **stop, const char *names, double tolerance)
{
    REQUIRE(stop, "the place for the new criterion is NULL");
    REQUIRE_POINTER(names);
    bicgqoi_stop *all = NULL;
    unsigned seen = 0;
    int status = STATUS_OK;
    do {
        const span name = {names, (int64_t)strcspn(names, ",")};
        status = add_named(&all, &seen, name, tolerance);
        names += name.length;
    } while (status == STATUS_OK && *names++ == ',');
    if (status == STATUS_OK)
        *stop = all;
    else
        bicgqoi_stop_destroy(all);
    return status;
}

static int check_parameter(bicgqoi_stop_parameter parameter, double value)
{
    switch (parameter) {
    case BICGQOI_STOP_DELAY:
        REQUIRE(isfinite(value) && value >= 0 && value <= INT32_MAX && value == floor(value),
                "the delay is %g; it must be a whole number and not negative", value);
        return STATUS_OK;
    case BICGQOI_STOP_FACTOR:
        return stop_check_factor(value);
    case BICGQOI_STOP_LAMBDA_MIN:
        REQUIRE(value == 0 || (isnormal(value) && value > 0),
                "lambda is %g; it must be positive and finite, or 0", value);
        return STATUS_OK;
    default:
        return FAIL(STATUS_ARGUMENT, "%d is not a parameter of a criterion", (int)parameter);
    }
}

/* Returns whether any part has it. */
static bool set_in_parts(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter, double value)
{
    if (!stop->parts)
        return stop->set && stop->set(stop, parameter, value);
    const bool first = set_in_parts(stop->parts[0], parameter, value);
    return set_in_parts(stop->parts[1], parameter, value) || first;
}

bicgqoi_status bicgqoi_stop_set_parameter(bicgqoi_stop *stop, bicgqoi_stop_parameter parameter, double value)
{
    REQUIRE_POINTER(stop);
    TRY(check_parameter(parameter, value));
    return set_in_parts(stop, parameter, value)
               ? STATUS_OK
               : FAIL(STATUS_UNSUPPORTED, "this criterion has no such parameter");
}
