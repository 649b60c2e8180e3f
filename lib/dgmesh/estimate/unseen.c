#include "dgmesh/estimate/unseen.h"

#include "common/memory.h"
#include "dgmesh/estimate/data_survey.h"
#include "dgmesh/formula/formula.h"

/* A share of a term's integral that is below rounding. */
static const double NEGLIGIBLE = 1e-14;

/* At most a thousand cells hold such a share, so they can afford the finest rule. */
static const double WEIGHTY = 1e-3;

static int visit_set(survey *self, const term_set *set, term_visitor visit)
{
    for (int term = 0; term < MAX_TERMS_OF_A_SET && set->spatial & ~(unsigned)IDLE_PARTS; term++)
        if (set->of[term].function && !term_is_idle(term)) {
            self->probe->term = &set->of[term];
            TRY(visit(self, term));
        }
    return STATUS_OK;
}

/* Each term that varies in the cell or on one of its faces. */
int visit_terms(survey *self, int32_t cell, term_visitor visit)
{
    const dgmesh_problem *problem = self->probe->form->problem;
    const dgmesh_mesh *mesh = self->probe->form->space->mesh;
    self->probe->cell = cell;
    for (int face = WHOLE_CELL; face <= mesh->dimension; face++) {
        const bool is_cell = face == WHOLE_CELL;
        if (!is_cell && !mesh_face_is_marked(mesh, cell, face))
            continue;
        self->probe->face = face;
        TRY(visit_set(self,
                      is_cell ? terms_of_cell(problem, mesh, cell) : terms_of_face(problem, mesh, cell, face),
                      visit));
        for (const goal_functional *goal = problem->goals; goal < problem->goals + problem->goal_count;
             goal++)
            if (is_cell ? goal_has_cell(goal, mesh, cell) : goal_has_face(goal, mesh, cell, face))
                TRY(visit_set(self, &goal->terms, visit));
    }
    return STATUS_OK;
}

int with_probe(const dg_form *form, survey *self, int (*body)(survey *self, const void *input),
               const void *input)
{
    TRY(ALLOCATE_ALIGNED(self->probe, 1));
    self->probe->form = form;
    const int status = body(self, input);
    free(self->probe);
    free(self->is_suspect);
    for (int64_t k = 0; k < self->formula_count; k++)
        dgmesh_formula_destroy(self->formulas[k].curvatures);
    free(self->formulas);
    return status;
}

/* The matrix takes a short rule, so it is that of the estimate which must see the operator's terms. */
int sample_fully(const survey *self, int term)
{
    return probe_sample(self->probe, (term_lookup(term)->part & PARTS_OF_OPERATOR) != 0, false);
}

static int find_curvatures(survey *self, const dgmesh_formula *formula, const dgmesh_formula **curvatures)
{
    int64_t k = self->formula_count - 1;
    while (k >= 0 && self->formulas[k].formula != formula)
        k--;
    if (k < 0) {
        static const char *const names[] = {"x", "y", "z"};
        const int d = self->probe->form->space->mesh->dimension;
        TRY(RESERVE(self->formulas, self->formula_capacity, self->formula_count + 1));
        k = self->formula_count++;
        self->formulas[k] = (differentiated){formula, NULL};
        dgmesh_formula *slopes = NULL;
        int status = formula_differentiate(&slopes, formula, d, names);
        if (status == STATUS_OK)
            status = formula_differentiate(&self->formulas[k].curvatures, slopes, d, names);
        dgmesh_formula_destroy(slopes);
        TRY(status == STATUS_LIMIT ? STATUS_OK : status);
    }
    *curvatures = self->formulas[k].curvatures;
    return STATUS_OK;
}

/* A few samples and two enclosures clear most cells. */
static int screen_term(survey *self, int term)
{
    probe *p = self->probe;
    if (p->term->formula ? self->result->is_tame[p->cell] : self->list->count == 0 && p->face == WHOLE_CELL)
        return STATUS_OK;
    TRY(probe_sample(p, 0, true));
    self->integrals[term] += p->measure * p->size;
    self->is_suspect[p->cell] |= !p->term->formula && p->face != WHOLE_CELL;
    if (!p->term->formula || self->verdict >= SUSPECT)
        return STATUS_OK;
    self->cell_integrals[term] += p->measure * p->size;
    const dgmesh_formula *curvatures;
    screening verdict;
    TRY(find_curvatures(self, p->term->formula, &curvatures));
    TRY(probe_screen(p, curvatures, &verdict));
    self->verdict = verdict > self->verdict ? verdict : self->verdict;
    return STATUS_OK;
}

static bool has_marked_face(const dgmesh_mesh *mesh, int32_t cell)
{
    for (int face = 0; face <= mesh->dimension; face++)
        if (mesh_face_is_marked(mesh, cell, face))
            return true;
    return false;
}

static int screen_cells(survey *self)
{
    const dgmesh_mesh *mesh = self->probe->form->space->mesh;
    unseen_data *result = self->result;
    memcpy(self->integrals, result->tame_integrals, sizeof self->integrals);
    result->are_all_tame = true;
    for (int32_t cell = 0; cell < mesh->cell_count; cell++) {
        if (result->is_tame[cell] && self->list->count == 0 && !has_marked_face(mesh, cell))
            continue;
        self->verdict = TAME;
        memset(self->cell_integrals, 0, sizeof self->cell_integrals);
        TRY(visit_terms(self, cell, screen_term));
        self->is_suspect[cell] |= self->verdict >= SUSPECT;
        result->are_all_tame &= result->is_tame[cell] = self->verdict == TAME;
        for (int term = 0; term < MAX_TERMS_OF_A_SET && self->verdict == TAME; term++)
            result->tame_integrals[term] += self->cell_integrals[term];
    }
    return STATUS_OK;
}

/* The excess of a diffusion is relative already. */
static double scale_of(const survey *self, int term)
{
    const probe *p = self->probe;
    return p->term->kind->is_semidefinite ? p->form->problem->domain_measure : self->integrals[term];
}

/* The first miss gives the cell the finest rule, and a miss of that rule counts. */
void add_miss(survey *self, int term, double mass)
{
    const probe *p = self->probe;
    const double scale = scale_of(self, term);
    if (mass <= NEGLIGIBLE * scale)
        return;
    p->form->space->has_narrow_data[p->cell] = true;
    if (!self->is_last_rule)
        return;
    unseen_data *result = self->result;
    const double share = mass / (mass + scale);
    result->shares[p->cell] += share;
    result->total += share;
    if (!result->worst_term || share >= result->shares[result->worst_cell]) {
        result->worst_cell = p->cell;
        result->worst_term = p->term->kind->name;
    }
}

/* Two short rules that both meet a peak, and neither resolves it, may agree by chance. */
static int flag_peak(survey *self, int term)
{
    probe *p = self->probe;
    if (!p->term->formula || p->term->kind->is_semidefinite || p->form->space->has_narrow_data[p->cell] ||
        p->measure * p->size <= WEIGHTY * scale_of(self, term))
        return STATUS_OK;
    const dgmesh_formula *curvatures;
    TRY(find_curvatures(self, p->term->formula, &curvatures));
    screening verdict;
    TRY(probe_screen(p, curvatures, &verdict));
    p->form->space->has_narrow_data[p->cell] = verdict == BENT;
    return STATUS_OK;
}

static int search_term(survey *self, int term)
{
    double mass;
    const probe *p = self->probe;
    if (p->term->formula ? self->result->is_tame[p->cell] : p->face == WHOLE_CELL)
        return STATUS_OK;
    TRY(sample_fully(self, term));
    TRY(probe_search(self->probe, NEGLIGIBLE * scale_of(self, term), &mass));
    add_miss(self, term, mass);
    return flag_peak(self, term);
}

static int search_with_rules(survey *self)
{
    const dg_space *space = self->probe->form->space;
    for (int32_t cell = 0; cell < space->mesh->cell_count; cell++)
        if (self->is_suspect[cell] && (!self->is_last_rule || space->has_narrow_data[cell]))
            TRY(visit_terms(self, cell, search_term));
    return recall(self);
}

static int search_level(survey *self, const void *input)
{
    (void)input;
    dg_space *space = self->probe->form->space;
    const int32_t count = space->mesh->cell_count;
    TRY(ALLOCATE(self->is_suspect, count));
    TRY(ALLOCATE(self->result->shares, count));
    TRY(ALLOCATE(space->has_narrow_data, count));
    if (!self->result->is_tame)
        TRY(ALLOCATE(self->result->is_tame, count));
    TRY(screen_cells(self));
    if (self->list->count > 0)
        TRY(locate_sightings(self->list, space->mesh));
    TRY(search_with_rules(self));
    if (self->list->count > 0)
        TRY(include_neighbors(space));
    self->is_last_rule = true;
    return search_with_rules(self);
}

bool has_varying_terms(const dgmesh_problem *problem)
{
    unsigned varying = 0;
    const term_set *set;
    for (int64_t k = 0; (set = problem_term_set(problem, k)); k++)
        varying |= set->spatial;
    return varying & ~(unsigned)IDLE_PARTS;
}

void unseen_release(unseen_data *data)
{
    free(data->shares);
    free(data->is_tame);
}

int unseen_inherit(unseen_data *data, const unseen_data *before, const int32_t *parents, int32_t cell_count)
{
    if (!before->is_tame || !(parents || before->are_all_tame))
        return STATUS_OK;
    TRY(ALLOCATE(data->is_tame, cell_count));
    for (int32_t cell = 0; cell < cell_count; cell++)
        data->is_tame[cell] = !parents || before->is_tame[parents[cell]];
    memcpy(data->tame_integrals, before->tame_integrals, sizeof data->tame_integrals);
    return STATUS_OK;
}

int find_unseen(const dg_form *form, sighting_list *earlier, unseen_data *result)
{
    return has_varying_terms(form->problem)
               ? with_probe(form, &(survey){.result = result, .list = earlier}, search_level, NULL)
               : STATUS_OK;
}
