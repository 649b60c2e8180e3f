/* What is known of the goal's error. */
#ifndef BICGQOI_EVIDENCE_EVIDENCE_H
#define BICGQOI_EVIDENCE_EVIDENCE_H

#include "bicgqoi/evidence/observed.h"

typedef struct {
    observations observed;
} error_evidence;

/* The recurrence has gone back to an earlier iterate, whose observed error was `error`. */
static inline void evidence_recall(error_evidence *evidence, double error)
{
    evidence->observed.error = error;
}

#endif
