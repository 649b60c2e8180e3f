/* Finding and joining bodies that touch. */
#include "support/bodies.h"
#include "support/random.h"
#include "support/test.h"

#include <math.h>
#include <stddef.h>

static const body UNIT = {{0, 0, 0}, {1, 1, 1}, 2};

/* The gravest kind of contact. It destroys the mesh. */
static dgmesh_contact_kind kind_in(dgmesh_mesh *mesh, int32_t piece_count)
{
    dgmesh_contacts *contacts;
    CHECK_OK(dgmesh_contacts_find(&contacts, mesh));
    dgmesh_mesh_destroy(mesh);
    CHECK_EQUAL(dgmesh_contacts_piece_count(contacts), piece_count);
    const dgmesh_contact_kind kind = dgmesh_contacts_kind(contacts, 0);
    dgmesh_contacts_destroy(contacts);
    return kind;
}

/* A rotation after a stretch of up to 1e5, at a scale from 1e-30 to 1e30 and up to 1e4 sizes from the origin.
 */
static void random_map(random_stream *stream, int d, double *map)
{
    const double scale = pow(10, random_real(stream, -30, 30));
    const double a = random_real(stream, 0, 7), b = d == 3 ? random_real(stream, 0, 7) : 0;
    const double rotation[] = {cos(a), -sin(a) * cos(b), sin(a) * sin(b),
                               sin(a), cos(a) * cos(b),  -cos(a) * sin(b),
                               0,      sin(b),           cos(b)};
    const int thin = random_integer(stream, 0, d - 1);
    const double thinness = pow(10, -random_integer(stream, 0, 5));
    for (int k = 0; k < 9; k++)
        map[k] = scale * rotation[k] * (k % 3 == thin ? thinness : 1);
    for (int k = 9; k < 12; k++)
        map[k] = scale * pow(10, random_real(stream, -1, 4));
}

TEST(each_kind_is_told_from_the_others_at_any_scale_and_angle)
{
    static const struct {
        body second;
        dgmesh_contact_kind kind;
    } cases[] = {
        {{{1, 0, 0}, {2, 1, 1}, 2}, DGMESH_CONTACT_MATCHING},
        {{{1, 0, 0}, {2, 1, 1}, 4}, DGMESH_CONTACT_HANGING},
        {{{1, 0, 0}, {2, 1, 1}, 3}, DGMESH_CONTACT_HANGING},
        {{{1, 0.99, 0}, {2, 2, 1}, 1}, DGMESH_CONTACT_HANGING},
        {{{1, 0.1, 0.3}, {1.01, 0.11, 0.31}, 1}, DGMESH_CONTACT_HANGING},
        {{{0.9, 0, 0}, {2, 1, 1}, 2}, DGMESH_CONTACT_OVERLAP},
        {{{0.5, 0, 0}, {1.5, 1, 1}, 2}, DGMESH_CONTACT_OVERLAP},
        {{{0, 0, 0}, {1, 1, 1}, 2}, DGMESH_CONTACT_OVERLAP},
        {{{0.3, 0.1, 0.2}, {0.31, 0.11, 0.21}, 1}, DGMESH_CONTACT_OVERLAP},
        {{{-1, 0.1, 0.2}, {2, 0.11, 0.21}, 1}, DGMESH_CONTACT_OVERLAP},
        {{{1, 1, 0}, {2, 2, 1}, 3}, DGMESH_CONTACT_NONE},
        {{{1, 1, 1}, {2, 2, 2}, 2}, DGMESH_CONTACT_NONE},
        {{{1.0001, 0, 0}, {2, 1, 1}, 2}, DGMESH_CONTACT_NONE},
    };
    random_stream stream = {16};
    for (int trial = 0; trial < 40; trial++)
        for (int k = 0; k < COUNT_OF(cases); k++) {
            const int d = 2 + trial % 2;
            double map[12];
            random_map(&stream, d, map);
            const body bodies[] = {UNIT, cases[k].second};
            const dgmesh_contact_kind kind = kind_in(mesh_of_bodies(d, 2, bodies, trial < 2 ? NULL : map), 2);
            if (kind != cases[k].kind)
                test_fail(__FILE__, __LINE__, "case %d of trial %d is %s", k, trial,
                          dgmesh_contact_kind_name(kind));
        }
}

TEST(a_contact_has_its_pieces_and_a_point_on_it)
{
    const body bodies[] = {UNIT, {{3, 0, 0}, {4, 1, 1}, 1}, {{1, 0.25, 0.5}, {2, 0.3, 0.6}, 1}};
    dgmesh_mesh *mesh = mesh_of_bodies(3, 3, bodies, NULL);
    dgmesh_contacts *contacts;
    CHECK_OK(dgmesh_contacts_find(&contacts, mesh));
    for (int32_t cell = 0; cell < dgmesh_mesh_cell_count(mesh); cell++)
        CHECK_EQUAL(dgmesh_contacts_cell_pieces(contacts)[cell] + 1, dgmesh_mesh_cell_tag(mesh, cell));
    dgmesh_mesh_destroy(mesh);
    CHECK_EQUAL(dgmesh_contacts_count(contacts), 1);
    CHECK(dgmesh_contacts_pieces(contacts, 0)[0] == 0 && dgmesh_contacts_pieces(contacts, 0)[1] == 2);
    const double *place = dgmesh_contacts_place(contacts, 0);
    CHECK_NEAR(place[0], 1, 1e-15);
    CHECK_NEAR(place[1], 0.275, 0.025);
    CHECK_NEAR(place[2], 0.55, 0.05);
    CHECK(!dgmesh_contacts_place(contacts, 1) && !dgmesh_contacts_pieces(NULL, 0));
    dgmesh_contacts_destroy(contacts);
}

TEST(a_disc_is_found_in_a_hole_that_has_twice_its_nodes)
{
    enum {
        SIDES = 6,
        RING = 2 * SIDES
    };
    double points[2 * RING + SIDES + 1][2] = {{0}};
    int32_t cells[2 * RING + SIDES][3];
    for (int k = 0; k < RING; k++) {
        const int next = (k + 1) % RING, rim = 2 * RING + k / 2;
        points[k][0] = cos(2 * M_PI * k / RING);
        points[k][1] = sin(2 * M_PI * k / RING);
        for (int j = 0; j < 2; j++) {
            points[RING + k][j] = 2 * points[k][j];
            points[rim][j] = points[k - k % 2][j];
        }
        const int32_t own[3][3] = {{k, next, RING + k},
                                   {next, RING + k, RING + next},
                                   {rim, 2 * RING + (k / 2 + 1) % SIDES, 2 * RING + SIDES}};
        for (int j = 0; j < 3; j++) {
            cells[k][j] = own[0][j];
            cells[RING + k][j] = own[1][j];
            cells[rim][j] = own[2][j];
        }
    }
    dgmesh_mesh *mesh;
    CHECK_OK(dgmesh_mesh_from_arrays(&mesh, 2, COUNT_OF(points), (const double *)points, COUNT_OF(cells),
                                     (const int32_t *)cells));
    CHECK_EQUAL(kind_in(mesh, 2), DGMESH_CONTACT_HANGING);
}

/* Bisect the cells at a vertex `times` times or until rounding forbids it. */
static dgmesh_mesh *graded(dgmesh_mesh *mesh, int32_t vertex, int times)
{
    const int corners = dgmesh_mesh_dimension(mesh) + 1;
    for (dgmesh_mesh *fine; times-- > 0; mesh = fine) {
        uint8_t *marks = TEST_ARRAY(uint8_t, dgmesh_mesh_cell_count(mesh));
        for (int32_t slot = 0; slot < corners * dgmesh_mesh_cell_count(mesh); slot++)
            marks[slot / corners] |= dgmesh_mesh_cells(mesh)[slot] == vertex;
        if (dgmesh_mesh_refine(&fine, mesh, marks) == DGMESH_ERROR_LIMIT)
            break;
        dgmesh_mesh_destroy(mesh);
    }
    return mesh;
}

TEST(cells_that_are_graded_down_to_rounding_raise_no_alarm)
{
    random_stream stream = {5};
    for (int trial = 0; trial < 12; trial++) {
        double map[12];
        random_map(&stream, 2 + trial % 2, map);
        dgmesh_mesh *mesh = mesh_of_bodies(2 + trial % 2, 1, &UNIT, map);
        CHECK_EQUAL(kind_in(graded(mesh, trial / 2 % 3, 200), 1), DGMESH_CONTACT_NONE);
    }
}

TEST(a_slit_stays_a_slit_under_refinement_and_can_be_closed)
{
    for (int d = 2; d <= 3; d++) {
        dgmesh_mesh *whole, *closed;
        CHECK_OK(
            dgmesh_mesh_box(&whole, d, (const double[]){-1, -1, 0}, UNIT.high, (const int32_t[]){2, 4, 1}));
        dgmesh_mesh *slit = mesh_with_slit(whole);
        CHECK_OK(dgmesh_mesh_join(&closed, slit));
        CHECK_EQUAL(dgmesh_mesh_vertex_count(closed), dgmesh_mesh_vertex_count(whole));
        CHECK_EQUAL(kind_in(closed, 1), DGMESH_CONTACT_NONE);
        CHECK_EQUAL(kind_in(graded(slit, dgmesh_mesh_vertex_count(whole), 7), 1), DGMESH_CONTACT_SLIT);
        CHECK_EQUAL(kind_in(mesh_with_slit(whole), 1), DGMESH_CONTACT_SLIT);
        dgmesh_mesh_destroy(whole);
    }
}

TEST(joining_merges_matching_faces_despite_noise_and_keeps_the_groups_of_both)
{
    const body bodies[] = {
        UNIT, {{1 + 1e-9, 0, 0}, {2, 1, 1}, 2}, {{0, 1 - 1e-5, 0}, {1, 2, 1}, 2}, {{1, 1, 0}, {2, 2, 1}, 2}};
    for (int d = 2; d <= 3; d++) {
        dgmesh_mesh *apart = mesh_of_bodies(d, 4, bodies, NULL), *joined;
        CHECK_OK(dgmesh_mesh_name_group(apart, DGMESH_BOUNDARY, 12, "wall"));
        CHECK_OK(dgmesh_mesh_join(&joined, apart));
        CHECK_EQUAL(dgmesh_mesh_vertex_count(joined), d == 2 ? 25 : 75);
        CHECK_NEAR(dgmesh_mesh_boundary_measure(joined), d == 2 ? 8 : 16, 1e-4);
        CHECK_CONTAINS(dgmesh_mesh_group_name(joined, DGMESH_BOUNDARY, 1), "wall");
        CHECK_EQUAL(dgmesh_mesh_group_count(joined, DGMESH_BOUNDARY), 8 * d);
        for (int32_t k = 0; k < 8 * d; k++)
            CHECK_NEAR(dgmesh_mesh_group_measure(joined, DGMESH_BOUNDARY, k), 1, 1e-4);
        CHECK_EQUAL(dgmesh_mesh_cell_tag(joined, dgmesh_mesh_cell_count(joined) - 1), 4);
        CHECK_EQUAL(kind_in(joined, 1), DGMESH_CONTACT_NONE);
        dgmesh_mesh_destroy(apart);
    }
}
