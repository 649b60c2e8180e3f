/* Decimal numbers, read the same in every locale. */
#ifndef COMMON_NUMBER_H
#define COMMON_NUMBER_H

#include <stdint.h>

/*
 * Both read a number at the very start of a zero-terminated text, and return the end of it, or NULL if there
 * is none. They set no message.
 */

/* NULL also for more than 18 digits. */
const char *number_parse_integer(const char *text, int64_t *value);

/*
 * Correctly rounded; infinite if the number is too large. Fortran's forms 1.5D+03 and 1.5-103 are numbers;
 * "nan", "inf" and hexadecimal are not.
 */
const char *number_parse_real(const char *text, double *value);

#endif
