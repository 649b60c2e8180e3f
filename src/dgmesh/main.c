#include "request.h"

#include "common/memory.h"

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

static const char usage[] =
    "Usage: dgmesh problem.ini [--set section.key=value]... [options]\n"
    "       dgmesh --info mesh.msh [--json]\n"
    "\n"
    "Compute one number from -div(K grad u) + b.grad u + gamma u = f on a Gmsh mesh,\n"
    "refining until its error estimate is within the tolerance.\n";

static const char epilogue[] = "A problem file, of which \"man dgmesh\" gives every key:\n"
                               "\n"
                               "  [mesh]\n"
                               "  file = plate.msh\n"
                               "  [equation]\n"
                               "  diffusion = 1\n"
                               "  velocity = y, -x\n"
                               "  source = sin(pi*x)\n"
                               "  [boundary all]\n"
                               "  dirichlet = 0\n"
                               "  [goal]\n"
                               "  type = mean\n"
                               "  [adapt]\n"
                               "  tolerance = 1e-8\n"
                               "\n"
                               "Ctrl-C ends the run after the present level and still gives the results.\n";

/*
 * Each level frees what the next one needs again. By default glibc would return that to the system, and every
 * page would fault anew, which takes a tenth of a short run. These are the values that it moves to by itself
 * once a block of 32 MB has been freed.
 */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);

    /* Large blocks are marked for huge pages, and the heap keeps the mark for the small ones that follow. */
    void *first = memory_aligned(30, 1 << 20), *second = memory_aligned(30, 1 << 20);
    free(first);
    free(second);
#endif
}

int main(int argc, char **argv)
{
    keep_freed_memory();
    request asked = {0};
    const option options[] = {
        {"set", "SECTION.KEY=VALUE",
         "Add or replace a key, as in --set adapt.degree=4 or --set 'boundary wall.dirichlet=x'. No value "
         "removes it",
         .list = &asked.overrides},
        {"output", "FOLDER",
         "Write the solution (VTU), the final mesh (MSH), the levels (CSV) and pictures (SVG)",
         .text = &asked.output},
        {"threads", "N", "Default: OMP_NUM_THREADS, or all cores", .count = &asked.threads},
        {"quiet", NULL, "Print no line for each level", .flag = &asked.quiet},
        {"info", NULL, "Describe a mesh, with its regions and boundaries", .flag = &asked.info},
        {"json", NULL, "Print the result as one JSON object", .flag = &asked.json},
        {0},
    };
    const program self = {"dgmesh", dgmesh_version(), usage, epilogue, "input file", options};
    bool converged = true;
    int status = program_parse(&self, argc, argv, &asked.file);
    if (status == STATUS_OK && asked.file)
        status = asked.info ? run_info(&asked) : run_problem(&asked, &converged);
    free(asked.overrides.items);
    return program_finish(&self, status, converged);
}
