/**
 * @file
 * Statuses, error messages and the version of libbicgqoi.
 *
 * A call that fails leaves its outputs and its handles as they were, and leaks nothing.
 */
#ifndef BICGQOI_STATUS_H
#define BICGQOI_STATUS_H

/** Rises when programs may have to change. It is also the number of the soname. */
#define BICGQOI_VERSION_MAJOR 1
/** Rises when names are added. */
#define BICGQOI_VERSION_MINOR 0
/** Rises with corrections. */
#define BICGQOI_VERSION_PATCH 0

/** A version as one number, for comparisons: `#if BICGQOI_VERSION >= BICGQOI_VERSION_OF(1, 2, 0)`. */
#define BICGQOI_VERSION_OF(major, minor, patch) (10000 * (major) + 100 * (minor) + (patch))

/** The version of these headers. */
#define BICGQOI_VERSION                                                                                      \
    BICGQOI_VERSION_OF(BICGQOI_VERSION_MAJOR, BICGQOI_VERSION_MINOR, BICGQOI_VERSION_PATCH)

/**
 * @def BICGQOI_API
 * Marks what the library exports.
 */
#if defined(__GNUC__)
#define BICGQOI_API __attribute__((visibility("default")))
#else
#define BICGQOI_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** The outcome of a call. Later versions may add errors, so compare with BICGQOI_OK. */
typedef enum bicgqoi_status {
    BICGQOI_OK = 0,                /**< The call did its work. */
    BICGQOI_ERROR_ARGUMENT = 1,    /**< NULL, a wrong size, an index out of range, NaN, infinity. */
    BICGQOI_ERROR_MEMORY = 2,      /**< An allocation failed. */
    BICGQOI_ERROR_IO = 3,          /**< A file cannot be opened, read or written. */
    BICGQOI_ERROR_FORMAT = 4,      /**< A file's contents are malformed. */
    BICGQOI_ERROR_SINGULAR = 5,    /**< A pivot is missing or singular. */
    BICGQOI_ERROR_CALLBACK = 6,    /**< One of the caller's callbacks failed or gave an invalid value. */
    BICGQOI_ERROR_UNSUPPORTED = 7, /**< The input is valid, but the chosen method does not apply to it. */
    BICGQOI_ERROR_LIMIT = 8        /**< The input is beyond a size limit. */
} bicgqoi_status;

/** A few words on @p status, in static storage. */
BICGQOI_API const char *bicgqoi_status_text(bicgqoi_status status);

/**
 * The cause and the place of this thread's last failure. The text lasts until its next call that can fail.
 */
BICGQOI_API const char *bicgqoi_error_message(void);

/**
 * Set this thread's message and return @p status. A callback explains its failure with
 * `return bicgqoi_fail(BICGQOI_ERROR_CALLBACK, "why");`. The message is copied.
 */
BICGQOI_API bicgqoi_status bicgqoi_fail(bicgqoi_status status, const char *message);

/** The version of the library in use, as "major.minor.patch". */
BICGQOI_API const char *bicgqoi_version(void);

/** The same as a number, to compare with ::BICGQOI_VERSION or ::BICGQOI_VERSION_OF. */
BICGQOI_API int bicgqoi_version_number(void);

#ifdef __cplusplus
}
#endif

#endif
