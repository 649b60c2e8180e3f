/**
 * @file
 * Formulas such as `k*exp(-10*(x^2 + y^2))`, and the named parameters that they may use.
 *
 * The language is that of problem files. A formula has one or more components, separated by commas, and at
 * most 20,000 characters. The library can differentiate a formula and bound it over a cell, which it cannot
 * do with a callback. dgmesh_problem_set_formula() takes the text and needs nothing else from this file.
 */
#ifndef DGMESH_FORMULA_H
#define DGMESH_FORMULA_H

#include <dgmesh/status.h>

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/** Named numbers for use in formulas. Each is defined once, and may use those before it. */
typedef struct dgmesh_parameters dgmesh_parameters;

/** A compiled formula. Any number of threads may evaluate it at once. */
typedef struct dgmesh_formula dgmesh_formula;

/** @param[out] parameters  New handle, with no names; release it with dgmesh_parameters_destroy(). */
DGMESH_API dgmesh_status dgmesh_parameters_create(dgmesh_parameters **parameters);

/** Release the parameters, which may be NULL. Formulas that use them stay valid. */
DGMESH_API void dgmesh_parameters_destroy(dgmesh_parameters *parameters);

/**
 * Add a parameter. A name has letters, digits and underscores, starts with no digit, and is case-sensitive.
 *
 * @retval DGMESH_ERROR_ARGUMENT  The value is not finite; the name is malformed, or is already that of a
 *                                variable, a constant, a function or a parameter.
 * @retval DGMESH_ERROR_LIMIT     There are 1,000 parameters already.
 */
DGMESH_API dgmesh_status dgmesh_parameters_add_value(dgmesh_parameters *parameters, const char *name,
                                                     double value);

/**
 * Add a parameter that is a formula in earlier ones, with one component and no variable. Fails as
 * dgmesh_parameters_add_value() and dgmesh_formula_create(), and if the formula uses @p name itself.
 */
DGMESH_API dgmesh_status dgmesh_parameters_add_formula(dgmesh_parameters *parameters, const char *name,
                                                       const char *text, int32_t *position);

/**
 * Compile a formula.
 *
 * @param[out] formula     New handle; release it with dgmesh_formula_destroy().
 * @param[in]  text        Copied.
 * @param[in]  parameters  Retained by the handle. May be NULL.
 * @param[out] position    The offset in @p text of a mistake, or -1 if no place is at fault. May be NULL.
 * @retval DGMESH_ERROR_FORMAT  The text is no formula. The message starts "position N: ", counting from 1.
 * @retval DGMESH_ERROR_LIMIT   The text is too long.
 */
DGMESH_API dgmesh_status dgmesh_formula_create(dgmesh_formula **formula, const char *text,
                                               dgmesh_parameters *parameters, int32_t *position);

/** Release the formula, which may be NULL. Handles that retain it stay valid. */
DGMESH_API void dgmesh_formula_destroy(dgmesh_formula *formula);

/**
 * Say where the formula comes from, as in "plate.ini:12". Messages about its values start with the label,
 * or else with the text. @p label is copied. Set it before other threads use the formula.
 */
DGMESH_API dgmesh_status dgmesh_formula_set_label(dgmesh_formula *formula, const char *label);

/** The number of values that it gives at each point. */
DGMESH_API int32_t dgmesh_formula_components(const dgmesh_formula *formula);

/**
 * 1 if the formula depends on the variable with this name, such as "z", or for NULL on any; else 0. The name
 * may also be that of a parameter, which counts through those that it defines too.
 */
DGMESH_API int dgmesh_formula_uses(const dgmesh_formula *formula, const char *variable);

/**
 * Evaluate at a batch of points. Where the formula is undefined its value is NaN or infinite; that is no
 * failure, and sets off no floating-point trap.
 *
 * @param[in]  dimension  0 to 3. The coordinates beyond it are zero.
 * @param[in]  points     @p dimension coordinates for each point, point after point.
 * @param[out] values     The components for each point, point after point.
 */
DGMESH_API dgmesh_status dgmesh_formula_evaluate(const dgmesh_formula *formula, int dimension, int32_t count,
                                                 const double *points, double *values);

#ifdef __cplusplus
}
#endif

#endif
