#include "cli/values.h"

#include "common/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

void name_list_add(name_list *list, const char *name)
{
    const size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? ", " : "", name);
}

name_list name_list_of(namer names)
{
    name_list list = {{0}};
    for (int choice = 0; names(choice); choice++)
        name_list_add(&list, names(choice));
    return list;
}

int parse_choice(const char *text, namer names, int *choice)
{
    for (int k = 0; names(k); k++) {
        if (span_equals_any_case(span_of(text), names(k))) {
            *choice = k;
            return STATUS_OK;
        }
    }
    return FAIL(STATUS_ARGUMENT, "\"%s\" is not one of %s", span_show(span_of(text)).text,
                name_list_of(names).text);
}

int parse_real(const char *text, double *value)
{
    const char *end = number_parse_real(text, value);
    REQUIRE(end && !*end && isfinite(*value), "\"%s\" is not a finite number%s",
            span_show(span_of(text)).text, end && *end == ',' ? "; write decimals with a point" : "");
    return STATUS_OK;
}

int whole_number(double value, int64_t low, int64_t high, int64_t *whole)
{
    REQUIRE(value == floor(value), "%.15g is not a whole number", value);
    REQUIRE(value >= (double)low, "%.15g is below %" PRId64, value, low);
    REQUIRE(value <= (double)high && value < 0x1p63, "%.15g is above %" PRId64, value, high);
    *whole = (int64_t)value;
    return STATUS_OK;
}
