/*
 * The section that holds the map of a curved mesh. After the dimension and the numbers of shapes, polynomials
 * and patches, each of those has a line:
 *
 *     shape       kind, uncertainty, parameters, text
 *     polynomial  variables, degree, coefficients
 *     patch       apex; for each corner its point and shift, then the shape and uncertainty of the face
 *                 opposite; the polynomial of each edge and, in 3D, of each face
 *
 * Numbers count from 0, and -1 stands for none.
 */
#include "common/memory.h"
#include "dgmesh/io/gmsh.h"
#include "dgmesh/mesh/connect.h"
#include "dgmesh/mesh/measure.h"

#include <math.h>
#include <string.h>

enum {
    MAX_DEGREE = 64
};

static int term_count(int dimension)
{
    return dimension == 2 ? 3 : PATCH_TERMS;
}

static void write_reals(output *out, int count, const double *values)
{
    for (int i = 0; i < count; i++)
        output_format(out, " %.17g", values[i]);
}

static void write_patch(output *out, const map_patch *patch)
{
    output_format(out, "%d", patch->apex);
    for (int i = 0; i <= patch->dimension; i++) {
        write_reals(out, patch->dimension, patch->corners[i]);
        write_reals(out, patch->dimension, patch->shifts[i]);
        output_format(out, " %d %.17g", patch->shapes[i], patch->uncertainties[i]);
    }
    for (int term = 0; term < term_count(patch->dimension); term++)
        output_format(out, " %d", patch->terms[term] ? patch->terms[term]->number : -1);
    output_text(out, "\n");
}

/* Readers skip to the next "$End", so a name in a text must not bring one in. */
static void write_shape(output *out, shape_record record)
{
    output_format(out, "%d %.17g", (int)record.kind, record.uncertainty);
    write_reals(out, DGMESH_SHAPE_PARAMETERS, record.parameters);
    for (char *at = record.text; (at = strstr(at, "$End"));)
        *at = '?';
    output_format(out, " %s\n", record.text);
}

void gmsh_write_map(output *out, int dimension, const true_shape *map)
{
    output_format(out, "$" GMSH_MAP_SECTION "\n%d %d %d %d\n", dimension, map->shape_count,
                  map->polynomial_count, map->patch_count);
    for (int32_t i = 0; i < map->shape_count; i++)
        write_shape(out, map->shapes[i]);
    for (int32_t i = 0; i < map->polynomial_count; i++) {
        const map_polynomial *p = map->polynomials[i];
        output_format(out, "%d %d", p->variables, p->degree);
        for (int j = 0; j < polynomial_size(p->variables, p->degree); j++)
            write_reals(out, dimension, p->coefficients + 3 * j);
        output_text(out, "\n");
    }
    for (int32_t i = 0; i < map->patch_count; i++)
        write_patch(out, &map->patches[i]);
    output_text(out, "$End" GMSH_MAP_SECTION "\n");
}

static int parse_reals(input *in, const char *what, int count, double *values)
{
    for (int i = 0; i < count; i++) {
        TRY(input_real(in, what, &values[i]));
        if (fabs(values[i]) > MAX_COORDINATE)
            return INPUT_FAIL(in, STATUS_LIMIT, "expected %s of at most %g in size", what, MAX_COORDINATE);
    }
    return STATUS_OK;
}

static int parse_uncertainty(input *in, double *value)
{
    TRY(parse_reals(in, "an uncertainty", 1, value));
    return *value >= 0 ? STATUS_OK : INPUT_FAIL(in, STATUS_FORMAT, "the uncertainty %g is negative", *value);
}

static int parse_shape(input *in, shape_record *record)
{
    int64_t kind;
    TRY(input_integer(in, "a kind of shape", DGMESH_SHAPE_CIRCLE, DGMESH_SHAPE_UNKNOWN, &kind));
    *record = (shape_record){.kind = (dgmesh_shape_kind)kind};
    TRY(parse_uncertainty(in, &record->uncertainty));
    TRY(parse_reals(in, "a parameter", DGMESH_SHAPE_PARAMETERS, record->parameters));
    const span text = input_line(in);
    for (int64_t i = 0; i < text.length && i < SHAPE_TEXT_CAPACITY - 1; i++)
        record->text[i] = (char)((unsigned char)text.text[i] < ' ' ? '?' : text.text[i]);
    return STATUS_OK;
}

static int parse_polynomial(input *in, int dimension, map_polynomial **polynomial)
{
    int64_t variables, degree;
    TRY(input_integer(in, "the number of variables", 1, dimension - 1, &variables));
    TRY(input_integer(in, "a degree", 0, MAX_DEGREE, &degree));
    TRY(polynomial_create(polynomial, (int)variables, (int)degree));
    for (int j = 0; j < polynomial_size((int)variables, (int)degree); j++)
        TRY(parse_reals(in, "a coefficient", dimension, (*polynomial)->coefficients + 3 * j));
    return input_end_line(in);
}

static int parse_terms(input *in, const true_shape *map, map_patch *patch)
{
    for (int term = 0; term < term_count(patch->dimension); term++) {
        const int *corners = TERM_CORNERS[term];
        const bool has_apex =
            patch->apex != NO_APEX &&
            (corners[0] == patch->apex || corners[1] == patch->apex || corners[2] == patch->apex);
        int64_t number;
        TRY(input_integer(in, "the number of a polynomial", -1, map->polynomial_count - 1, &number));
        patch->terms[term] = number < 0 ? NULL : map->polynomials[number];
        if (number >= 0 && (has_apex || patch->terms[term]->variables != (term < PATCH_EDGES ? 1 : 2)))
            return INPUT_FAIL(in, STATUS_FORMAT, "polynomial %d does not suit its edge or face", (int)number);
    }
    return input_end_line(in);
}

static int parse_patch(input *in, int dimension, const true_shape *map, map_patch *patch)
{
    map_patch read = {0};
    int64_t apex, shapes[MAX_CORNERS];
    TRY(input_integer(in, "the apex", NO_APEX, dimension == 3 ? 3 : NO_APEX, &apex));
    for (int i = 0; i <= dimension; i++) {
        TRY(parse_reals(in, "a coordinate", dimension, read.corners[i]));
        TRY(parse_reals(in, "a shift", dimension, read.shifts[i]));
        TRY(input_integer(in, "the number of a shape", NO_SHAPE, map->shape_count - 1, &shapes[i]));
        TRY(parse_uncertainty(in, &read.uncertainties[i]));
    }
    const double *const corners[] = {read.corners[0], read.corners[1], read.corners[2], read.corners[3]};
    if (simplex_orientation(dimension, corners) == 0)
        return INPUT_FAIL(in, STATUS_FORMAT, "the curved cell is degenerate");
    patch_initialize(patch, dimension, corners);
    patch->apex = (int)apex;
    memcpy(patch->shifts, read.shifts, sizeof read.shifts);
    memcpy(patch->uncertainties, read.uncertainties, sizeof read.uncertainties);
    for (int i = 0; i <= dimension; i++)
        patch->shapes[i] = (int32_t)shapes[i];
    return parse_terms(in, map, patch);
}

static int parse_count(input *in, const char *what, const char *items, int least, int line_size,
                       int32_t *count)
{
    int64_t value;
    TRY(input_integer(in, what, least, INT32_MAX, &value));
    TRY(input_require_room(in, items, value, line_size));
    *count = (int32_t)value;
    return STATUS_OK;
}

int gmsh_parse_map(gmsh_file *file)
{
    input *in = &file->in;
    int64_t dimension;
    int32_t shapes, polynomials, patches;
    if (file->map)
        return INPUT_FAIL(in, STATUS_FORMAT, "the file has a second section $" GMSH_MAP_SECTION);
    file->map_place = in->at;
    TRY(input_integer(in, "the dimension", 2, 3, &dimension));
    TRY(parse_count(in, "the number of shapes", "shapes", 0, 20, &shapes));
    TRY(parse_count(in, "the number of polynomials", "polynomials", 0, 8, &polynomials));
    TRY(parse_count(in, "the number of curved cells", "curved cells", 1, 44, &patches));
    TRY(input_end_line(in));
    TRY(ALLOCATE(file->map, 1));
    true_shape *map = file->map;
    TRY(ALLOCATE(map->shapes, shapes));
    TRY(ALLOCATE(map->polynomials, polynomials));
    TRY(ALLOCATE(map->patches, patches));
    while (map->shape_count < shapes)
        TRY(parse_shape(in, &map->shapes[map->shape_count++]));
    for (int32_t i = 0; i < polynomials; i++) {
        TRY(parse_polynomial(in, (int)dimension, &map->polynomials[map->polynomial_count++]));
        map->polynomials[i]->number = i;
    }
    while (map->patch_count < patches)
        TRY(parse_patch(in, (int)dimension, map, &map->patches[map->patch_count++]));
    return STATUS_OK;
}
