#include "dgmesh/formula/operation.h"

#include <math.h>

#define DEFINE(op, value)                                                                                    \
    case op:                                                                                                 \
        for (int i = 0; i < count; i++)                                                                      \
            result[i] = (value);                                                                             \
        return

void operation_apply(operation op, int count, const double *a, const double *b, double *restrict result)
{
    switch (op) {
        DEFINE(OP_NEGATE, -a[i]);
        DEFINE(OP_SQUARE, a[i] * a[i]);
        DEFINE(OP_CUBE, a[i] * a[i] * a[i]);
        DEFINE(OP_ABS, fabs(a[i]));
        DEFINE(OP_SIGN, isgreater(a[i], 0) - isless(a[i], 0));
        DEFINE(OP_FLOOR, floor(a[i]));
        DEFINE(OP_CEIL, ceil(a[i]));
        DEFINE(OP_SQRT, sqrt(a[i]));
        DEFINE(OP_CBRT, cbrt(a[i]));
        DEFINE(OP_EXP, exp(a[i]));
        DEFINE(OP_EXPM1, expm1(a[i]));
        DEFINE(OP_LOG, log(a[i]));
        DEFINE(OP_LOG2, log2(a[i]));
        DEFINE(OP_LOG10, log10(a[i]));
        DEFINE(OP_LOG1P, log1p(a[i]));
        DEFINE(OP_SIN, sin(a[i]));
        DEFINE(OP_COS, cos(a[i]));
        DEFINE(OP_TAN, tan(a[i]));
        DEFINE(OP_ASIN, asin(a[i]));
        DEFINE(OP_ACOS, acos(a[i]));
        DEFINE(OP_ATAN, atan(a[i]));
        DEFINE(OP_SINH, sinh(a[i]));
        DEFINE(OP_COSH, cosh(a[i]));
        DEFINE(OP_TANH, tanh(a[i]));
        DEFINE(OP_ASINH, asinh(a[i]));
        DEFINE(OP_ACOSH, acosh(a[i]));
        DEFINE(OP_ATANH, atanh(a[i]));
        DEFINE(OP_ERF, erf(a[i]));
        DEFINE(OP_ERFC, erfc(a[i]));
        DEFINE(OP_ADD, a[i] + b[i]);
        DEFINE(OP_SUBTRACT, a[i] - b[i]);
        DEFINE(OP_MULTIPLY, a[i] * b[i]);
        DEFINE(OP_DIVIDE, a[i] / b[i]);
        DEFINE(OP_CHAIN, b[i] == 0 ? 0 : a[i] * b[i]);
        DEFINE(OP_POWER, pow(a[i], b[i]));
        DEFINE(OP_LESS, isless(a[i], b[i]));
        DEFINE(OP_LESS_EQUAL, islessequal(a[i], b[i]));
        DEFINE(OP_EQUAL, a[i] == b[i]);
        DEFINE(OP_NOT_EQUAL, a[i] != b[i]);
        DEFINE(OP_AND, (a[i] != 0) & (b[i] != 0));
        DEFINE(OP_OR, (a[i] != 0) | (b[i] != 0));
        DEFINE(OP_MIN, isless(b[i], a[i]) ? b[i] : a[i]);
        DEFINE(OP_MAX, isless(a[i], b[i]) ? b[i] : a[i]);
        DEFINE(OP_ATAN2, atan2(a[i], b[i]));
        DEFINE(OP_HYPOT, hypot(a[i], b[i]));
        DEFINE(OP_MOD, fmod(a[i], b[i]));
    default:
        for (int i = 0; i < count; i++)
            result[i] = NAN;
    }
}
