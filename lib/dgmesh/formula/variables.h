/* The variables of formulas, and where their values are for a batch of points. */
#ifndef LIB_DGMESH_FORMULA_VARIABLES_H
#define LIB_DGMESH_FORMULA_VARIABLES_H

typedef enum {
    VARIABLE_X,
    VARIABLE_Y,
    VARIABLE_Z,
    VARIABLE_U,
    VARIABLE_UX,
    VARIABLE_UY,
    VARIABLE_UZ,
    VARIABLE_COUNT,

    /* In place of u and ux; see formula_exact_gradient. */
    VARIABLE_ONE = VARIABLE_U,
    VARIABLE_NEARLY_ONE = VARIABLE_UX
} formula_variable;

/* Sets of variables have a bit for each. */
enum {
    COORDINATE_VARIABLES = (1 << VARIABLE_U) - 1,
    ALL_VARIABLES = (1 << VARIABLE_COUNT) - 1,
    SOLUTION_VARIABLES = ALL_VARIABLES & ~COORDINATE_VARIABLES
};

/* Variable v at point q is values[v][q * steps[v]], or zero if values[v] is NULL. */
typedef struct {
    const double *values[VARIABLE_COUNT];
    int steps[VARIABLE_COUNT];
} formula_inputs;

/* `dimension` coordinates for each point, point after point. */
static inline formula_inputs inputs_at_points(int dimension, const double *points)
{
    formula_inputs inputs = {{0}, {0}};
    for (int k = 0; k < dimension; k++) {
        inputs.values[k] = points + k;
        inputs.steps[k] = dimension;
    }
    return inputs;
}

/* The same with u and the three components of its gradient for each point. */
static inline formula_inputs inputs_at_states(int dimension, const double *points, const double *states)
{
    formula_inputs inputs = inputs_at_points(dimension, points);
    for (int k = VARIABLE_U; k < VARIABLE_COUNT; k++) {
        inputs.values[k] = states + k - VARIABLE_U;
        inputs.steps[k] = VARIABLE_COUNT - VARIABLE_U;
    }
    return inputs;
}

#endif
