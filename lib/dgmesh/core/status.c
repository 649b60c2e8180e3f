#include "common/status.h"
#include "common/version.h"

#include <dgmesh/status.h>

#define SAME_VALUE(name) _Static_assert((int)DGMESH_ERROR_##name == (int)STATUS_##name, #name)
SAME_VALUE(ARGUMENT);
SAME_VALUE(MEMORY);
SAME_VALUE(IO);
SAME_VALUE(FORMAT);
SAME_VALUE(SINGULAR);
SAME_VALUE(CALLBACK);
SAME_VALUE(UNSUPPORTED);
SAME_VALUE(LIMIT);

const char *dgmesh_status_text(dgmesh_status status)
{
    return status_text(status);
}

const char *dgmesh_error_message(void)
{
    return message_get();
}

dgmesh_status dgmesh_fail(dgmesh_status status, const char *message)
{
    return FAIL(status, "%s", message ? message : status_text(status));
}

const char *dgmesh_version(void)
{
    return VERSION_TEXT(DGMESH_VERSION_MAJOR, DGMESH_VERSION_MINOR, DGMESH_VERSION_PATCH);
}

int dgmesh_version_number(void)
{
    return DGMESH_VERSION;
}
