#include "dgmesh/formula/scan.h"

#include "common/memory.h"
#include "common/number.h"
#include "dgmesh/formula/variables.h"

#include <math.h>
#include <string.h>

#define DIGITS "0123456789"

/* A spelling comes before those that it starts with. */
static const infix_operator operators[] = {
    {"||", OP_OR, BINDS_OR, false},
    {"&&", OP_AND, BINDS_AND, false},
    {"==", OP_EQUAL, BINDS_COMPARISON, false},
    {"!=", OP_NOT_EQUAL, BINDS_COMPARISON, false},
    {"<=", OP_LESS_EQUAL, BINDS_COMPARISON, false},
    {">=", OP_LESS_EQUAL, BINDS_COMPARISON, true},
    {"<", OP_LESS, BINDS_COMPARISON, false},
    {">", OP_LESS, BINDS_COMPARISON, true},
    {"+", OP_ADD, BINDS_SUM, false},
    {"-", OP_SUBTRACT, BINDS_SUM, false},
    {"**", OP_POWER, BINDS_POWER, false},
    {"^", OP_POWER, BINDS_POWER, false},
    {"*", OP_MULTIPLY, BINDS_PRODUCT, false},
    {"/", OP_DIVIDE, BINDS_PRODUCT, false},
    {0},
};

static const named_function functions[] = {
    {"abs", OP_ABS, CALL_PLAIN},
    {"sign", OP_SIGN, CALL_PLAIN},
    {"floor", OP_FLOOR, CALL_PLAIN},
    {"ceil", OP_CEIL, CALL_PLAIN},
    {"sqrt", OP_SQRT, CALL_PLAIN},
    {"cbrt", OP_CBRT, CALL_PLAIN},
    {"exp", OP_EXP, CALL_PLAIN},
    {"expm1", OP_EXPM1, CALL_PLAIN},
    {"log", OP_LOG, CALL_PLAIN},
    {"log2", OP_LOG2, CALL_PLAIN},
    {"log10", OP_LOG10, CALL_PLAIN},
    {"log1p", OP_LOG1P, CALL_PLAIN},
    {"sin", OP_SIN, CALL_PLAIN},
    {"cos", OP_COS, CALL_PLAIN},
    {"tan", OP_TAN, CALL_PLAIN},
    {"asin", OP_ASIN, CALL_PLAIN},
    {"acos", OP_ACOS, CALL_PLAIN},
    {"atan", OP_ATAN, CALL_PLAIN},
    {"sinh", OP_SINH, CALL_PLAIN},
    {"cosh", OP_COSH, CALL_PLAIN},
    {"tanh", OP_TANH, CALL_PLAIN},
    {"asinh", OP_ASINH, CALL_PLAIN},
    {"acosh", OP_ACOSH, CALL_PLAIN},
    {"atanh", OP_ATANH, CALL_PLAIN},
    {"erf", OP_ERF, CALL_PLAIN},
    {"erfc", OP_ERFC, CALL_PLAIN},
    {"atan2", OP_ATAN2, CALL_PLAIN},
    {"hypot", OP_HYPOT, CALL_PLAIN},
    {"mod", OP_MOD, CALL_PLAIN},
    {"ln", OP_LOG, CALL_PLAIN},
    {"pow", OP_POWER, CALL_PLAIN},
    {"rint", OP_FLOOR, CALL_ROUND},
    {"min", OP_MIN, CALL_LIST},
    {"max", OP_MAX, CALL_LIST},
    {"sum", OP_ADD, CALL_LIST},
    {"avg", OP_ADD, CALL_MEAN},
    {0},
};

const named_function *find_function(span name)
{
    for (const named_function *entry = functions; entry->name; entry++)
        if (span_equals(name, entry->name))
            return entry;
    return NULL;
}

int find_variable(span name)
{
    static const char *const names[VARIABLE_COUNT] = {"x", "y", "z", "u", "ux", "uy", "uz"};
    for (int k = 0; k < VARIABLE_COUNT; k++)
        if (span_equals(name, names[k]))
            return k;
    return -1;
}

double find_constant(span name)
{
    if (span_equals(name, "pi") || span_equals(name, "_pi"))
        return M_PI;
    return span_equals(name, "_e") ? M_E : NAN;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_name_part(char c)
{
    return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static const char *skip_space(const char *at)
{
    for (;; at++) {
        if (strncmp(at, NO_BREAK_SPACE, 2) == 0)
            at++;
        else if (!is_blank(*at) && !is_line_end(*at))
            return at;
    }
}

static const char *skip_number(const char *at)
{
    at += strspn(at, DIGITS);
    if (*at == '.')
        at += 1 + strspn(at + 1, DIGITS);
    if (*at != 'e' && *at != 'E')
        return at;
    const char *exponent = at + 1 + (at[1] == '+' || at[1] == '-');
    return is_digit(*exponent) ? exponent + strspn(exponent, DIGITS) : at;
}

token scan_token(const char *at)
{
    at = skip_space(at);
    if (!*at)
        return (token){TOKEN_END, {at, 0}, NULL};
    if (is_digit(at[*at == '.']))
        return (token){TOKEN_NUMBER, {at, skip_number(at) - at}, NULL};
    int64_t length = 0;
    while (is_name_part(at[length]))
        length++;
    if (length > 0)
        return (token){TOKEN_NAME, {at, length}, NULL};
    for (const infix_operator *entry = operators; entry->spelling; entry++)
        if (strncmp(at, entry->spelling, strlen(entry->spelling)) == 0)
            return (token){TOKEN_OPERATOR, {at, (int64_t)strlen(entry->spelling)}, entry};
    return (token){strchr("(),?:", *at) ? TOKEN_PUNCTUATION : TOKEN_OTHER, {at, 1}, NULL};
}

/* It is read from a copy, since number_parse_real would take "1.5-100" for Fortran's 1.5e-100. */
int token_number(token t, double *value)
{
    char *digits;
    TRY(ALLOCATE(digits, t.text.length + 1));
    number_parse_real(memcpy(digits, t.text.text, (size_t)t.text.length), value);
    free(digits);
    return isfinite(*value) ? STATUS_OK : FAIL(STATUS_FORMAT, "%s is too large", span_show(t.text).text);
}

bool may_be_decimal_comma(const char *text, const char *comma)
{
    const char *start = comma;
    while (start > text && is_digit(start[-1]))
        start--;
    const size_t after = strspn(comma + 1, DIGITS);
    if (start == comma || after == 0 || (start > text && is_name_part(start[-1])))
        return false;
    /* With three digits after it, a point or a comma may be grouping thousands. */
    if (start > text && start[-1] == '.')
        return comma - start == 3;
    return comma[1 + after] != '.' || after == 3;
}

bool is_tight_list(const char *text)
{
    return text[strspn(text, DIGITS ",.+-eE")] == '\0' && strchr(text, ',') != strrchr(text, ',');
}
