/* The state of the adaptive loop, and the two parts of it that can be replaced: the method and the
 * refinement. */
#ifndef LIB_DGMESH_ADAPT_ADAPT_H
#define LIB_DGMESH_ADAPT_ADAPT_H

#include "common/status.h"
#include "dgmesh/bounds/bounds.h"
#include "dgmesh/estimate/estimator.h"
#include "dgmesh/estimate/singular.h"
#include "dgmesh/estimate/unseen.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/refine/bisect.h"

enum {
    METHOD_COUNT = DGMESH_METHOD_ASFEM + 1
};

typedef struct goal_run goal_run;

/*
 * A level, as one goal has it. The method's solution and adjoint are held as broken polynomials. The first
 * goal that a level is solved for leads it, and alone keeps what belongs to the mesh.
 */
typedef struct {
    dg_space *space;
    mesh_lineage lineage; /* it has only ties on the first level, and after remeshing */
    vertex_trends trends; /* of the levels before this one */
    unseen_data unseen;

    const goal_run *goal;
    dgmesh_field *solution, *adjoint;
    cell_estimates cells;
    bool is_led_by_unseen; /* that is the larger part of the estimate, so it chooses the cells to refine */
    void *method_state;
    level_record record;
} adapt_level;

/* The work on one goal. There is one also if the problem has no goal, or the method estimates none. */
struct goal_run {
    const goal_functional *functional;    /* or NULL */
    double tolerance, relative_tolerance; /* its own, unless both are 0 */
    dgmesh_reason verdict;                /* none while it is open */
    bool cells_ran_out;

    adapt_level level;     /* the last that it was solved on */
    level_record *records; /* for every level of the loop */
    int64_t record_capacity;
    int first_level, end_level; /* it was solved on these without a break */
};

/* The next level for each of the open goals, and for each the level before, or NULL if it has none. */
typedef struct {
    int count;
    adapt_level *levels;
    const adapt_level **previous;
} level_batch;

typedef struct {
    const char *name;
    double theta; /* by default */
    error_estimator estimator;

    /* Its own options, which the loop only stores. They start as zero if there is no function. */
    size_t options_size;
    void (*set_defaults)(void *options, int dimension);

    /* Fail if the problem or the options do not suit the method. */
    int (*check)(const dgmesh_adapt *adapt);

    /* The size of the linear system, which the limit on unknowns refers to. */
    int (*count_unknowns)(const dgmesh_adapt *adapt, adapt_level *level, int64_t *count);

    /* Set the solution, the adjoint and the solver's figures. `previous` is NULL on the first level. */
    int (*solve)(dgmesh_adapt *adapt, const adapt_level *previous, adapt_level *level);

    /* Set the indicators and the other figures, and free what the next level will not need. */
    int (*estimate)(dgmesh_adapt *adapt, adapt_level *level);

    /* In place of those two, for all goals with one matrix; NULL if each has its own. */
    int (*solve_together)(dgmesh_adapt *adapt, const level_batch *batch);
    int (*estimate_together)(dgmesh_adapt *adapt, const level_batch *batch);

    void (*release)(void *method_state);

    /* Set figures of the method's own from the exact solution. NULL if it has none. */
    int (*compare)(adapt_level *level);

    bool solves_nonlinear;
    bool estimates_energy;    /* and no goal; goals are only evaluated */
    bool halves_marked_cells; /* h refinement bisects each at least once for each dimension */
} adapt_method;

typedef struct {
    const char *name;
    double theta;           /* by default; 0 for that of the method */
    bool reads_errors;      /* the estimated errors of the solution and the adjoint */
    bool takes_large_steps; /* a level may gain a factor of hundreds, and end far below the tolerance */

    /* Fail if the method or the mesh does not suit it. NULL if all do. */
    int (*check)(const dgmesh_adapt *adapt);

    /* Mark the cells of `level`, and set the space and the lineage of `next`. */
    int (*refine)(const dgmesh_adapt *adapt, const adapt_level *level, adapt_level *next);
} adapt_refinement;

extern const adapt_method DWR_METHOD, ENERGY_METHOD, ASFEM_METHOD;
extern const adapt_refinement H_REFINEMENT, UNIFORM_REFINEMENT, HP_REFINEMENT;
extern const adapt_refinement ANISOTROPIC_REFINEMENT, ANISOTROPIC_HP_REFINEMENT;

struct dgmesh_adapt {
    dgmesh_problem *problem;
    element_tables *tables;
    shape_deviation *deviation; /* NULL if all faces are exact */

    const adapt_method *method;
    const adapt_refinement *refinement;
    dgmesh_scheme scheme;
    bool is_guaranteed;
    bounds_cache *bounds; /* if so, from the first level on */
    uint8_t *initial_degrees;
    double tolerance, relative_tolerance; /* 0 for none */
    double time_limit;
    double theta;       /* 0 for the method's own */
    int max_bisections; /* 0 for any number */
    int64_t max_dofs;
    int max_levels, threads;
    void *method_options[METHOD_COUNT];

    dgmesh_solver_callback solver;
    void *solver_context;
    void (*release_solver)(void *context);
    dgmesh_monitor_callback monitor;
    void *monitor_context;

    form_work *works; /* for each of `work_count` threads */
    int work_count;

    goal_run *goals;
    int goal_count;
    adapt_level *level; /* the last, as its leading goal has it */
    int level_count;
    dgmesh_reason reason;
    char advice[MESSAGE_CAPACITY], rough_warning[MESSAGE_CAPACITY]; /* empty for none */
    bool is_busy; /* in a step, where callbacks must not change the options or step again */
    interruption interruption;
    double seconds_spent; /* on the levels so far, with those given up */

    /* Of a nonlinear problem */
    dgmesh_field *first_guess;
    char newton_failure[MESSAGE_CAPACITY]; /* what happened on the last level that has no solution */

    char (*warnings)[MESSAGE_CAPACITY];
    int64_t warning_count, warning_capacity;
    sighting_list sightings;
};

static inline double adapt_theta(const dgmesh_adapt *adapt)
{
    if (adapt->theta > 0)
        return adapt->theta;
    return adapt->refinement->theta > 0 ? adapt->refinement->theta : adapt->method->theta;
}

/* Those of any method, since they may be set before it is chosen. */
static inline void *adapt_options(const dgmesh_adapt *adapt, dgmesh_method method)
{
    return adapt->method_options[method];
}

/* The levels that a goal has been solved on, up to its last. */
static inline level_history goal_history(const goal_run *goal)
{
    const int count = goal->end_level - goal->first_level;
    return (level_history){count > 0 ? goal->records + goal->first_level : NULL, count};
}

/* Those before the level under way: none if the goal was left out of the last one, or had no result there. */
static inline level_history level_history_of(const dgmesh_adapt *adapt, const adapt_level *level)
{
    return level->goal->end_level == adapt->level_count && !level->goal->level.record.is_unsolved
               ? goal_history(level->goal)
               : (level_history){0};
}

/* The goals that the loop works on. */
static inline int adapt_estimated_goals(const dgmesh_adapt *adapt)
{
    return adapt->method->estimates_energy ? 1 : adapt->goal_count;
}

/* Whoever does not curve the mesh takes its cells for the true domain. */
static inline bool adapt_counts_geometry(const dgmesh_adapt *adapt)
{
    return mesh_is_curved(adapt->problem->mesh);
}

/* tolerance.c: a goal's relative tolerance, or 0; and the absolute one that holds after its last level. */
double goal_relative_tolerance(const dgmesh_adapt *adapt, const goal_run *goal);
double goal_absolute_tolerance(const dgmesh_adapt *adapt, const goal_run *goal);
double goal_tolerance(const dgmesh_adapt *adapt, const goal_run *goal);

/* The estimate that its next level should reach. One that is still to be confirmed has to fall in any case.
 */
double goal_aim(const dgmesh_adapt *adapt, const goal_run *goal);

/* reason.c: set the goals' verdicts and the loop's reason from the levels so far. */
void adapt_judge(dgmesh_adapt *adapt);

/* Whether a relative tolerance alone is asked of a goal that the estimate does not tell from zero. */
bool goal_may_be_zero(const dgmesh_adapt *adapt, const goal_run *goal);

/* advice.c: set the advice that goes with the reason. */
void adapt_advise(dgmesh_adapt *adapt);

/* guide.c: make the next level's space and lineage for the goals that are open. */
int adapt_refine(const dgmesh_adapt *adapt, adapt_level *next);

/* If that would take cells too small for double precision: set the flag of the goal that asks for them. */
void adapt_give_up_finest(dgmesh_adapt *adapt);

/* batch.c: solve and estimate the open goals on the space of `lead`, which is emptied, and keep their levels.
 */
int adapt_add_level(dgmesh_adapt *adapt, adapt_level *lead, double start);

/* questions.c: fail if a goal or a condition has no meaning where it lies. The form is the first level's. */
int adapt_check_questions(dgmesh_adapt *adapt, const dg_form *form);

/* The same for terms that depend on the solution. */
int check_nonlinear(const dgmesh_adapt *adapt);

/* For setters: fail if the handle is NULL or in a step; the second also if it has a level. */
int adapt_require_idle(const dgmesh_adapt *adapt, const char *option);
int adapt_require_unstarted(const dgmesh_adapt *adapt, const char *option);

/* The check of a refinement that reads the estimated errors, which only dwr has. */
int adapt_require_dwr(const dgmesh_adapt *adapt);

/* narrow.c: data between the points of the rules. Before a level is solved, after its estimate, and in place
 * of the refinement. */
int narrow_prepare(dgmesh_adapt *adapt, adapt_level *level);
int narrow_estimate(dgmesh_adapt *adapt, const unseen_data *unseen, adapt_level *level);
int narrow_refine(const adapt_level *level, adapt_level *next);

/* review.c: before the first level, list the warnings about the input, and end if the mesh is not joined. */
int adapt_review(dgmesh_adapt *adapt);
int adapt_warn(dgmesh_adapt *adapt, const char *format, ...) PRINTF_LIKE(2, 3);

/* The form of the chosen scheme on a space. */
dg_form adapt_form(const dgmesh_adapt *adapt, dg_space *space);

/* The same, linearised at a function of that space if the problem is nonlinear. */
dg_form adapt_form_at(const dgmesh_adapt *adapt, dg_space *space, const dgmesh_field *state);

/*
 * Create `count` fields of `space` as the projections of `sources`, which share a space on the previous
 * level; or as zero if those are NULL. The caller destroys the targets, also after a failure.
 */
int level_transfer(const dgmesh_adapt *adapt, const adapt_level *level, int count,
                   dgmesh_field *const *sources, dg_space *space, dgmesh_field **targets);

/*
 * Set the space and the lineage of `next` by bisection. `degrees` are for the old cells, and are inherited.
 */
int level_bisect(const adapt_level *level, const uint8_t *bisections, const uint8_t *focus,
                 const uint8_t *degrees, adapt_level *next);

/* Make a space of a remeshed or a first mesh periodic: replace it by one that has ties, and set those. */
int level_tie(const dgmesh_problem *problem, adapt_level *level);

void level_release(const adapt_method *method, adapt_level *level);

#endif
