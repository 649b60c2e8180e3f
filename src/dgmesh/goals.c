/* The sections [goal] and [source], and the sensitivities of the goals. */
#include "keys.h"

#include "common/memory.h"

#include <string.h>

typedef enum {
    ON_FACES = 1,
    ON_CELLS = 2,
    AT_POINT = 4,
    MAY_HAVE_DIRECTION = 8,
    NEEDS_DIRECTION = 16 | MAY_HAVE_DIRECTION
} goal_trait;

static const struct {
    const char *name;
    unsigned traits;
    dgmesh_goal on_faces, on_cells;
} goal_types[] = {
    {"mean", ON_FACES | ON_CELLS, DGMESH_GOAL_BOUNDARY_MEAN, DGMESH_GOAL_MEAN},
    {"integral", ON_FACES | ON_CELLS, DGMESH_GOAL_BOUNDARY_INTEGRAL, DGMESH_GOAL_INTEGRAL},
    {"outflow", ON_FACES | MAY_HAVE_DIRECTION, .on_faces = DGMESH_GOAL_OUTFLOW},
    {"flux", ON_FACES | MAY_HAVE_DIRECTION, .on_faces = DGMESH_GOAL_FLUX},
    {"point", .traits = AT_POINT},
    {"derivative", .traits = AT_POINT | NEEDS_DIRECTION},
    {0},
};

static const char *goal_type_name(int type)
{
    return goal_types[type].name;
}

static const char *name_of(const section *part)
{
    return *part->name ? part->name : "goal";
}

static int require_key(const section *part, const char *name, const char *example)
{
    if (section_find(part, name))
        return STATUS_OK;
    return origin_blame(part->origin, FAIL(STATUS_FORMAT, "[%s%s%s] needs \"%s = %s\"", part->kind,
                                           *part->name ? " " : "", part->name, name, example));
}

static int refuse_key(const section *part, const char *name, int type)
{
    const setting *item = section_find(part, name);
    return item ? setting_blame(item,
                                FAIL(STATUS_FORMAT, "a goal of the type %s takes none", goal_type_name(type)))
                : STATUS_OK;
}

static const char *example_point(const setup *self)
{
    return dgmesh_mesh_dimension(self->mesh) == 2 ? "X, Y" : "X, Y, Z";
}

static int read_point(const setup *self, const section *part, double *point)
{
    TRY(require_key(part, "at", example_point(self)));
    return term_numbers(section_find(part, "at"), self->parameters, dgmesh_mesh_dimension(self->mesh), point);
}

int begin_goal(setup *self, const section *part)
{
    (void)self;
    if ((part->count == 0 && !*part->name) || section_find(part, "type"))
        return STATUS_OK;
    return origin_blame(part->origin,
                        FAIL(STATUS_FORMAT, "[goal] needs a type: %s", name_list_of(goal_type_name).text));
}

/* The keys `at` and `direction` then give their formulas, which sensitivities need. */
static int add_point_goal(const entry *given, int type)
{
    const section *part = given->part;
    double point[3];
    TRY(refuse_key(part, "region", type));
    TRY(refuse_key(part, "boundary", type));
    if (goal_types[type].traits & NEEDS_DIRECTION)
        TRY(require_key(part, "direction", example_point(given->setup)));
    TRY(read_point(given->setup, part, point));
    return setting_blame(section_find(part, "at"), from_library(dgmesh_problem_add_point_goal(
                                                       given->setup->problem, name_of(part), point, NULL)));
}

static int apply_type(const entry *given)
{
    const section *part = given->part;
    dgmesh_problem *problem = given->setup->problem;
    int type;
    TRY(read_choice(given, &type));
    const unsigned traits = goal_types[type].traits;
    if (!(traits & MAY_HAVE_DIRECTION))
        TRY(refuse_key(part, "direction", type));
    if (traits & AT_POINT)
        return add_point_goal(given, type);
    TRY(refuse_key(part, "at", type));
    const setting *boundary = section_find(part, "boundary"), *region = section_find(part, "region");
    const setting *where = boundary ? boundary : region;
    if (!boundary && !(traits & ON_CELLS))
        return setting_blame(
            given->item,
            FAIL(STATUS_FORMAT, "%s needs \"boundary = NAME\", or \"boundary = all\"", goal_type_name(type)));
    const dgmesh_goal goal = boundary ? goal_types[type].on_faces : goal_types[type].on_cells;
    return setting_blame(
        where ? where : given->item,
        from_library(dgmesh_problem_add_goal(problem, name_of(part), goal, where ? where->value : NULL)));
}

static int apply_side(const entry *given)
{
    return setting_blame(given->item, from_library(dgmesh_problem_set_goal_side(
                                          given->setup->problem, name_of(given->part), given->item->value)));
}

static int apply_own_term(const entry *given)
{
    return apply_term_to(given, name_of(given->part));
}

const key goal_keys[] = {
    {"type", apply_type, .names = goal_type_name},
    {"region", .choice = 1},
    {"boundary", .choice = 2},
    {"side", .apply = apply_side},
    {"at", apply_own_term, .term = DGMESH_GOAL_POSITION},
    {"direction", apply_own_term, .term = DGMESH_GOAL_DIRECTION},
    {"weight", apply_own_term, .term = DGMESH_GOAL_WEIGHT},
    {"tolerance", .apply = NULL},
    {"relative_tolerance", .apply = NULL},
    {0},
};

static int read_tolerance(const setup *self, const section *part, const char *name, double *tolerance)
{
    const setting *item = section_find(part, name);
    *tolerance = 0;
    if (item)
        TRY(term_number(item, self->parameters, tolerance));
    return !item || *tolerance > 0
               ? STATUS_OK
               : setting_blame(item, FAIL(STATUS_ARGUMENT, "it must be positive, not %g", *tolerance));
}

int apply_goal_tolerances(setup *self)
{
    int goal = 0;
    for (const section *part = NULL; (part = settings_next(&self->settings, "goal", part));) {
        double absolute, relative;
        TRY(read_tolerance(self, part, "tolerance", &absolute));
        TRY(read_tolerance(self, part, "relative_tolerance", &relative));
        if (part->count > 0)
            TRY(from_library(dgmesh_adapt_set_goal_tolerances(self->adapt, goal++, absolute, relative)));
    }
    return STATUS_OK;
}

int begin_source(setup *self, const section *part)
{
    double point[3];
    TRY(require_key(part, "strength", "VALUE"));
    TRY(read_point(self, part, point));
    return setting_blame(section_find(part, "at"),
                         from_library(dgmesh_problem_add_point_source(self->problem, part->name, point, 0)));
}

const key source_keys[] = {
    {"at", apply_own_term, .term = DGMESH_SOURCE_POSITION},
    {"strength", apply_own_term, .term = DGMESH_SOURCE_STRENGTH},
    {0},
};

/* The library does not know where the mesh has its shapes from. */
static int refuse_shape_parameter(const setup *self, const char *name)
{
    for (const section *part = NULL; (part = settings_next(&self->settings, "boundary", part));) {
        const setting *item = section_find(part, "shape");
        dgmesh_formula *formula = NULL;
        if (item)
            TRY(term_compile(&formula, item, self->parameters));
        const bool is_used = dgmesh_formula_uses(formula, name);
        dgmesh_formula_destroy(formula);
        REQUIRE(!is_used, "%s changes the shape of \"%s\", and sensitivities are for a fixed domain", name,
                part->name);
    }
    return STATUS_OK;
}

static int add_sensitivity(setup *self, span name)
{
    const section *part = settings_find(&self->settings, "parameters", "");
    const char *known = NULL;
    for (int64_t k = 0; part && k < part->count; k++)
        if (strlen(part->settings[k].key) == (size_t)name.length &&
            memcmp(part->settings[k].key, name.text, (size_t)name.length) == 0)
            known = part->settings[k].key;
    REQUIRE(known, "\"%s\" is not in [parameters]", span_show(name).text);
    for (int k = 0; k < self->sensitivity_count; k++)
        REQUIRE(self->sensitivities[k] != known, "%s is named twice", known);
    if (!self->sensitivities)
        TRY(ALLOCATE(self->sensitivities, part->count));
    self->sensitivities[self->sensitivity_count++] = known;
    return refuse_shape_parameter(self, known);
}

static int read_sensitivities(setup *self, const char *text)
{
    static const char SEPARATORS[] = ", \t\r\n";
    while (*(text += strspn(text, SEPARATORS))) {
        const span name = {text, (int64_t)strcspn(text, SEPARATORS)};
        TRY(add_sensitivity(self, name));
        text += name.length;
    }
    REQUIRE(self->sensitivity_count > 0, "no parameter is named");
    REQUIRE(dgmesh_problem_goal_count(self->problem) > 0, "there is no goal to differentiate");
    return from_library(
        dgmesh_adapt_sensitivities(self->adapt, 0, self->sensitivity_count, self->sensitivities, NULL));
}

int apply_sensitivities(const entry *given)
{
    return setting_blame(given->item, read_sensitivities(given->setup, given->item->value));
}
