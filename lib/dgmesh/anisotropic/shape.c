/*
 * With w = x + i y, a homogeneous polynomial is the real part of the sum of c_k |w|^2k w^(n - 2k), for 2k <=
 * n. On a disc these terms are orthogonal, and by Zernike's polynomials the distance of term k to the lower
 * degrees is in proportion to 1 / binomial(n, k). The disc stands for the equilateral triangle in all its
 * rotations, among which a metric cannot choose.
 */
#include "dgmesh/anisotropic/shape.h"

#include <math.h>

enum {
    MAX_TERMS = MAX_BASIS_DEGREE / 2 + 1,
    HALVINGS = 5 /* of the search's step */
};

/* The modes are known to about this share of their size. That bounds the stretch which one level adds. */
static const double NOISE = 0.1;

static const double FIRST_STEP = 0.32;

/* The height of the cell in its own frame. */
static const double HEIGHT = 0.86602540378443865;

typedef struct {
    double re[MAX_TERMS], im[MAX_TERMS];
} homogeneous;

typedef struct {
    const shape_table *table;
    homogeneous parts[2]; /* of norm 1, or 0 */
    tensor diffusion;     /* times c */
    double velocity[2];   /* times c' */
    double reaction;
} error_model;

void shape_table_fill(shape_table *table, int degree)
{
    table->degree = degree;
    for (int j = 0; j < 2 * degree + 2; j++) {
        table->cosines[j] = cos(j * M_PI / (degree + 1));
        table->sines[j] = sin(j * M_PI / (degree + 1));
    }
    /* The basis is homogeneous in the barycentric coordinates, so a direction, whose coordinates sum to zero,
     * picks out the leading part. */
    for (int j = 0; j <= degree; j++) {
        const double up = table->sines[j] / HEIGHT, along = table->cosines[j] - up / 2;
        double values[MAX_BASIS_SIZE];
        basis_evaluate(2, degree, (double[]){-along - up, along, up}, values);
        for (int i = 0; i <= degree; i++)
            table->leading[j][i] = values[basis_size(2, degree - 1) + i];
    }
    double binomial = 1;
    for (int k = 0; 2 * k <= degree; k++) {
        table->weights[k] = (2 * k == degree ? 2 : 1) / (binomial * binomial);
        binomial *= (double)(degree - k) / (k + 1);
    }
}

/* Find the terms from the values in the table's directions, and return the squared norm. */
static double analyse(const shape_table *table, const double *values, homogeneous *part)
{
    const int n = table->degree;
    double square = 0;
    for (int k = 0; 2 * k <= n; k++) {
        double re = 0, im = 0;
        for (int j = 0, angle = 0; j <= n; j++) {
            re += values[j] * table->cosines[angle];
            im -= values[j] * table->sines[angle];
            angle += n - 2 * k;
            angle -= angle >= 2 * n + 2 ? 2 * n + 2 : 0;
        }
        const double scale = (2 * k == n ? 1.0 : 2.0) / (n + 1);
        part->re[k] = scale * re;
        part->im[k] = scale * im;
        square += table->weights[k] * scale * scale * (re * re + im * im);
    }
    return square;
}

static double evaluate(const homogeneous *part, int degree, double x, double y)
{
    const double square_re = x * x - y * y, square_im = 2 * x * y, modulus = x * x + y * y;
    double re = part->re[0], im = part->im[0], power = 1;
    for (int k = 1; 2 * k <= degree; k++) {
        power *= modulus;
        const double next = re * square_re - im * square_im + power * part->re[k];
        im = re * square_im + im * square_re + power * part->im[k];
        re = next;
    }
    return degree % 2 ? re * x - im * y : re;
}

static homogeneous unit_part(const shape_table *table, const double *modes)
{
    const int n = table->degree;
    double largest = 0, values[MAX_BASIS_DEGREE + 1] = {0};
    for (int i = 0; i <= n; i++)
        largest = fmax(largest, fabs(modes[i]));
    homogeneous part = {{0}, {0}};
    if (largest == 0)
        return part;
    for (int j = 0; j <= n; j++)
        for (int i = 0; i <= n; i++)
            values[j] += table->leading[j][i] * (modes[i] / largest);
    const double norm = sqrt(analyse(table, values, &part));
    for (int k = 0; 2 * k <= n; k++) {
        part.re[k] /= norm;
        part.im[k] /= norm;
    }
    return part;
}

/* Every symmetric S with determinant 1 is one of these. The negated parameters give its inverse. */
static tensor stretch_of(double axial, double diagonal)
{
    const double mean = sqrt(1 + axial * axial + diagonal * diagonal);
    return (tensor){mean + axial, diagonal, mean - axial};
}

static tensor squared(tensor s)
{
    return (tensor){s.xx * s.xx + s.xy * s.xy, s.xy * (s.xx + s.yy), s.yy * s.yy + s.xy * s.xy};
}

/* The operator's terms with two derivatives, one and none. */
static void weigh_operator(const error_model *model, double axial, double diagonal, double terms[3])
{
    const tensor metric = squared(stretch_of(-axial, -diagonal)), k = model->diffusion;
    terms[0] = fabs(k.xx * metric.xx + 2 * k.xy * metric.xy + k.yy * metric.yy);
    terms[1] = sqrt(tensor_square(metric, (double[]){0, 0}, model->velocity));
    terms[2] = model->reaction;
}

static double squared_error(const error_model *model, double axial, double diagonal)
{
    const shape_table *table = model->table;
    const tensor s = stretch_of(axial, diagonal);
    double terms[3], noise = NOISE * NOISE;
    weigh_operator(model, axial, diagonal, terms);
    for (int i = 0; i < table->degree; i++)
        noise *= 1 + 2 * (axial * axial + diagonal * diagonal);

    double product = (terms[0] + terms[1] + terms[2]) * (terms[0] + terms[1] + terms[2]);
    for (int side = 0; side < 2; side++) {
        double values[MAX_BASIS_DEGREE + 1];
        for (int j = 0; j <= table->degree; j++) {
            const double x = table->cosines[j], y = table->sines[j];
            values[j] =
                evaluate(&model->parts[side], table->degree, s.xx * x + s.xy * y, s.xy * x + s.yy * y);
        }
        homogeneous stretched;
        product *= analyse(table, values, &stretched) + noise;
    }
    return product;
}

/* The factors c and c' are the sizes of the stiffness and of the trace of a mode of degree n. */
static void set_operator(error_model *model, const double *couplings)
{
    const double n = model->table->degree + 1, c = n * n * n, c_prime = 2 * n;
    const double k11 = couplings[4], k12 = couplings[5], k22 = couplings[8];
    const tensor diffusion = {k11 + k12 + k22 / 4, HEIGHT * (k12 + k22 / 2), HEIGHT * HEIGHT * k22};
    const double velocity[] = {couplings[1] + couplings[2] / 2, HEIGHT * couplings[2]};
    const double total =
        c * (diffusion.xx + diffusion.yy) + c_prime * hypot(velocity[0], velocity[1]) + fabs(couplings[0]);
    if (!(total > 0)) {
        model->reaction = 1;
        return;
    }
    model->diffusion = tensor_scaled(diffusion, c / total);
    for (int k = 0; k < 2; k++)
        model->velocity[k] = velocity[k] * c_prime / total;
    model->reaction = fabs(couplings[0]) / total;
}

/* A compass search: move `best` by steps of this length for as long as the error falls below `least`. */
static double descend(const error_model *model, double step, double best[2], double least)
{
    for (int direction = 0, failures = 0; failures < 4;) {
        double trial[2] = {best[0], best[1]};
        trial[direction % 2] += direction % 4 < 2 ? step : -step;
        const double error = squared_error(model, trial[0], trial[1]);
        if (error < least) {
            least = error;
            best[0] = trial[0];
            best[1] = trial[1];
            failures = 0;
        } else {
            failures++;
            direction++;
        }
    }
    return least;
}

cell_shape best_shape(const shape_table *table, const double *couplings, const double *const modes[2])
{
    error_model model = {.table = table, .parts = {unit_part(table, modes[0]), unit_part(table, modes[1])}};
    set_operator(&model, couplings);
    const double present = squared_error(&model, 0, 0);
    double best[2] = {0, 0}, least = present;
    for (int halving = 0; halving < HALVINGS; halving++)
        least = descend(&model, ldexp(FIRST_STEP, -halving), best, least);
    double terms[3];
    weigh_operator(&model, best[0], best[1], terms);
    return (cell_shape){.stretch = squared(stretch_of(best[0], best[1])),
                        .gain = sqrt(least / present),
                        .order =
                            table->degree - (terms[0] + terms[1] / 2) / (terms[0] + terms[1] + terms[2])};
}

tensor metric_of_triangle(const double *const corners[3], tensor stretch)
{
    /* The columns of the map from the cell's frame. */
    double f[2][2];
    for (int k = 0; k < 2; k++) {
        f[0][k] = corners[1][k] - corners[0][k];
        f[1][k] = (corners[2][k] - corners[0][k] - f[0][k] / 2) / HEIGHT;
    }
    const double determinant = f[0][0] * f[1][1] - f[0][1] * f[1][0];
    const double x[] = {f[0][0] / determinant, f[1][0] / determinant},
                 y[] = {f[0][1] / determinant, f[1][1] / determinant}, origin[] = {0, 0};
    const double mixed =
        stretch.xx * x[0] * y[0] + stretch.xy * (x[0] * y[1] + x[1] * y[0]) + stretch.yy * x[1] * y[1];
    return (tensor){tensor_square(stretch, origin, y), -mixed, tensor_square(stretch, origin, x)};
}
