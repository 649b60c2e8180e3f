/* The words and signs of a formula. */
#ifndef LIB_DGMESH_FORMULA_SCAN_H
#define LIB_DGMESH_FORMULA_SCAN_H

#include "common/input.h"
#include "dgmesh/formula/operation.h"

typedef enum {
    TOKEN_END,
    TOKEN_NUMBER,
    TOKEN_NAME,
    TOKEN_OPERATOR,
    TOKEN_PUNCTUATION, /* One of ( ) , ? : */
    TOKEN_OTHER
} token_kind;

/* From the loosest to the tightest. A sign binds like a product. */
typedef enum {
    BINDS_OR = 1,
    BINDS_AND,
    BINDS_COMPARISON,
    BINDS_SUM,
    BINDS_PRODUCT,
    BINDS_POWER
} precedence;

typedef struct {
    const char *spelling;
    operation op;
    precedence binds;
    bool swaps; /* a > b is b < a. */
} infix_operator;

typedef struct {
    token_kind kind;
    span text;
    const infix_operator *infix;
} token;

/* The token at or after `at`. The next one starts from token_end(). */
token scan_token(const char *at);

static inline const char *token_end(token t)
{
    return t.text.text + t.text.length;
}

static inline bool token_is(token t, char sign)
{
    return t.text.length == 1 && t.text.text[0] == sign;
}

int token_number(token t, double *value);

/* Whether this comma of `text` joins two runs of digits that would make one number. */
bool may_be_decimal_comma(const char *text, const char *comma);

/* Three or more plain numbers without blanks, as in "1,0,0". No one writes a list of decimal commas so. */
bool is_tight_list(const char *text);

typedef enum {
    CALL_PLAIN, /* It takes the operands of its operation. */
    CALL_ROUND, /* floor(a + 1/2) */
    CALL_LIST,  /* Any number of arguments, combined from the left. */
    CALL_MEAN   /* The same, divided by their number. */
} call_form;

typedef struct {
    const char *name;
    operation op;
    call_form form;
} named_function;

/* These give NULL, -1 or NaN for a name that is something else. */
const named_function *find_function(span name);
int find_variable(span name);
double find_constant(span name);

#endif
