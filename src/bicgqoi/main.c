#include "cli/options.h"
#include "request.h"

#include <stdlib.h>

#ifdef __GLIBC__
#include <malloc.h>
#endif

static const char usage[] =
    "Usage: bicgqoi A.mtx [--rhs b.mtx] [--goal c.mtx] [options]\n"
    "       bicgqoi --info A.mtx [--json]\n"
    "\n"
    "Compute the goal c' inv(A) b of a sparse linear system, with an error estimate.\n";

static const char epilogue[] =
    "Files are Matrix Market, gzipped or not. A vector may also be plain text with\n"
    "one number a line. Ctrl-C ends the iteration and still gives the best result.\n";

static const char *method_name(int method)
{
    return bicgqoi_method_name((bicgqoi_method)method);
}

static const char *ordering_name(int ordering)
{
    return bicgqoi_ordering_name((bicgqoi_ordering)ordering);
}

/*
 * Reading and each step of the set-up free large arrays. By default glibc returns them to the kernel, which
 * must then clear fresh pages for the next step, or for another thread. That is a choice for a program, and
 * not for a library.
 */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_MAX, 0);
    mallopt(M_TRIM_THRESHOLD, -1);
    mallopt(M_ARENA_MAX, 1);
#endif
}

int main(int argc, char **argv)
{
    request asked = {.delay = -1, .max_iterations = -1};
    const option options[] = {
        {"rhs", "FILE", "The vector b, or several as columns. Default: every entry 1", .text = &asked.rhs},
        {"goal", "FILE", "The vector c, or several as columns. Default: every entry 1/n",
         .text = &asked.goal},
        {"null-space", "FILE",
         "For a singular A: the null vectors of A and A', as columns, or the word constant. The goal is that "
         "of the solution orthogonal to them",
         .text = &asked.null_space},
        {"tol", "T", "Absolute tolerance of the criterion", .positive = &asked.absolute},
        {"rtol", "T", "Relative tolerance; given both, the looser holds. Default: 1e-8",
         .positive = &asked.relative},
        {"stop", "NAME[,NAME]", "The criterion, or several that must all hold; the first is the default:",
         .text = &asked.stop, .names = bicgqoi_stop_name_at},
        {"delay", "N", "For sigma and zeta (default 10) and hestenes-stiefel (default 0: adaptive)",
         .count = &asked.delay},
        {"factor", "F", "The share of the tolerance that sigma, zeta and eta aim at. Default: 0.1",
         .positive = &asked.factor},
        {"lambda-min", "L",
         "For golub-meurant: a lower bound of the eigenvalues of A, or of inv(P) A with --pc. It makes the "
         "error a guaranteed bound",
         .positive = &asked.lambda_min},
        {"method", "NAME", "The Krylov method:", .choice = &asked.method, .names = method_name},
        {"pc", "NAME", "The preconditioner:", .choice = &asked.precond, .names = precond_name},
        {"coarse", "FILE",
         "For --pc multilevel or auto: a prolongation, whose columns span the first coarse level",
         .text = &asked.coarse},
        {"ordering", "NAME", "For --pc ilu0:", .choice = &asked.ordering, .names = ordering_name},
        {"block-size", "N", "The size of A's dense blocks. Default: detected", .count = &asked.block_size,
         .least = 1},
        {"restart", "N", "The steps between restarts of GMRES", .count = &asked.restart, .least = 1},
        {"lu-memory", "GIB", "The most memory for an exact LU, in GiB", .positive = &asked.lu_gigabytes},
        {"threads", "N", "Default: OMP_NUM_THREADS, or all cores", .count = &asked.threads},
        {"max-iterations", "N", "For all attempts together", .count = &asked.max_iterations},
        {"primal", "FILE", "Write x, the solution of A x = b", .text = &asked.primal},
        {"dual", "FILE", "Write y, the solution of A'y = c", .text = &asked.dual},
        {"history", "FILE", "Write a CSV row for each iteration", .text = &asked.history},
        {"info", NULL, "Describe the matrix and solve nothing", .flag = &asked.info},
        {"json", NULL, "Print the result as one JSON object", .flag = &asked.json},
        {0},
    };
    const program self = {"bicgqoi", bicgqoi_version(), usage, epilogue, "matrix file", options};
    bool converged = true;
    keep_freed_memory();
    int status = program_parse(&self, argc, argv, &asked.matrix);
    if (status == STATUS_OK && asked.matrix)
        status = asked.info ? run_info(&asked) : run_solve(&asked, &converged);
    return program_finish(&self, status, converged);
}
