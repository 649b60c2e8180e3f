#include "gallery/gallery.h"

#include "common/memory.h"
#include "common/status.h"

#include <math.h>
#include <string.h>

const gallery_entry *gallery_at(int index)
{
    const gallery_entry *const lists[] = {GALLERY_2D, GALLERY_3D, GALLERY_CURVED};
    for (int i = 0; i < 3; i++)
        for (const gallery_entry *entry = lists[i]; entry->name; entry++)
            if (index-- == 0)
                return entry;
    return NULL;
}

int gallery_create(const char *name, gallery_case *c)
{
    *c = (gallery_case){0};
    for (int i = 0; gallery_at(i); i++)
        if (strcmp(gallery_at(i)->name, name) == 0)
            return gallery_at(i)->create(c);
    for (const gallery_entry *entry = GALLERY_NONLINEAR; entry->name; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry->create(c);
    return FAIL(STATUS_ARGUMENT, "the gallery has no problem \"%s\"", name);
}

void gallery_release(gallery_case *c)
{
    dgmesh_problem_destroy(c->problem);
    dgmesh_mesh_destroy(c->mesh);
    *c = (gallery_case){0};
}

const char *gallery_option(int argc, char **argv, const char *key, const char *fallback)
{
    for (int i = 1; i < argc; i++)
        if (strncmp(argv[i], key, strlen(key)) == 0)
            return argv[i] + strlen(key);
    return fallback;
}

int gallery_unit_mesh(gallery_case *c, int dimension, int32_t divisions)
{
    return dgmesh_mesh_box(&c->mesh, dimension, (double[]){0, 0, 0}, (double[]){1, 1, 1},
                           (int32_t[]){divisions, divisions, divisions});
}

static int tag_cut(dgmesh_mesh *mesh, const char *name, double x, int32_t *faces, int32_t *tags)
{
    const int d = dgmesh_mesh_dimension(mesh);
    const int32_t tag = 100, *cells = dgmesh_mesh_cells(mesh);
    int32_t count = 0;
    for (int32_t cell = 0; cell < dgmesh_mesh_cell_count(mesh); cell++) {
        int found = 0;
        for (int i = 0; i <= d; i++)
            if (dgmesh_mesh_coordinates(mesh)[d * cells[(d + 1) * cell + i]] == x)
                faces[d * count + found++] = cells[(d + 1) * cell + i];
        if (found == d)
            tags[count++] = tag;
    }
    TRY(dgmesh_mesh_tag_faces(mesh, count, faces, tags));
    return dgmesh_mesh_name_group(mesh, DGMESH_BOUNDARY, tag, name);
}

int gallery_tag_cut(dgmesh_mesh *mesh, const char *name, double x)
{
    const int32_t count = dgmesh_mesh_cell_count(mesh);
    int32_t *faces;
    TRY(ALLOCATE(faces, 4 * count));
    const int status = tag_cut(mesh, name, x, faces, faces + 3 * count);
    free(faces);
    return status;
}

int gallery_mean_problem(gallery_case *c, const gallery_box *box, dgmesh_term_callback exact)
{
    const int dimension = dgmesh_mesh_dimension(c->mesh);
    c->goal = gallery_integrate(dimension, box, exact);
    for (int k = 0; k < dimension; k++)
        c->goal /= box->high[k] - box->low[k];
    TRY(dgmesh_mesh_tag_box(c->mesh, DGMESH_REGION, "sensor", box->low, box->high));
    TRY(dgmesh_problem_create(&c->problem, c->mesh));
    TRY(dgmesh_problem_set_function(c->problem, DGMESH_DIRICHLET, NULL, exact, NULL));
    return dgmesh_problem_set_goal(c->problem, DGMESH_GOAL_MEAN, "sensor");
}

/* Five Gauss-Legendre points on each panel along axis k, and the same along the later axes. */
static double integrate_from(int k, int dimension, const gallery_box *box, dgmesh_term_callback function,
                             double *point)
{
    double sum = 0;
    if (k == dimension)
        return function(NULL, 1, point, &sum) == DGMESH_OK ? sum : NAN;
    point[k] = box->low[k];
    if (box->low[k] == box->high[k])
        return integrate_from(k + 1, dimension, box, function, point);

    const double inner = sqrt(5 - 2 * sqrt(10.0 / 7)) / 3, outer = sqrt(5 + 2 * sqrt(10.0 / 7)) / 3;
    const double heavy = (322 + 13 * sqrt(70)) / 900, light = (322 - 13 * sqrt(70)) / 900;
    const double nodes[] = {-outer, -inner, 0, inner, outer},
                 weights[] = {light, heavy, 128.0 / 225, heavy, light};
    const int panels = dimension == 2 ? 48 : 16;
    const double half = (box->high[k] - box->low[k]) / (2 * panels);
    for (int panel = 0; panel < panels; panel++)
        for (int q = 0; q < 5; q++) {
            point[k] = box->low[k] + half * (2 * panel + 1 + nodes[q]);
            sum += half * weights[q] * integrate_from(k + 1, dimension, box, function, point);
        }
    return sum;
}

double gallery_integrate(int dimension, const gallery_box *box, dgmesh_term_callback function)
{
    return integrate_from(0, dimension, box, function, (double[3]){0});
}

double gallery_corner(double exponent, double x, double y)
{
    return pow(x * x + y * y, exponent / 2) * sin(exponent * (atan2(-y, -x) + M_PI));
}

double gallery_layer(double epsilon, double t)
{
    return t - (exp((t - 1) / epsilon) - exp(-1 / epsilon)) / (1 - exp(-1 / epsilon));
}

double gallery_layer_integral(double epsilon)
{
    return 0.5 - epsilon + 1 / expm1(1 / epsilon);
}
