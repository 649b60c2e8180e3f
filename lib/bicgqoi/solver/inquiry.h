/* The auxiliary solves that an attempt can ask for while it runs. */
#ifndef BICGQOI_SOLVER_INQUIRY_H
#define BICGQOI_SOLVER_INQUIRY_H

#include "bicgqoi/solver/attempt.h"

extern const inquiries standard_inquiries;

#endif
