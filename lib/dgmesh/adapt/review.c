/* Before the first level: whether the mesh is joined, and which parts of the input the run will not use. */
#include "common/format.h"
#include "common/memory.h"
#include "dgmesh/adapt/adapt.h"
#include "dgmesh/contact/survey.h"
#include "dgmesh/formula/formula.h"
#include "dgmesh/mesh/groups.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>

#define GMSH_CURE "In Gmsh, make them share their boundary with BooleanFragments or Coherence"
#define OWN_CONDITIONS "give those faces conditions by name, or set touching = separate"

int adapt_warn(dgmesh_adapt *adapt, const char *format, ...)
{
    TRY(RESERVE(adapt->warnings, adapt->warning_capacity, adapt->warning_count + 1));
    va_list arguments;
    va_start(arguments, format);
    format_text_list(adapt->warnings[adapt->warning_count++], sizeof *adapt->warnings, format, arguments);
    va_end(arguments);
    return STATUS_OK;
}

const char *dgmesh_adapt_warning(const dgmesh_adapt *adapt, int index)
{
    if (!adapt || index < 0 || index > adapt->warning_count)
        return NULL;
    if (index < adapt->warning_count)
        return adapt->warnings[index];
    return adapt->rough_warning[0] ? adapt->rough_warning : NULL;
}

typedef struct {
    char text[2 * sizeof(label_text) + sizeof(point_text) + 32];
} contact_place;

static contact_place place_of(const dgmesh_mesh *mesh, const mesh_survey *survey, int32_t face)
{
    const meeting *found = &survey->meetings[face];
    const int32_t a = mesh->cell_labels[survey->faces[face].cell], b = mesh->cell_labels[found->cell];
    const mesh_groups *regions = &mesh->groups[DGMESH_REGION];
    const point_text point = point_as_text(mesh->dimension, found->place);
    contact_place place;
    if (a != b && a != 0 && b != 0)
        format_text(place.text, sizeof place.text, "at %s, in the regions %s and %s", point.text,
                    groups_of_label(regions, a < b ? a : b).text,
                    groups_of_label(regions, a < b ? b : a).text);
    else
        format_text(place.text, sizeof place.text, "at %s", point.text);
    return place;
}

static void end_with_advice(dgmesh_adapt *adapt, dgmesh_contact_kind kind, contact_place place)
{
    static const char *const texts[][2] = {
        [DGMESH_CONTACT_MATCHING] =
            {"two bodies touch", "but each has its own nodes, so nothing passes between them. " GMSH_CURE
                                 "; or set touching = join. If they are meant to be apart, " OWN_CONDITIONS},
        [DGMESH_CONTACT_HANGING] =
            {"cells touch",
             "but their faces do not match (hanging vertices), so nothing passes between them. " GMSH_CURE
             ", and mesh again. If they are meant to be apart, " OWN_CONDITIONS},
        [DGMESH_CONTACT_OVERLAP] =
            {"cells overlap",
             "so two bodies were meshed apart, or one lacks the hole for the other. " GMSH_CURE
             ", or list the inner curve loop as a hole of the outer surface"},
    };
    adapt->reason = DGMESH_REASON_MESH;
    format_text(adapt->advice, sizeof adapt->advice, "the mesh is not joined: %s %s, %s", texts[kind][0],
                place.text, texts[kind][1]);
}

static int judge_contacts(dgmesh_adapt *adapt, mesh_survey *survey)
{
    const dgmesh_problem *problem = adapt->problem;
    const dgmesh_mesh *mesh = problem->mesh;
    TRY(survey_mesh(survey, mesh));
    dgmesh_contact_kind gravest = DGMESH_CONTACT_NONE;
    int32_t face = 0;
    for (int32_t i = 0; i < survey->face_count; i++) {
        const dgmesh_contact_kind kind = survey_kind(survey, mesh, i);
        if (kind > gravest &&
            !terms_of_face(problem, mesh, survey->faces[i].cell, survey->faces[i].face)->is_named) {
            gravest = kind;
            face = i;
        }
    }
    if (!gravest || (problem->accepts_contacts && gravest != DGMESH_CONTACT_OVERLAP))
        return STATUS_OK;
    const contact_place place = place_of(mesh, survey, face);
    if (problem->accepts_contacts)
        return adapt_warn(adapt, "cells overlap %s; the common part counts twice", place.text);
    if (gravest == DGMESH_CONTACT_SLIT)
        return adapt_warn(adapt,
                          "the mesh has a slit %s, and nothing passes through it; touching = join closes it, "
                          "and touching = separate accepts it",
                          place.text);
    end_with_advice(adapt, gravest, place);
    return STATUS_OK;
}

static const dgmesh_formula *find_formula_in_z(const dgmesh_problem *problem)
{
    const term_set *set;
    for (int64_t k = 0; (set = problem_term_set(problem, k)); k++)
        for (int term = 0; term < MAX_TERMS_OF_A_SET; term++)
            if (dgmesh_formula_uses(coefficient_formula(&set->of[term]), "z"))
                return coefficient_formula(&set->of[term]);
    return NULL;
}

/* The formula is on the axes of the mesh, so its z is whichever coordinate runs across the plane. */
static int warn_of_third_coordinate(dgmesh_adapt *adapt, const dgmesh_formula *formula)
{
    const dgmesh_mesh *mesh = adapt->problem->mesh;
    const char across = "xyz"[mesh->plane.axes[2]], *axes = dgmesh_mesh_axes(mesh);
    if (mesh->plane.offset == 0)
        return adapt_warn(adapt, "%s: %c is 0 all over the mesh, whose coordinates are %c and %c",
                          formula_label(formula), across, axes[0], axes[1]);
    return adapt_warn(
        adapt,
        "%s: %c is 0 in a plane problem, although the mesh lies at %c = %g; its coordinates are "
        "%c and %c, so write one of those, or that number",
        formula_label(formula), across, across, mesh->plane.offset, axes[0], axes[1]);
}

static int warn_of_file(dgmesh_adapt *adapt)
{
    const dgmesh_problem *problem = adapt->problem;
    const dgmesh_mesh *mesh = problem->mesh;
    if (mesh->source_is_periodic && problem->pair_count == 0)
        TRY(adapt_warn(
            adapt,
            "the mesh file has a $Periodic section, but the problem does not tie those boundaries together"));
    if (mesh->plane.axes[2] == 2 && mesh->plane.offset == 0)
        return STATUS_OK;
    const dgmesh_formula *formula = find_formula_in_z(problem);
    return formula ? warn_of_third_coordinate(adapt, formula) : STATUS_OK;
}

int adapt_review(dgmesh_adapt *adapt)
{
    adapt->warning_count = 0;
    adapt->advice[0] = '\0';
    TRY(warn_of_file(adapt));
    mesh_survey survey = {0};
    const int status = judge_contacts(adapt, &survey);
    survey_release(&survey);
    return status;
}
