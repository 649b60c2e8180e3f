/* Problem files, up to a loop that is ready to run. The first line also serves as a --set. */
#include "fuzz/fuzz.h"

#include "cli/warnings.h"
#include "dgmesh/setup.h"

#include <string.h>

static int build(setup *work, const char *path, const char *assignment, const char *mesh)
{
    TRY(settings_read(&work->settings, path));
    if (assignment[0] == ';')
        TRY(settings_override(&work->settings, assignment + 1));
    /* Last, so that the input never chooses which file is opened. */
    TRY(settings_override(&work->settings, mesh));
    return setup_build(work);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char assignment[64] = {0};
    for (size_t i = 0; i < size && i + 1 < sizeof assignment && data[i] != '\n'; i++)
        assignment[i] = (char)data[i];
    setup work = {0};
    message_clear();
    if (build(&work, fuzz_file(data, size), assignment, "mesh.file=examples/problems/layers.msh") !=
            STATUS_OK &&
        !*message_get())
        abort();
    setup_release(&work);
    warnings_end();
    return 0;
}
