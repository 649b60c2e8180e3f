/* Plain text with a row of numbers on each line, as people type it and spreadsheets save it. */
#ifndef BICGQOI_IO_PLAIN_H
#define BICGQOI_IO_PLAIN_H

#include "bicgqoi/io/market.h"

/* With `one_column`, a second number on a line is an error. Release `entries` whether or not this succeeds.
 */
int plain_read(input *in, bool one_column, entry_list *entries);

#endif
