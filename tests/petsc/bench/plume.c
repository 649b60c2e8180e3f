/*
 * The time to a goal of the plume example, against PETSc's own solvers with the same PC, which is set up
 * first.
 *
 * We stop by the default criterion; sigma and the oracle are shown beside it. The peers get an oracle: a
 * rehearsal with the exact goal at hand finds the fewest iterations after which they stay accurate enough,
 * and the timed run takes those without any norm. There are two ways for them to get the goal from the primal
 * and the transposed solve:
 *
 *   separate   c'x and b'y must each be accurate;
 *   corrected  only c'x + y'(b - A x) must be, which takes fewer iterations.
 */
#include "../../../examples/petsc/plume.h"
#include "petsc/traffic.h"

#include <bicgqoi_petsc.h>
#include <stdbool.h>
#include <string.h>

enum {
    REPEATS = 3,
    MAX_STEPS = 2000
};

static const double tolerance = 1e-8;
static const double least_target = 1e-12; /* The peers' goals may stall below this. */

typedef struct {
    plume system;
    PC pc;
    Vec x, y, residual;
    double exact;
} contest;

typedef struct {
    double seconds, error;
    PetscInt iterations[2];
} outcome;

static double now(void)
{
    MPI_Barrier(PETSC_COMM_WORLD);
    return MPI_Wtime();
}

static PetscErrorCode create_ksp(const contest *run, KSPType type, double rtol, KSP *ksp)
{
    PetscCall(KSPCreate(PETSC_COMM_WORLD, ksp));
    PetscCall(KSPSetPC(*ksp, run->pc));
    PetscCall(KSPSetType(*ksp, type));
    PetscCall(KSPSetTolerances(*ksp, rtol, 0, 1e100, MAX_STEPS));
    PetscCall(KSPSetUp(*ksp));
    return KSPSetUpOnBlocks(*ksp);
}

static PetscErrorCode corrected_goal(const contest *run, double *goal)
{
    double correction = 0;
    PetscCall(MatResidual(run->system.matrix, run->system.b, run->x, run->residual));
    PetscCall(VecDot(run->y, run->residual, &correction));
    PetscCall(VecDot(run->system.c, run->x, goal));
    *goal += correction;
    return 0;
}

/* The error of the corrected goal is the product of the errors of two solves, which leaves only rounding. */
static PetscErrorCode find_exact_goal(contest *run)
{
    KSP ksp = NULL;
    PetscCall(create_ksp(run, KSPBCGS, 1e-12, &ksp));
    PetscCall(KSPSetErrorIfNotConverged(ksp, PETSC_TRUE));
    PetscCall(KSPSolve(ksp, run->system.b, run->x));
    PetscCall(KSPSolveTranspose(ksp, run->system.c, run->y));
    PetscCall(corrected_goal(run, &run->exact));
    return KSPDestroy(&ksp);
}

static PetscErrorCode take_steps(contest *run, KSP ksp, const PetscInt iterations[2])
{
    PetscCall(KSPSetTolerances(ksp, 0, 0, 1e100, iterations[0]));
    PetscCall(KSPSolve(ksp, run->system.b, run->x));
    PetscCall(KSPSetTolerances(ksp, 0, 0, 1e100, iterations[1]));
    return KSPSolveTranspose(ksp, run->system.c, run->y);
}

static PetscErrorCode create_blind_ksp(const contest *run, KSPType type, KSP *ksp)
{
    PetscCall(create_ksp(run, type, 0, ksp));
    /* KSPBICG applies the PC only along with a norm. */
    PetscCall(KSPSetNormType(*ksp, strcmp(type, KSPBICG) == 0 ? KSP_NORM_PRECONDITIONED : KSP_NORM_NONE));
    PetscCall(KSPSetPCSide(*ksp, PC_LEFT));
    return KSPSetConvergenceTest(*ksp, KSPConvergedSkip, NULL, NULL);
}

typedef struct {
    Vec weight;
    double exact, errors[MAX_STEPS + 1];
    PetscInt count;
} rehearsal;

static PetscErrorCode note_error(KSP ksp, PetscInt number, PetscReal norm, void *context)
{
    (void)norm;
    rehearsal *notes = context;
    Vec iterate = NULL;
    double goal = 0;
    PetscCall(KSPBuildSolution(ksp, NULL, &iterate));
    PetscCall(VecDot(iterate, notes->weight, &goal));
    notes->errors[number] = fabs(goal / notes->exact - 1);
    notes->count = number + 1;
    return 0;
}

static PetscErrorCode rehearse(contest *run, KSPType type, rehearsal notes[2])
{
    for (int side = 0; side < 2; side++) {
        KSP ksp = NULL;
        notes[side].weight = side ? run->system.b : run->system.c;
        notes[side].exact = run->exact;
        PetscCall(create_ksp(run, type, 1e-13, &ksp));
        PetscCall(KSPMonitorSet(ksp, note_error, &notes[side], NULL));
        PetscCall(side ? KSPSolveTranspose(ksp, run->system.c, run->y)
                       : KSPSolve(ksp, run->system.b, run->x));
        PetscCall(KSPDestroy(&ksp));
    }
    return 0;
}

/* 0 if the error never settles below the target. */
static PetscInt steps_needed(const rehearsal *notes, double target)
{
    PetscInt steps = notes->count;
    while (steps > 1 && notes->errors[steps - 1] <= target)
        steps--;
    return steps < notes->count ? steps : 0;
}

/* By bisection on a common share of the iterations that the separate goals need. */
static PetscErrorCode shorten_for_correction(contest *run, KSP ksp, PetscInt iterations[2])
{
    const PetscInt full[2] = {iterations[0], iterations[1]};
    double low = 0, high = 1;
    for (int halving = 0; halving < 6; halving++) {
        const double share = (low + high) / 2;
        const PetscInt trial[2] = {(PetscInt)ceil(share * full[0]), (PetscInt)ceil(share * full[1])};
        double goal = 0;
        PetscCall(take_steps(run, ksp, trial));
        PetscCall(corrected_goal(run, &goal));
        const bool enough = fabs(goal / run->exact - 1) <= tolerance;
        *(enough ? &high : &low) = share;
        if (enough)
            PetscCall(PetscArraycpy(iterations, trial, 2));
    }
    return 0;
}

static PetscErrorCode time_peer(contest *run, KSP ksp, bool corrected, outcome *result)
{
    double goals[2] = {0, 0};
    result->seconds = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = now();
        PetscCall(take_steps(run, ksp, result->iterations));
        PetscCall(corrected ? corrected_goal(run, &goals[0]) : VecDot(run->system.c, run->x, &goals[0]));
        result->seconds = fmin(result->seconds, now() - start);
    }
    PetscCall(VecDot(run->system.b, run->y, &goals[1]));
    result->error = fmax(fabs(goals[0] / run->exact - 1), corrected ? 0 : fabs(goals[1] / run->exact - 1));
    return 0;
}

static PetscErrorCode print_row(const char *type, const char *way, const outcome *result, const outcome *ours)
{
    return PetscPrintf(PETSC_COMM_WORLD, "%-8s %-26s %5d %5d %10.1e %8.4f %8.2f\n", type, way,
                       (int)result->iterations[0], (int)result->iterations[1], result->error, result->seconds,
                       result->seconds / ours->seconds);
}

static PetscErrorCode run_peer(contest *run, KSPType type, const outcome *ours)
{
    static const char *const ways[] = {"separate, to our error", "separate, to 1e-8", "corrected, to 1e-8"};
    static rehearsal notes[2];
    KSP ksp = NULL;
    PetscCall(rehearse(run, type, notes));
    PetscCall(create_blind_ksp(run, type, &ksp));
    for (int way = 0; way < 3; way++) {
        const double target = way == 0 ? fmax(ours->error, least_target) : tolerance;
        outcome result = {.iterations = {steps_needed(&notes[0], target), steps_needed(&notes[1], target)}};
        if (result.iterations[0] == 0 || result.iterations[1] == 0) {
            PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%-8s %-26s not reached\n", type, ways[way]));
            continue;
        }
        if (way == 2)
            PetscCall(shorten_for_correction(run, ksp, result.iterations));
        PetscCall(time_peer(run, ksp, way == 2, &result));
        PetscCheck(result.error <= 2 * target, PETSC_COMM_WORLD, PETSC_ERR_PLIB,
                   "%s departs from its rehearsal", type);
        PetscCall(print_row(type, ways[way], &result, ours));
    }
    return KSPDestroy(&ksp);
}

/* What the first rank has sent so far. */
typedef struct {
    reductions global;
    double messages, bytes;
} traffic;

static PetscErrorCode note_traffic(KSP ksp, PetscInt number, PetscReal norm, void *notes)
{
    (void)ksp, (void)norm;
    if (number == 1 || number == 2)
        ((traffic *)notes)[number - 1] = (traffic){reductions_so_far(), petsc_isend_ct, petsc_isend_len};
    return 0;
}

static bicgqoi_status note_our_error(void *context, bicgqoi_iteration *iteration)
{
    rehearsal *notes = context;
    const double goal = bicgqoi_iteration_get(iteration, BICGQOI_QUANTITY_GOAL, BICGQOI_PRIMAL);
    notes->errors[notes->count++] = fabs(goal / notes->exact - 1);
    return BICGQOI_OK;
}

/* The iterations that the peers' oracle would give us. */
static PetscErrorCode ask_oracle(const contest *run, PetscInt *steps)
{
    static rehearsal notes;
    bicgqoi_petsc *handle = NULL;
    notes.exact = run->exact;
    const bool failed = bicgqoi_petsc_create(&handle, run->system.matrix, run->pc) ||
                        bicgqoi_solver_set_max_iterations(bicgqoi_petsc_solver(handle), MAX_STEPS) ||
                        bicgqoi_solver_set_monitor(bicgqoi_petsc_solver(handle), note_our_error, &notes) ||
                        bicgqoi_petsc_solve(handle, run->system.b, run->system.c, NULL, NULL);
    PetscCheck(!failed, PETSC_COMM_WORLD, PETSC_ERR_LIB, "%s", bicgqoi_error_message());
    bicgqoi_petsc_destroy(handle);
    *steps = steps_needed(&notes, tolerance);
    return 0;
}

static PetscErrorCode time_ours(contest *run, KSP ksp, outcome *result)
{
    double goal = 0;
    result->seconds = INFINITY;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double start = now();
        PetscCall(KSPSolve(ksp, run->system.b, run->x));
        PetscCall(bicgqoi_petsc_ksp_get_goal(ksp, &goal, NULL));
        result->seconds = fmin(result->seconds, now() - start);
    }
    PetscCall(KSPGetIterationNumber(ksp, &result->iterations[0]));
    result->iterations[1] = result->iterations[0];
    result->error = fabs(goal / run->exact - 1);
    return 0;
}

static PetscErrorCode run_ours(contest *run, outcome *safe, traffic notes[2])
{
    KSP ksp = NULL;
    PetscCall(create_ksp(run, BICGQOI_PETSC_KSP, tolerance, &ksp));
    PetscCall(bicgqoi_petsc_ksp_set_goal(ksp, run->system.c, run->y));
    PetscCall(KSPSetNormType(ksp, KSP_NORM_NONE));
    PetscCall(KSPMonitorSet(ksp, note_traffic, notes, NULL));
    PetscCall(time_ours(run, ksp, safe));
    PetscCheck(safe->error <= tolerance, PETSC_COMM_WORLD, PETSC_ERR_PLIB, "the goal is off by %g",
               safe->error);
    PetscCall(print_row("bicgqoi", "safe", safe, safe));

    outcome other = {0};
    bicgqoi_stop *sigma = NULL;
    PetscCheck(!bicgqoi_stop_sigma(&sigma, tolerance * fabs(run->exact), 0.1, 10), PETSC_COMM_WORLD,
               PETSC_ERR_LIB, "%s", bicgqoi_error_message());
    PetscCall(bicgqoi_petsc_ksp_set_stop(ksp, sigma));
    bicgqoi_stop_destroy(sigma);
    PetscCall(time_ours(run, ksp, &other));
    PetscCall(print_row("bicgqoi", "sigma", &other, safe));

    PetscInt steps = 0;
    PetscCall(ask_oracle(run, &steps));
    PetscCall(bicgqoi_petsc_ksp_set_stop(ksp, NULL));
    PetscCall(KSPSetTolerances(ksp, tolerance, 0, 1e100, steps));
    PetscCall(time_ours(run, ksp, &other));
    PetscCall(print_row("bicgqoi", "oracle, to 1e-8", &other, safe));
    return KSPDestroy(&ksp);
}

static PetscErrorCode print_costs(const contest *run, const outcome *ours, const traffic notes[2])
{
    PetscInt rows = 0;
    PetscCall(VecGetLocalSize(run->x, &rows));
    return PetscPrintf(
        PETSC_COMM_WORLD,
        "An iteration on the first rank: %.1f ns a row; %d reductions, %d bytes in all; %.0f messages "
        "to neighbours, %.0f bytes in all\n",
        1e9 * ours->seconds / ours->iterations[0] / rows,
        (int)(notes[1].global.count - notes[0].global.count),
        (int)(notes[1].global.bytes - notes[0].global.bytes), notes[1].messages - notes[0].messages,
        notes[1].bytes - notes[0].bytes);
}

int main(int argc, char **argv)
{
    static const KSPType peers[] = {KSPBCGS, KSPGMRES, KSPBICG};
    PetscInt points = 48;
    PetscReal speed = 20;
    PetscBool alone = PETSC_FALSE;
    int ranks = 1;
    contest run;
    PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
    PetscCall(PetscOptionsGetInt(NULL, NULL, "-points", &points, NULL));
    PetscCall(PetscOptionsGetReal(NULL, NULL, "-speed", &speed, NULL));
    PetscCall(PetscOptionsGetBool(NULL, NULL, "-no_peers", &alone, NULL));
    PetscCallMPI(MPI_Comm_size(PETSC_COMM_WORLD, &ranks));
    PetscCall(bicgqoi_petsc_register());
    PetscCall(plume_assemble(&run.system, points, speed));
    PetscCall(MatCreateVecs(run.system.matrix, &run.x, &run.y));
    PetscCall(VecDuplicate(run.x, &run.residual));
    PetscCall(PCCreate(PETSC_COMM_WORLD, &run.pc));
    PetscCall(PCSetOperators(run.pc, run.system.matrix, run.system.matrix));
    PetscCall(PCSetFromOptions(run.pc));
    PetscCall(find_exact_goal(&run));

    PCType pc_type = NULL;
    outcome ours = {0};
    traffic notes[2] = {0};
    PetscCall(PCGetType(run.pc, &pc_type));
    PetscCall(
        PetscPrintf(PETSC_COMM_WORLD, "\n%d^3 points, speed %g, PC %s, %d rank(s)\n%-35s %11s %10s %8s %8s\n",
                    (int)points, speed, pc_type, ranks, "", "iterations", "true error", "seconds", "/ safe"));
    PetscCall(run_ours(&run, &ours, notes));
    for (size_t k = 0; k < sizeof peers / sizeof *peers && !alone; k++)
        PetscCall(run_peer(&run, peers[k], &ours));
    PetscCall(print_costs(&run, &ours, notes));

    PetscCall(VecDestroy(&run.x));
    PetscCall(VecDestroy(&run.y));
    PetscCall(VecDestroy(&run.residual));
    PetscCall(PCDestroy(&run.pc));
    PetscCall(plume_destroy(&run.system));
    PetscCall(PetscFinalize());
    return 0;
}
