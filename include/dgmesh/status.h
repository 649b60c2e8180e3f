/**
 * @file
 * Statuses, error messages and the version of libdgmesh.
 *
 * A call that fails leaves its outputs and its handles as they were, and leaks nothing.
 */
#ifndef DGMESH_STATUS_H
#define DGMESH_STATUS_H

/** Rises when programs may have to change. It is also the number of the soname. */
#define DGMESH_VERSION_MAJOR 1
/** Rises when names are added. */
#define DGMESH_VERSION_MINOR 0
/** Rises with corrections. */
#define DGMESH_VERSION_PATCH 0

/** A version as one number, for comparisons: `#if DGMESH_VERSION >= DGMESH_VERSION_OF(1, 2, 0)`. */
#define DGMESH_VERSION_OF(major, minor, patch) (10000 * (major) + 100 * (minor) + (patch))

/** The version of these headers. */
#define DGMESH_VERSION DGMESH_VERSION_OF(DGMESH_VERSION_MAJOR, DGMESH_VERSION_MINOR, DGMESH_VERSION_PATCH)

/**
 * @def DGMESH_API
 * Marks what the library exports.
 */
#if defined(__GNUC__)
#define DGMESH_API __attribute__((visibility("default")))
#else
#define DGMESH_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** The outcome of a call. Later versions may add errors, so compare with DGMESH_OK. */
typedef enum dgmesh_status {
    DGMESH_OK = 0,                /**< The call did its work. */
    DGMESH_ERROR_ARGUMENT = 1,    /**< NULL, a wrong size, an index out of range, NaN, infinity. */
    DGMESH_ERROR_MEMORY = 2,      /**< An allocation failed. */
    DGMESH_ERROR_IO = 3,          /**< A file cannot be opened, read or written. */
    DGMESH_ERROR_FORMAT = 4,      /**< A file's contents are malformed. */
    DGMESH_ERROR_SINGULAR = 5,    /**< The problem has no unique solution. */
    DGMESH_ERROR_CALLBACK = 6,    /**< One of the caller's callbacks failed or gave an invalid value. */
    DGMESH_ERROR_UNSUPPORTED = 7, /**< The input is valid, but the chosen method does not apply to it. */
    DGMESH_ERROR_LIMIT = 8        /**< The input is beyond a size limit. */
} dgmesh_status;

/** A few words on @p status, in static storage. */
DGMESH_API const char *dgmesh_status_text(dgmesh_status status);

/**
 * The cause and the place of this thread's last failure. The text lasts until its next call that can fail.
 */
DGMESH_API const char *dgmesh_error_message(void);

/**
 * Set this thread's message and return @p status. A callback explains its failure with
 * `return dgmesh_fail(DGMESH_ERROR_CALLBACK, "why");`. The message is copied.
 */
DGMESH_API dgmesh_status dgmesh_fail(dgmesh_status status, const char *message);

/** The version of the library in use, as "major.minor.patch". */
DGMESH_API const char *dgmesh_version(void);

/** The same as a number, to compare with ::DGMESH_VERSION or ::DGMESH_VERSION_OF. */
DGMESH_API int dgmesh_version_number(void);

#ifdef __cplusplus
}
#endif

#endif
