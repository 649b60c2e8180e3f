/* The list of a problem's goals. */
#include "common/format.h"
#include "common/memory.h"
#include "dgmesh/problem/problem.h"

#include <string.h>

int goal_start(const dgmesh_problem *problem, goal_functional *goal)
{
    *goal = (goal_functional){.name = "goal", .scale = 1, .interfaces = problem->interfaces};
    coefficient one;
    TRY(coefficient_from_values(&one, &term_lookup(DGMESH_GOAL_WEIGHT)->kind, 0, &(double){1}));
    terms_assign(&goal->terms, DGMESH_GOAL_WEIGHT, &one);
    return STATUS_OK;
}

void goal_release(goal_functional *goal)
{
    terms_release(&goal->terms, 1);
    free(goal->labels);
    free(goal->side);
}

/* A goal of no measure gets the scale 0, and is refused when the run starts. */
void goal_set_scale(const dgmesh_problem *problem, goal_functional *goal)
{
    const dgmesh_mesh *mesh = problem->mesh;
    double measure = 0;
    for (int32_t cell = 0; goal->kind->is_mean && cell < mesh->cell_count; cell++) {
        if (goal_has_cell(goal, mesh, cell))
            measure += problem_measure_of(problem, cell, WHOLE_CELL);
        for (int face = 0; face <= mesh->dimension; face++)
            if (goal_has_face(goal, mesh, cell, face))
                measure +=
                    goal_share_of_face(goal, mesh, cell, face) * problem_measure_of(problem, cell, face);
    }
    goal->scale = !goal->kind->is_mean ? 1 : measure > 0 ? 1 / measure : 0;
}

static goal_functional *find_goal(const dgmesh_problem *problem, const char *name)
{
    for (int k = 0; name && k < problem->goal_count; k++)
        if (strcmp(problem->goals[k].name, name) == 0)
            return &problem->goals[k];
    return name ? NULL : problem->goals;
}

static int require_goal(const dgmesh_problem *problem, const char *name, goal_functional **goal)
{
    *goal = find_goal(problem, name);
    REQUIRE(*goal, "no goal is named \"%s\"; pass NULL for the first", name);
    return STATUS_OK;
}

static int assign(dgmesh_problem *problem, goal_functional *goal, dgmesh_term term, const coefficient *c)
{
    const goal_kind *kind = goal->kind;
    if (term == DGMESH_GOAL_POSITION) {
        REQUIRE(kind && kind->is_at_point, "only a goal at a point has a position");
        TRY(problem_fix_point(problem, c->constant, &goal->point));
    } else if (term == DGMESH_GOAL_DIRECTION) {
        REQUIRE(kind && (kind->is_at_point || kind->is_directed),
                "only a derivative, a flux or an outflow has a direction");
        const double square = dot3(c->constant, c->constant);
        REQUIRE(square > 0 && square<1e300, "the direction is %s", square> 0 ? "too long" : "zero");
    }
    terms_assign(&goal->terms, term, c);
    return STATUS_OK;
}

int goal_assign(dgmesh_problem *problem, dgmesh_term term, const char *name, const coefficient *c)
{
    goal_functional *goal;
    TRY(require_goal(problem, name, &goal));
    return assign(problem, goal, term, c);
}

/* It keeps the name and the weight. */
static int choose_kind(const dgmesh_problem *problem, dgmesh_goal choice, const char *where,
                       goal_functional *goal)
{
    const goal_kind *kind = goal_lookup(choice);
    REQUIRE(kind != NULL, "%d is not a dgmesh_goal", (int)choice);
    selection part;
    TRY(problem_select(problem->mesh, kind->on_boundary != NULL, where, &part));
    term_set weight = {0};
    terms_assign(&weight, DGMESH_GOAL_WEIGHT, &goal->terms.of[DGMESH_GOAL_WEIGHT]);
    goal_release(goal);
    goal->kind = kind;
    goal->terms = weight;
    goal->labels = part.labels;
    goal->side = NULL;
    goal_set_scale(problem, goal);
    return STATUS_OK;
}

dgmesh_status dgmesh_problem_set_goal(dgmesh_problem *problem, dgmesh_goal goal, const char *where)
{
    REQUIRE_POINTER(problem);
    TRY(choose_kind(problem, goal, where, problem->goals));
    problem->goal_count += problem->goal_count == 0;
    return DGMESH_OK;
}

int check_new_name(const char *noun, const char *name, bool is_taken)
{
    REQUIRE(*name && strlen(name) < NAME_CAPACITY, "the name of a %s has 1 to %d bytes", noun,
            NAME_CAPACITY - 1);
    REQUIRE(!is_taken, "there is a %s \"%s\" already", noun, name);
    return STATUS_OK;
}

static int begin_goal(dgmesh_problem *problem, const char *name, goal_functional *goal)
{
    TRY(check_new_name("goal", name, find_goal(problem, name) != NULL));
    TRY(RESERVE(problem->goals, problem->goal_capacity, problem->goal_count + 1));
    TRY(goal_start(problem, goal));
    goal->index = problem->goal_count;
    format_text(goal->name, sizeof goal->name, "%s", name);
    if (problem->goal_count == 0)
        terms_assign(&goal->terms, DGMESH_GOAL_WEIGHT, &problem->goals->terms.of[DGMESH_GOAL_WEIGHT]);
    return STATUS_OK;
}

/* Append the goal if `status` says that it is complete, and else release it. */
static int end_goal(dgmesh_problem *problem, goal_functional *goal, int status)
{
    if (status != STATUS_OK) {
        goal_release(goal);
        return status;
    }
    if (problem->goal_count == 0)
        goal_release(problem->goals);
    problem->goals[problem->goal_count++] = *goal;
    return STATUS_OK;
}

dgmesh_status dgmesh_problem_add_goal(dgmesh_problem *problem, const char *name, dgmesh_goal goal,
                                      const char *where)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(name);
    goal_functional added;
    TRY(begin_goal(problem, name, &added));
    return end_goal(problem, &added, choose_kind(problem, goal, where, &added));
}

static int assign_values(dgmesh_problem *problem, goal_functional *goal, dgmesh_term term,
                         const double *values)
{
    coefficient c;
    TRY(coefficient_from_values(&c, &term_lookup(term)->kind, problem->mesh->dimension, values));
    return assign(problem, goal, term, &c);
}

static int place_goal(dgmesh_problem *problem, const double *point, const double *direction,
                      goal_functional *goal)
{
    goal->kind = &GOAL_AT_POINT;
    TRY(ALLOCATE(goal->labels, problem->mesh->cell_label_count));
    TRY(assign_values(problem, goal, DGMESH_GOAL_POSITION, point));
    return direction ? assign_values(problem, goal, DGMESH_GOAL_DIRECTION, direction) : STATUS_OK;
}

dgmesh_status dgmesh_problem_add_point_goal(dgmesh_problem *problem, const char *name, const double *point,
                                            const double *direction)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(name);
    REQUIRE_POINTER(point);
    goal_functional added;
    TRY(begin_goal(problem, name, &added));
    return end_goal(problem, &added, place_goal(problem, point, direction, &added));
}

static bool has_any_face(const goal_functional *goal, const dgmesh_mesh *mesh)
{
    for (int32_t cell = 0; cell < mesh->cell_count; cell++)
        for (int face = 0; face <= mesh->dimension; face++)
            if (goal_has_face(goal, mesh, cell, face))
                return true;
    return false;
}

dgmesh_status dgmesh_problem_set_goal_side(dgmesh_problem *problem, const char *name, const char *region)
{
    REQUIRE_POINTER(problem);
    REQUIRE_POINTER(region);
    goal_functional *goal;
    TRY(require_goal(problem, name, &goal));
    REQUIRE(goal->kind && goal->kind->on_boundary, "only a goal on faces has a side");
    selection part;
    TRY(problem_select(problem->mesh, false, region, &part));
    goal_functional sided = *goal;
    sided.side = part.labels;
    if (!has_any_face(&sided, problem->mesh)) {
        free(part.labels);
        return FAIL(STATUS_ARGUMENT, "the region \"%s\" has none of the goal's faces", region);
    }
    free(goal->side);
    goal->side = part.labels;
    goal_set_scale(problem, goal);
    return DGMESH_OK;
}

int dgmesh_problem_goal_count(const dgmesh_problem *problem)
{
    return problem ? problem->goal_count : 0;
}

const char *dgmesh_problem_goal_name(const dgmesh_problem *problem, int goal)
{
    return goal >= 0 && goal < dgmesh_problem_goal_count(problem) ? problem->goals[goal].name : NULL;
}
