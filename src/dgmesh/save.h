/* The files of --output. */
#ifndef DGMESH_PROGRAM_SAVE_H
#define DGMESH_PROGRAM_SAVE_H

#include "library.h"

/* Create the folder and see that each file can be written, before the long run. */
int save_prepare(const char *folder);

/* `name` goes into the pictures' titles. */
int save_results(const char *folder, const dgmesh_adapt *adapt, const char *name);

#endif
