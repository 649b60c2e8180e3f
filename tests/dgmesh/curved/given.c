#include "dgmesh/curved/models.h"
#include "gallery/round_meshes.h"

#include <string.h>

static dgmesh_status unit_sphere(void *context, int32_t count, const double *points, double *values)
{
    const int d = *(const int *)context;
    for (int32_t i = 0; i < count; i++, points += d)
        values[i] = 1e-30 * (points[0] * points[0] + points[1] * points[1] +
                             (d == 3 ? points[2] * points[2] : 0) - 1);
    return DGMESH_OK;
}

static dgmesh_status refuse(void *context, int32_t count, const double *points, double *values)
{
    (void)context, (void)count, (void)points, (void)values;
    return dgmesh_fail(DGMESH_ERROR_CALLBACK, "no shape today");
}

static dgmesh_mesh *curved_with(const dgmesh_mesh *straight, const dgmesh_shapes *shapes)
{
    dgmesh_mesh *mesh = NULL;
    CHECK_OK(dgmesh_mesh_curve(&mesh, straight, shapes));
    return mesh;
}

static dgmesh_mesh *saved_and_read(const dgmesh_mesh *mesh)
{
    CHECK_OK(dgmesh_mesh_write(mesh, test_path("saved.msh")));
    return read_straight(test_path("saved.msh"));
}

TEST(a_function_and_a_built_in_shape_curve_a_shell_and_are_saved)
{
    for (int d = 2; d <= 3; d++) {
        dgmesh_mesh *straight = NULL;
        dgmesh_shapes *shapes = NULL;
        CHECK_OK(round_mesh(&straight, &(round_body){.dimension = d, .sides = 7, .inner = 0.5, .outer = 1}));
        CHECK_OK(dgmesh_shapes_create(&shapes));
        CHECK_OK(dgmesh_shapes_set_function(shapes, NULL, unit_sphere, &d));
        CHECK_OK(dgmesh_shapes_set_built_in(
            shapes, "inner", d == 2 ? DGMESH_SHAPE_CIRCLE : DGMESH_SHAPE_SPHERE, (double[8]){[6] = 0.5}));
        dgmesh_mesh *mesh = curved_with(straight, shapes), *read = saved_and_read(mesh),
                    *again = curved_with(read, NULL);
        const double measure = d == 2 ? M_PI : 4 * M_PI / 3;
        CHECK_CONTAINS(kinds_of(again), d == 2 ? "<cl>" : "<sl>");
        CHECK_NEAR(dgmesh_mesh_measure(read), dgmesh_mesh_measure(straight), 1e-14);
        CHECK_NEAR(dgmesh_mesh_measure(again), measure, 1e-12);
        CHECK_NEAR(dgmesh_mesh_group_measure(again, DGMESH_REGION, 0), measure / (1 << d), 1e-12);

        /* A run that continues gives its shapes again. Others come too late. */
        dgmesh_mesh *refused = NULL;
        dgmesh_mesh_destroy(curved_with(read, shapes));
        CHECK_OK(dgmesh_shapes_set_formula(shapes, "outer", "x^2 + y^2 + z^2 - 1.0001", NULL));
        CHECK_FAILS(dgmesh_mesh_curve(&refused, read, shapes), DGMESH_ERROR_ARGUMENT, "takes no new shape");
        dgmesh_shapes_destroy(shapes);
        dgmesh_mesh *const all[] = {straight, mesh, read, again};
        for (int i = 0; i < COUNT_OF(all); i++)
            dgmesh_mesh_destroy(all[i]);
    }
}

TEST(a_given_shape_replaces_what_the_file_shows)
{
    const struct {
        const char *name, *formula;
        double measure;
    } cases[] = {
        {"dodecagon", "x^2 + y^2 - 1", M_PI},
        {"dodecagon", "x^2 + y^2 - 1.0002", 1.0002 * M_PI}, /* the vertices are moved onto it */
        {"trefoil", "sqrt(x^2 + y^2) - 1 - (x^3 - 3*x*y^2)/(x^2 + y^2)^1.5/8", M_PI * (1 + 1.0 / 128)},
        {"heptagon", NULL, 3.5 * sin(2 * M_PI / 7)},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        dgmesh_shapes *shapes = NULL;
        CHECK_OK(dgmesh_shapes_create(&shapes));
        CHECK_OK(cases[i].formula ? dgmesh_shapes_set_formula(shapes, "all", cases[i].formula, NULL)
                                  : dgmesh_shapes_set_built_in(shapes, "rim", DGMESH_SHAPE_NONE, NULL));
        dgmesh_mesh *straight = read_straight(model_path(cases[i].name)),
                    *mesh = curved_with(straight, shapes);
        CHECK_CONTAINS(kinds_of(mesh), cases[i].formula ? "<l>" : "<>");
        CHECK_NEAR(dgmesh_mesh_measure(mesh), cases[i].measure, 1e-12);
        dgmesh_shapes_destroy(shapes);
        dgmesh_mesh_destroy(straight);
        dgmesh_mesh_destroy(mesh);
    }
}

static void check_refusal(const dgmesh_mesh *mesh, const char *where, const char *formula, int status,
                          const char *cause)
{
    dgmesh_shapes *shapes = NULL;
    dgmesh_mesh *curved = NULL;
    CHECK_OK(dgmesh_shapes_create(&shapes));
    CHECK_OK(formula ? dgmesh_shapes_set_formula(shapes, where, formula, NULL)
                     : dgmesh_shapes_set_function(shapes, where, refuse, NULL));
    CHECK_FAILS(dgmesh_mesh_curve(&curved, mesh, shapes), status, cause);
    CHECK(curved == NULL);
    dgmesh_shapes_destroy(shapes);
}

TEST(bad_shapes_are_refused_with_their_cause)
{
    dgmesh_mesh *disc = read_straight(model_path("heptagon")), *ring = NULL, *curved = NULL;
    check_refusal(disc, "rim", "x^2 + y^2 - 1.1", DGMESH_ERROR_ARGUMENT,
                  "the shape of \"rim\": the mesh passes through (");
    check_refusal(disc, "rim", "1", DGMESH_ERROR_ARGUMENT, "away from this shape");
    check_refusal(disc, "rim", "sqrt(x - 2)", DGMESH_ERROR_CALLBACK, "nan at (");
    check_refusal(disc, "rim", NULL, DGMESH_ERROR_CALLBACK, "no shape today");
    check_refusal(disc, "brim", "x", DGMESH_ERROR_ARGUMENT, "valid names are \"rim\"");

    /* The inner circle crosses the sides of the outer polygon. */
    CHECK_OK(round_mesh(
        &ring, &(round_body){.dimension = 2, .sides = 7, .inner = 0.95, .outer = 1, .is_hollow = 1}));
    check_refusal(ring, "inner", "x^2 + y^2 - 0.9025", DGMESH_ERROR_UNSUPPORTED,
                  "would turn over the cell at (");

    dgmesh_shapes *shapes = NULL;
    CHECK_OK(dgmesh_shapes_create(&shapes));
    CHECK_FAILS(dgmesh_shapes_set_formula(shapes, NULL, "x, y", NULL), DGMESH_ERROR_ARGUMENT, "2 components");
    CHECK_FAILS(dgmesh_shapes_set_built_in(shapes, NULL, DGMESH_SHAPE_FREE_FORM, NULL), DGMESH_ERROR_ARGUMENT,
                "no kind");
    CHECK_FAILS(dgmesh_shapes_set_built_in(shapes, NULL, DGMESH_SHAPE_CIRCLE, (double[8]){0}),
                DGMESH_ERROR_ARGUMENT, "must be positive");
    CHECK_FAILS(dgmesh_shapes_set_built_in(shapes, NULL, DGMESH_SHAPE_CONE, (double[8]){[6] = 1}),
                DGMESH_ERROR_ARGUMENT, "axis of the cone is zero");
    CHECK_OK(dgmesh_shapes_set_built_in(shapes, NULL, DGMESH_SHAPE_SPHERE, (double[8]){[6] = 1}));
    CHECK_FAILS(dgmesh_mesh_curve(&curved, disc, shapes), DGMESH_ERROR_ARGUMENT,
                "does not suit a mesh of dimension 2");
    dgmesh_shapes_destroy(shapes);
    dgmesh_mesh_destroy(disc);
    dgmesh_mesh_destroy(ring);
}

TEST(shapes_survive_refining_and_saving_in_any_order)
{
    const char *const names[] = {"thin-ring", "heptagon", "cone"};
    for (int i = 0; i < COUNT_OF(names); i++) {
        dgmesh_mesh *curved = read_curved(model_path(names[i])), *fine = NULL;
        dgmesh_mesh *start = i < 2 ? read_straight(model_path(names[i])) : read_curved(model_path(names[i]));
        CHECK_OK(dgmesh_mesh_refine_uniformly(&fine, start, 1));
        dgmesh_mesh *late = curved_with(fine, NULL), *read = saved_and_read(fine),
                    *again = curved_with(read, NULL);
        CHECK_NEAR(dgmesh_mesh_measure(late), dgmesh_mesh_measure(curved), 1e-11);
        CHECK_NEAR(dgmesh_mesh_measure(again), dgmesh_mesh_measure(curved), 1e-11);
        CHECK_CONTAINS(dgmesh_mesh_shape_text(again, 0), "recognised a ");
        dgmesh_mesh *const all[] = {curved, start, fine, late, read, again};
        for (int j = 0; j < COUNT_OF(all); j++)
            dgmesh_mesh_destroy(all[j]);
    }
}

/* Release 1.0.0 wrote the same file without the map. Its one entity has seven nodes on a circle. */
TEST(a_mesh_that_was_saved_without_shapes_is_a_polygon)
{
    dgmesh_mesh *disc = read_straight(model_path("heptagon"));
    dgmesh_mesh_destroy(saved_and_read(disc));
    char *text = test_read_text(test_path("saved.msh")), *map = strstr(text, "$DgmeshShapes");
    CHECK(map != NULL);
    *map = '\0';
    dgmesh_mesh *polygon = read_curved(test_write_text("old.msh", text));
    CHECK_EQUAL(dgmesh_mesh_shape_count(polygon), 0);
    CHECK_NEAR(dgmesh_mesh_measure(polygon), dgmesh_mesh_measure(disc), 1e-15);
    dgmesh_mesh_destroy(disc);
    dgmesh_mesh_destroy(polygon);
}

TEST(a_damaged_map_is_refused)
{
    static const char mesh[] =
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
        "$Elements\n1\n1 2 0 1 2 3\n$EndElements\n$DgmeshShapes\n2 0 1 1\n";
    const struct {
        const char *bulge, *corner, *term, *cause;
    } cases[] = {
        {"-0.6", "1", "0", NULL},
        {"-0.6", "1", "1", ":17: expected the number of a polynomial in -1..0"},
        {"-0.6", "0", "0", ":17: the curved cell is degenerate"},
        {"-0.6", "2", "0", "do not fit the curved cells"},
        {"3", "1", "0", "would turn over"},
    };
    for (int i = 0; i < COUNT_OF(cases); i++) {
        const char *path = test_write_text(
            "map.msh",
            test_format("%s1 0 0 %s\n-1 0 0 0 0 -1 0 1 0 0 0 -1 0 0 %s 0 0 -1 0 %s -1 -1\n$EndDgmeshShapes\n",
                        mesh, cases[i].bulge, cases[i].corner, cases[i].term));
        dgmesh_mesh *straight = NULL, *curved = NULL;
        const bool is_good = dgmesh_mesh_read(&straight, path) == DGMESH_OK &&
                             dgmesh_mesh_curve(&curved, straight, NULL) == DGMESH_OK;
        CHECK_EQUAL(is_good, cases[i].cause == NULL);
        if (is_good)
            CHECK_NEAR(dgmesh_mesh_measure(curved), 0.6, 1e-15);
        else
            CHECK_CONTAINS(dgmesh_error_message(), cases[i].cause);
        dgmesh_mesh_destroy(straight);
        dgmesh_mesh_destroy(curved);
    }
}
