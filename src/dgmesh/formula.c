#include "formula.h"

#include "cli/values.h"
#include "common/memory.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <stdatomic.h>
#include <string.h>

enum {
    MAX_LENGTH = 19990, /* muParser takes 20,000 characters, with some of its own. */
    SEAT_COUNT = 256,
    CACHE_LINE = 64
};

/* The values of mu::EErrorCodes that get their own words; the C header does not declare them. */
enum {
    UNKNOWN_TOKEN = 1,
    UNEXPECTED_END = 2,
    MISPLACED_LIST = 4,
    MISSING_PARENTHESIS = 11,
    TOO_MANY_ARGUMENTS = 14,
    TOO_FEW_ARGUMENTS = 15,
    MISSING_ELSE = 33
};

/* A parser has its own stack and variables, so each is used by one thread at a time. */
typedef struct {
    _Alignas(CACHE_LINE) atomic_bool taken;
    muParserHandle_t parser;
    double point[3];
} seat;

struct formula {
    char *text;
    int components;
    bool is_constant;
    seat *seats; /* Just one if the formula is constant. */
};

/* muParser lacks these, or loses digits in them. */
static const struct {
    const char *name;
    muFun1_t unary;
    muFun2_t binary;
} extra_functions[] = {
    {"erf", erf, NULL},     {"erfc", erfc, NULL},   {"expm1", expm1, NULL}, {"log1p", log1p, NULL},
    {"floor", floor, NULL}, {"ceil", ceil, NULL},   {"cbrt", cbrt, NULL},   {"asinh", asinh, NULL},
    {"pow", NULL, pow},     {"hypot", NULL, hypot}, {"mod", NULL, fmod},
};

static int furnish(seat *place, const char *text)
{
    muParserHandle_t parser = place->parser = mupCreate(muBASETYPE_FLOAT);
    if (!parser)
        return FAIL(STATUS_MEMORY, "out of memory in muParser");
    mupDefineVar(parser, "x", &place->point[0]);
    mupDefineVar(parser, "y", &place->point[1]);
    mupDefineVar(parser, "z", &place->point[2]);
    mupDefineConst(parser, "pi", M_PI);
    mupDefineConst(parser, "_pi", M_PI); /* The built-in one has 13 digits. */
    for (size_t k = 0; k < sizeof extra_functions / sizeof *extra_functions; k++) {
        if (extra_functions[k].unary)
            mupDefineFun1(parser, extra_functions[k].name, extra_functions[k].unary, true);
        else
            mupDefineFun2(parser, extra_functions[k].name, extra_functions[k].binary, true);
    }
    mupSetExpr(parser, text);
    return STATUS_OK;
}

static bool is_name_part(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* Respell what muParser would refuse for no good reason, without moving any token. */
static void respell(char *text)
{
    for (char *at = text; *at; at++) {
        if (strncmp(at, NO_BREAK_SPACE, 2) == 0)
            at[0] = at[1] = ' ';
        if (isspace((unsigned char)*at))
            *at = ' ';
    }
    for (char *at = text; *at; at++) {
        if (at[0] == '*' && at[1] == '*') {
            at[0] = '^';
            at[1] = ' ';
        }
        char *next = is_name_part(*at) ? at + 1 + strspn(at + 1, " ") : at;
        if (next > at && *next == '(') {
            *next = ' ';
            at[1] = '(';
        }
    }
}

#define DIGITS "0123456789"

/* The next of `wanted` from `at` in the direction `step`, at this depth of parentheses; else 0. */
static char next_at_depth(const char *text, int at, int step, const char *wanted)
{
    for (int depth = 0; (at += step) >= 0 && text[at];) {
        if (depth == 0 && strchr(wanted, text[at]))
            return text[at];
        depth += step * ((text[at] == '(') - (text[at] == ')'));
        if (depth < 0)
            break;
    }
    return 0;
}

/* In max(0,1) the comma must separate, for otherwise the function would have nothing to compare. */
static bool separates_two_arguments(const char *text, int comma)
{
    return next_at_depth(text, comma, -1, ",(") == '(' && next_at_depth(text, comma, 1, ",)") == ')';
}

static bool starts_chained_comparison(const char *text, int at)
{
    if (text[at] != '<' && text[at] != '>')
        return false;
    const char next = next_at_depth(text, at, 1, "<>&|?:,");
    return next == '<' || next == '>';
}

/* Whether the comma at this offset joins two runs of digits that would make one number. */
static bool may_be_decimal_comma(const char *text, int comma)
{
    int start = comma;
    while (start > 0 && isdigit((unsigned char)text[start - 1]))
        start--;
    const size_t after = strspn(text + comma + 1, DIGITS);
    if (start == comma || after == 0 || (start > 0 && is_name_part(text[start - 1])))
        return false;
    /* With three digits before it, a point or a comma may be grouping thousands. */
    if (start > 0 && text[start - 1] == '.')
        return comma - start == 3;
    return text[comma + 1 + after] != '.' || after == 3;
}

/* "1,0,0" is a list, for no one writes a list of decimal commas that way. */
static bool is_tight_list(const char *text)
{
    return text[strspn(text, DIGITS ",.+-eE")] == '\0' && strchr(text, ',') != strrchr(text, ',');
}

/* Refuse what muParser would accept with a meaning that the writer may not intend. */
static int refuse_traps(const char *text, int *position)
{
    const bool is_list = is_tight_list(text);
    for (int i = 0; text[i]; i++) {
        *position = i;
        if (text[i] == ',' && !is_list && may_be_decimal_comma(text, i) && !separates_two_arguments(text, i))
            return FAIL(STATUS_FORMAT, "this comma could be a decimal comma; write decimals with a point, "
                                       "and put a blank after a comma that separates values");
        if (starts_chained_comparison(text, i))
            return FAIL(STATUS_FORMAT, "comparisons cannot be chained; write a < x && x < b");
        if (text[i] == '=' && text[i + 1] != '=' && (i == 0 || !strchr("<>!=", text[i - 1])))
            return FAIL(STATUS_FORMAT, "unexpected \"=\"; a comparison is written ==");
        if (!isprint((unsigned char)text[i]) || text[i] == '"')
            return FAIL(STATUS_FORMAT, "unexpected character; formulas are plain ASCII, without quotes");
    }
    return STATUS_OK;
}

/* mupGetErrorMsg copies the rest of the formula to a static buffer of 2048 bytes, so it is never called. */
static int explain_error(muParserHandle_t parser, const char *text, int *position)
{
    const int length = (int)strlen(text), reported = mupGetErrorPos(parser);
    *position = reported < 0 || reported > length ? length : reported;
    span token = {text + *position, 0};
    while (is_name_part(token.text[token.length]) || token.text[token.length] == '.')
        token.length++;
    token.length += token.length == 0 && *position < length;

    const int code = mupGetErrorCode(parser);
    if (code == UNKNOWN_TOKEN && isalpha((unsigned char)*token.text))
        return FAIL(
            STATUS_FORMAT,
            "unknown name \"%s\"; formulas know x, y, z, pi and functions such as sin(x), exp(x), sqrt(x)",
            span_show(token).text);
    if (code == MISSING_PARENTHESIS)
        return FAIL(STATUS_FORMAT, "a closing parenthesis is missing");
    if (code == MISPLACED_LIST)
        return FAIL(STATUS_FORMAT, "a list of components takes no parentheses");
    if (code == TOO_MANY_ARGUMENTS || code == TOO_FEW_ARGUMENTS)
        return FAIL(STATUS_FORMAT, "too %s arguments for the function",
                    code == TOO_FEW_ARGUMENTS ? "few" : "many");
    if (code == MISSING_ELSE)
        return FAIL(STATUS_FORMAT, "a \"?\" has no \":\"");
    if (code == UNEXPECTED_END || token.length == 0)
        return FAIL(STATUS_FORMAT, "the formula ends too soon");
    return FAIL(STATUS_FORMAT, "unexpected \"%s\"", span_show(token).text);
}

static int inspect(formula *self, seat *trial, int *position)
{
    TRY(furnish(trial, self->text));
    mupEvalMulti(trial->parser, &self->components);
    if (mupError(trial->parser))
        return explain_error(trial->parser, self->text, position);
    self->is_constant = mupGetExprVarNum(trial->parser) == 0;
    return STATUS_OK;
}

static int seat_count(const formula *self)
{
    return self->is_constant ? 1 : SEAT_COUNT;
}

static int compile(formula *self, const char *text, int *position)
{
    const size_t length = strlen(text);
    if (length > MAX_LENGTH) {
        *position = MAX_LENGTH;
        return FAIL(STATUS_LIMIT, "a formula has at most %d characters", MAX_LENGTH);
    }
    TRY(DUPLICATE(self->text, text, (int64_t)length + 1));
    respell(self->text);
    TRY(refuse_traps(self->text, position));
    seat trial = {0};
    const int status = inspect(self, &trial, position);
    if (trial.parser)
        mupRelease(trial.parser);
    TRY(status);
    TRY(ALLOCATE_ALIGNED(self->seats, seat_count(self)));
    memset(self->seats, 0, seat_count(self) * sizeof(seat));
    return STATUS_OK;
}

int formula_create(formula **created, const char *text, int *position)
{
    formula *self;
    *position = 0;
    TRY(ALLOCATE(self, 1));
    const int status = compile(self, text, position);
    if (status == STATUS_OK)
        *created = self;
    else
        formula_destroy(self);
    return status;
}

void formula_destroy(formula *self)
{
    if (!self)
        return;
    for (int k = 0; self->seats && k < seat_count(self); k++)
        if (self->seats[k].parser)
            mupRelease(self->seats[k].parser);
    free(self->seats);
    free(self->text);
    free(self);
}

int formula_components(const formula *self)
{
    return self->components;
}

bool formula_is_constant(const formula *self)
{
    return self->is_constant;
}

/* A thread returns to the seat that it had last, so threads soon stop meeting. */
static seat *take_seat(formula *self)
{
    static _Thread_local int usual;
    while (atomic_exchange_explicit(&self->seats[usual % seat_count(self)].taken, true, memory_order_acquire))
        usual = (usual + 1) % SEAT_COUNT;
    return &self->seats[usual % seat_count(self)];
}

static int evaluate_at(const formula *self, seat *place, int dimension, int32_t count, const double *points,
                       double *values)
{
    if (!place->parser)
        TRY(furnish(place, self->text));
    for (int k = dimension; k < 3; k++)
        place->point[k] = 0;
    for (int32_t i = 0; i < count; i++) {
        for (int k = 0; k < dimension; k++)
            place->point[k] = *points++;
        int components = 0;
        const double *results = mupEvalMulti(place->parser, &components);
        if (!results || components != self->components)
            return FAIL(STATUS_MEMORY, "out of memory in muParser"); /* The text is known to parse. */
        for (int k = 0; k < components; k++)
            *values++ = results[k];
    }
    return STATUS_OK;
}

int formula_evaluate(formula *self, int dimension, int32_t count, const double *points, double *values)
{
    seat *place = take_seat(self);
    const int status = evaluate_at(self, place, dimension, count, points, values);
    atomic_store_explicit(&place->taken, false, memory_order_release);
    return status;
}
