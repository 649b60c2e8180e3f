/* The operations that formulas are made of, and their values. */
#ifndef LIB_DGMESH_FORMULA_OPERATION_H
#define LIB_DGMESH_FORMULA_OPERATION_H

/* In order of the number of operands. */
typedef enum {
    OP_NUMBER,
    OP_PARAMETER,
    OP_VARIABLE,

    OP_NEGATE,
    OP_SQUARE,
    OP_CUBE,
    OP_ABS,
    OP_SIGN,
    OP_FLOOR,
    OP_CEIL,
    OP_SQRT,
    OP_CBRT,
    OP_EXP,
    OP_EXPM1,
    OP_LOG,
    OP_LOG2,
    OP_LOG10,
    OP_LOG1P,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_TANH,
    OP_ASINH,
    OP_ACOSH,
    OP_ATANH,
    OP_ERF,
    OP_ERFC,

    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_CHAIN, /* a b, but 0 if b is 0 whatever a is. The chain rule needs it for sqrt(max(x, 0)) at x < 0. */
    OP_POWER,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_EQUAL,
    OP_NOT_EQUAL,
    OP_AND,
    OP_OR,
    OP_MIN, /* If either is NaN, min and max give the first. */
    OP_MAX,
    OP_ATAN2,
    OP_HYPOT,
    OP_MOD,

    OP_SELECT /* a ? b : c. Like && and ||, it takes all but 0 for true, NaN included. */
} operation;

static inline int operand_count(operation op)
{
    return (op >= OP_NEGATE) + (op >= OP_ADD) + (op >= OP_SELECT);
}

/* result[i] = op(a[i], b[i]), for an operation with one operand, which ignores b, or with two. */
void operation_apply(operation op, int count, const double *a, const double *b, double *restrict result);

static inline double operation_value(operation op, double a, double b)
{
    double result;
    operation_apply(op, 1, &a, &b, &result);
    return result;
}

#endif
