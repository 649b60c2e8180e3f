/* Callbacks have no enclosures. So the narrow peaks that a level meets are kept, and later levels must meet
 * them too. */
#include "common/memory.h"
#include "dgmesh/estimate/data_survey.h"
#include "dgmesh/mesh/locate.h"

/* A sample is a peak if it is this many mean deviations from the mean; a polynomial of low degree has none.
 */
static const double PEAK = 10;

/* Peaks are looked for in cells with this share of the indicators. So there are few, and smooth data pay
 * little. */
static const double PROMINENT = 0.02;

enum {
    PEAKS_KEPT = 16
};

static double mean_of(const probe *p, int component)
{
    double mean = 0;
    for (int q = 0; q < p->count; q++)
        mean += p->weights[q] * p->values[q * p->components + component];
    return mean;
}

/* The samples outside the `usual` range, which this sets. */
static int count_peaks(const probe *p, int component, interval *usual)
{
    const double *values = p->values + component;
    const double mean = mean_of(p, component);
    double deviation = 0;
    for (int q = 0; q < p->count; q++)
        deviation += p->weights[q] * fabs(values[q * p->components] - mean);
    const double reach = PEAK * deviation + 1e-12 * fabs(mean);
    *usual = (interval){mean - reach, mean + reach};
    int count = 0;
    for (int q = 0; q < p->count; q++)
        count += !interval_holds(*usual, values[q * p->components]);
    return count;
}

static int compare_places(const void *left, const void *right)
{
    const sighting *a = left, *b = right;
    return a->cell != b->cell   ? a->cell - b->cell
           : a->face != b->face ? a->face - b->face
                                : a->kind - b->kind;
}

int locate_sightings(sighting_list *list, const dgmesh_mesh *mesh)
{
    mesh_locator *locator;
    TRY(mesh_locator_create(&locator, mesh));
    mesh_location at = {.cell = 0};
    for (sighting *seen = list->items; seen < list->items + list->count; seen++) {
        mesh_locate(locator, seen->point, INFINITY, &at);
        seen->cell = at.cell;
        seen->face = seen->is_on_face ? 0 : WHOLE_CELL;
        for (int face = 1; seen->is_on_face && face <= mesh->dimension; face++)
            seen->face = at.barycentric[face] < at.barycentric[seen->face] ? face : seen->face;
    }
    mesh_locator_destroy(locator);
    qsort(list->items, (size_t)list->count, sizeof *list->items, compare_places);
    return STATUS_OK;
}

/* A rule that meets a feature at a few points only does not integrate it well. */
static int revisit(survey *self, const sighting *seen)
{
    probe *p = self->probe;
    p->cell = seen->cell;
    p->face = seen->face;
    p->term = seen->term;
    TRY(sample_fully(self, seen->kind));
    p->form->space->has_narrow_data[p->cell] |= count_peaks(p, seen->component, &(interval){0, 0}) > 0;
    return STATUS_OK;
}

int recall(survey *self)
{
    const probe *p = self->probe;
    for (int64_t k = 0; k < self->list->count; k++) {
        const sighting *seen = &self->list->items[k];
        if (self->is_last_rule && !p->form->space->has_narrow_data[seen->cell])
            continue;
        if (k == 0 || compare_places(seen, seen - 1) != 0 || seen->term != p->term)
            TRY(revisit(self, seen));
        const double excess = probe_excess(p, seen->component, (interval){seen->value, seen->value});
        /* The feature is narrower than the spacing of the points that miss it. */
        add_miss(self, seen->kind, excess * fmin(seen->measure, p->measure / p->count));
    }
    return STATUS_OK;
}

/* A layer goes on beyond the points where it was seen, so the cells around those get the finest rule too. */
int include_neighbors(const dg_space *space)
{
    const dgmesh_mesh *mesh = space->mesh;
    const int corners = mesh->dimension + 1;
    bool *is_near;
    TRY(ALLOCATE(is_near, mesh->vertex_count));
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++)
        is_near[mesh->cells[slot]] |= space->has_narrow_data[slot / corners];
    for (int64_t slot = 0; slot < mesh_slot(mesh, mesh->cell_count, 0); slot++)
        space->has_narrow_data[slot / corners] |= is_near[mesh->cells[slot]];
    free(is_near);
    return STATUS_OK;
}

static int add_sighting(survey *self, int term, int component, int q)
{
    const probe *p = self->probe;
    const dgmesh_mesh *mesh = p->form->space->mesh;
    const int d = mesh->dimension;
    TRY(RESERVE(self->list->items, self->list->capacity, self->list->count + 1));
    sighting *seen = &self->list->items[self->list->count++];
    *seen = (sighting){.term = p->term,
                       .kind = term,
                       .is_on_face = p->face != WHOLE_CELL,
                       .component = component,
                       .value = p->values[q * p->components + component],
                       .measure = p->measure * p->weights[q]};
    for (int i = 0; i <= d; i++)
        for (int k = 0; k < d; k++)
            seen->point[k] += p->barycentric[q * (d + 1) + i] *
                              mesh_point(mesh, mesh->cells[mesh_slot(mesh, p->cell, i)])[k];
    return STATUS_OK;
}

/* A layer has a row of peaks. Several are kept, so that each piece of the cell along it inherits one. */
static int note_peak(survey *self, int term, int component)
{
    const probe *p = self->probe;
    interval usual;
    const int count = count_peaks(p, component, &usual);
    for (int q = 0, met = 0; q < p->count; q++)
        if (!interval_holds(usual, p->values[q * p->components + component]) &&
            met++ % (count / PEAKS_KEPT + 1) == 0)
            TRY(add_sighting(self, term, component, q));
    return STATUS_OK;
}

static int note_peaks(survey *self, int term)
{
    for (int enrichment = 0; enrichment <= 1 && !self->probe->term->formula; enrichment++) {
        TRY(probe_sample(self->probe, enrichment, false));
        for (int component = 0; component < self->probe->components; component++)
            TRY(note_peak(self, term, component));
    }
    return STATUS_OK;
}

static int note_level(survey *self, const void *input)
{
    const double *indicators = input;
    const int32_t count = self->probe->form->space->mesh->cell_count;
    double total = 0;
    for (int32_t cell = 0; cell < count; cell++)
        total += indicators[cell];
    for (int32_t cell = 0; cell < count; cell++)
        if (indicators[cell] > PROMINENT * total || self->probe->form->space->has_narrow_data[cell])
            TRY(visit_terms(self, cell, note_peaks));
    return STATUS_OK;
}

int note_sightings(const dg_form *form, const double *indicators, sighting_list *list)
{
    const int64_t before = list->count;
    const int status = has_varying_terms(form->problem)
                           ? with_probe(form, &(survey){.list = list}, note_level, indicators)
                           : STATUS_OK;
    if (status != STATUS_OK)
        list->count = before;
    return status;
}

static int look_for_value(survey *self, int term)
{
    if (self->probe->term->formula || term_lookup(term)->part != self->part)
        return STATUS_OK;
    self->name = self->probe->term->kind->name;
    TRY(probe_sample(self->probe, 0, false));
    self->is_nonzero |= self->probe->size > 0;
    return STATUS_OK;
}

static int look_through_level(survey *self, const void *input)
{
    (void)input;
    for (int32_t cell = 0; cell < self->probe->form->space->mesh->cell_count && !self->is_nonzero; cell++)
        TRY(visit_terms(self, cell, look_for_value));
    return STATUS_OK;
}

int find_vanishing_callback(const dg_form *form, term_part part, const char **name)
{
    survey self = {.part = part};
    if (has_varying_terms(form->problem))
        TRY(with_probe(form, &self, look_through_level, NULL));
    *name = self.is_nonzero ? NULL : self.name;
    return STATUS_OK;
}
