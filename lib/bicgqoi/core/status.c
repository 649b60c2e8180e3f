#include "common/status.h"
#include "common/version.h"

#include <bicgqoi/status.h>

#define SAME_VALUE(name) _Static_assert((int)BICGQOI_ERROR_##name == (int)STATUS_##name, #name)
SAME_VALUE(ARGUMENT);
SAME_VALUE(MEMORY);
SAME_VALUE(IO);
SAME_VALUE(FORMAT);
SAME_VALUE(SINGULAR);
SAME_VALUE(CALLBACK);
SAME_VALUE(UNSUPPORTED);
SAME_VALUE(LIMIT);

const char *bicgqoi_status_text(bicgqoi_status status)
{
    return status_text(status);
}

const char *bicgqoi_error_message(void)
{
    return message_get();
}

bicgqoi_status bicgqoi_fail(bicgqoi_status status, const char *message)
{
    return FAIL(status, "%s", message ? message : status_text(status));
}

const char *bicgqoi_version(void)
{
    return VERSION_TEXT(BICGQOI_VERSION_MAJOR, BICGQOI_VERSION_MINOR, BICGQOI_VERSION_PATCH);
}

int bicgqoi_version_number(void)
{
    return BICGQOI_VERSION;
}
