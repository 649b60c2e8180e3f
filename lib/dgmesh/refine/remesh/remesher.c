/* The remesher's handle. */
#include "common/memory.h"
#include "dgmesh/mesh/map.h"
#include "dgmesh/mesh/measure.h"
#include "dgmesh/mesh/reorder.h"
#include "dgmesh/refine/remesh/passes.h"

struct dgmesh_remesher {
    dgmesh_mesh *mesh;
    dgmesh_metric_callback function;
    void *context;
    tensor *metrics; /* at the vertices, if there is no function */
    double growth;
    int32_t max_cells;
    mesh_seams seams;
    bool has_straight_metric;
};

dgmesh_status dgmesh_remesher_create(dgmesh_remesher **remesher, dgmesh_mesh *mesh)
{
    REQUIRE_POINTER(remesher);
    REQUIRE_POINTER(mesh);
    if (mesh->dimension != 2)
        return FAIL(STATUS_UNSUPPORTED, "the remesher works on triangles only, and this mesh has tetrahedra");
    dgmesh_remesher *built;
    TRY(ALLOCATE(built, 1));
    *built = (dgmesh_remesher){.mesh = mesh_retain(mesh), .growth = 2, .max_cells = 10000000};
    *remesher = built;
    return DGMESH_OK;
}

void dgmesh_remesher_destroy(dgmesh_remesher *remesher)
{
    if (!remesher)
        return;
    dgmesh_mesh_destroy(remesher->mesh);
    free(remesher->metrics);
    free(remesher);
}

static void set_metric(dgmesh_remesher *remesher, dgmesh_metric_callback function, void *context,
                       tensor *metrics)
{
    free(remesher->metrics);
    remesher->metrics = metrics;
    remesher->function = function;
    remesher->context = context;
}

dgmesh_status dgmesh_remesher_set_metric_function(dgmesh_remesher *remesher, dgmesh_metric_callback function,
                                                  void *context)
{
    REQUIRE_POINTER(remesher);
    REQUIRE_POINTER(function);
    set_metric(remesher, function, context, NULL);
    return DGMESH_OK;
}

dgmesh_status dgmesh_remesher_set_vertex_metric(dgmesh_remesher *remesher, const double *tensors)
{
    REQUIRE_POINTER(remesher);
    REQUIRE_POINTER(tensors);
    tensor *metrics;
    TRY(ALLOCATE(metrics, remesher->mesh->vertex_count));
    for (int32_t vertex = 0; vertex < remesher->mesh->vertex_count; vertex++)
        if (!tensor_from_entries(&metrics[vertex], tensors + 4 * (int64_t)vertex)) {
            free(metrics);
            return FAIL_AT(STATUS_ARGUMENT, "vertex %d", vertex);
        }
    set_metric(remesher, NULL, NULL, metrics);
    return DGMESH_OK;
}

dgmesh_status dgmesh_remesher_set_gradation(dgmesh_remesher *remesher, double growth)
{
    REQUIRE_POINTER(remesher);
    REQUIRE(growth > 1, "the gradation is %g, but must exceed 1", growth);
    remesher->growth = growth;
    return DGMESH_OK;
}

dgmesh_status dgmesh_remesher_set_max_cells(dgmesh_remesher *remesher, int32_t count)
{
    REQUIRE_POINTER(remesher);
    REQUIRE(count > 0, "the limit on cells is %d, but must be positive", count);
    remesher->max_cells = count;
    return DGMESH_OK;
}

void remesher_keep_seams(dgmesh_remesher *remesher, mesh_seams seams)
{
    remesher->seams = seams;
}

void remesher_use_straight_metric(dgmesh_remesher *remesher)
{
    remesher->has_straight_metric = true;
    remesher->growth = HUGE_VAL;
}

int mesh_find_corners(const dgmesh_mesh *mesh, mesh_seams seams, bool *is_corner)
{
    triangulation net;
    const int status = triangulation_from_mesh(&net, mesh, seams);
    for (int32_t vertex = 0; status == STATUS_OK && vertex < mesh->vertex_count; vertex++)
        is_corner[vertex] = net.nodes[vertex].kind == NODE_CORNER;
    triangulation_release(&net);
    return status;
}

typedef struct {
    triangulation net;
    metric_field field;
    dgmesh_mesh *samples, *fitted;
    tensor *sampled_metrics;
    bool *is_tied;
} job;

/* The nodes still have the numbers of the mesh's vertices. */
static int split_ties(job *work, const dgmesh_remesher *remesher, remeshing *fit)
{
    const dgmesh_mesh *mesh = remesher->mesh;
    const tie_list *ties = remesher->seams.ties;
    if (!ties || ties->count == 0)
        return STATUS_OK;
    TRY(ALLOCATE(work->is_tied, mesh->face_label_count));
    fit->is_tied = work->is_tied;
    for (const face_tie *tie = ties->items; tie < ties->items + ties->count; tie++) {
        int32_t ends[2][MAX_CORNERS];
        for (int side = 0; side < 2; side++) {
            work->is_tied[mesh->face_labels[tie->slots[side]]] = true;
            mesh_vertices_of(mesh, (int32_t)(tie->slots[side] / 3), (int)(tie->slots[side] % 3), ends[side]);
        }
        TRY(split_tied_edges(fit, ends[0], ends[1]));
    }
    return STATUS_OK;
}

static int sample_and_fit(job *work, const dgmesh_remesher *remesher)
{
    triangulation *net = &work->net;
    for (int32_t i = 0; i < net->node_count; i++) {
        node *own = &net->nodes[i];
        if (work->field.corner_logarithms)
            own->hint = own->edge / 3;
        if (work->field.function || work->field.corner_logarithms)
            TRY(field_evaluate(&work->field, own->point, &own->hint, &own->metric));
        else
            own->metric = tensor_exp(work->field.logarithms[i]);
        own->hint = own->edge / 3;
    }
    const int32_t cell_count = remesher->mesh->cell_count;
    remeshing fit = {.net = net,
                     .field = &work->field,
                     .max_triangles = remesher->max_cells > cell_count ? remesher->max_cells : cell_count};
    TRY(split_ties(work, remesher, &fit));
    return fit_to_metric(fit);
}

/* A function can be graded only on a mesh that resolves it, so the first fit becomes the background of
 * another. */
static int grade_samples(job *work, const dgmesh_remesher *remesher)
{
    TRY(triangulation_to_mesh(&work->samples, &work->net, remesher->mesh));
    TRY(ALLOCATE(work->sampled_metrics, work->net.node_count));
    if (mesh_is_curved(work->samples))
        TRY(field_sample_vertices(&work->field, work->samples, work->sampled_metrics));
    else
        for (int32_t i = 0; i < work->net.node_count; i++)
            work->sampled_metrics[i] = work->net.nodes[i].metric;
    TRY(field_from_vertices(&work->field, work->samples, work->sampled_metrics, remesher->growth));
    return sample_and_fit(work, remesher);
}

static int remesh(job *work, const dgmesh_remesher *remesher, dgmesh_mesh **mesh)
{
    if (remesher->metrics)
        TRY(field_from_vertices(&work->field, remesher->mesh, remesher->metrics, remesher->growth));
    else if (mesh_is_curved(remesher->mesh) && !remesher->has_straight_metric)
        TRY(field_follow_map(&work->field, remesher->mesh));
    TRY(triangulation_from_mesh(&work->net, remesher->mesh, remesher->seams));
    TRY(sample_and_fit(work, remesher));
    if (remesher->function && isfinite(remesher->growth))
        TRY(grade_samples(work, remesher));
    TRY(triangulation_to_mesh(&work->fitted, &work->net, remesher->mesh));
    return mesh_reorder(mesh, work->fitted);
}

dgmesh_status dgmesh_mesh_from_remesher(dgmesh_mesh **mesh, const dgmesh_remesher *remesher)
{
    REQUIRE_POINTER(remesher);
    REQUIRE_POINTER(mesh);
    REQUIRE(remesher->function || remesher->metrics, "the remesher has no metric yet");
    job work = {.field = {.function = remesher->function, .context = remesher->context}};
    const int status = remesh(&work, remesher, mesh);
    triangulation_release(&work.net);
    field_release(&work.field);
    dgmesh_mesh_destroy(work.samples);
    dgmesh_mesh_destroy(work.fitted);
    free(work.sampled_metrics);
    free(work.is_tied);
    return status;
}
