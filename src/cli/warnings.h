/* What a run says about its result without failing. It goes to the standard error at once, and into the JSON.
 */
#ifndef CLI_WARNINGS_H
#define CLI_WARNINGS_H

#include "cli/report.h"
#include "common/status.h"

/* program_parse and program_finish call these. `program_name` is borrowed. */
void warnings_begin(const char *program_name);
void warnings_end(void);

/* Print "<program>: warning: <text>" and keep the text. From the main thread only. */
int warn(const char *format, ...) PRINTF_LIKE(1, 2);

/* The key "warnings", with every text so far. Plain output has no such key. */
void report_warnings(report *out);

#endif
