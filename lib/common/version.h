#ifndef COMMON_VERSION_H
#define COMMON_VERSION_H

/* The string "1.2.3" from three macros that expand to 1, 2 and 3. */
#define VERSION_TEXT(major, minor, patch) VERSION_QUOTE(major, minor, patch)
#define VERSION_QUOTE(major, minor, patch) #major "." #minor "." #patch

#endif
