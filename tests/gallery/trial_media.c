/* Trials of contrast, anisotropy and thin shapes. */
#include "gallery/trial.h"

#include <math.h>
#include <stdio.h>

/* ---- Self-dual squares */

/*
 * If a quarter turn takes the two electrodes to the insulated parts of the boundary and K to k^2 / K, the
 * conductance is k (Keller, Dykhne). The electrodes end at `share` of each side, and the square has n by n
 * blocks. Stretching x by `stretch` gives an anisotropic K with the same conductance.
 */
static void mesh_self_dual(trial *t, int n, double share, double stretch)
{
    const double l = t->length, w = l * stretch, near = fmin(share, 1 - share);
    mesh_lines x = {4, {0, near, 1 - near, 1}};
    if (n > 1)
        for (x.count = 0; x.count <= n; x.count++)
            x.at[x.count] = (double)x.count / n;
    mesh_lines y = x;
    for (int i = 0; i < x.count; i++) {
        x.at[i] *= w;
        y.at[i] *= l;
    }
    trial_rectangle(t, x, y);
    trial_tag(t, DGMESH_BOUNDARY, "cathode", share * w, w, 0, share * l);
    trial_tag(t, DGMESH_BOUNDARY, "anode", 0, (1 - share) * w, (1 - share) * l, l);
}

static void drive_self_dual(trial *t, trial_scales s)
{
    trial_set(t, DGMESH_DIRICHLET, "anode", "g");
    trial_set(t, DGMESH_DIRICHLET, "cathode", "0");
    trial_goal(t, DGMESH_GOAL_FLUX, "cathode", s.k * s.g * t->depth);
    t->energy = s.g * t->known.goal;
}

void trial_junction(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"plain", "orthotropic", "graded"});
    const double stretch = trial_let(t, "stretch", variant == 1 ? trial_between(t, 1, 30) : 1);
    mesh_self_dual(t, 1, random_real(&t->stream, 0.05, 0.95), stretch);
    trial_let(t, "a", trial_between(t, 0.5, 6));
    if (variant == 1)
        trial_set_tensor(t, "k*stretch", "0", "k/stretch");
    else
        trial_set(t, DGMESH_DIFFUSION, NULL, variant == 0 ? "k" : "k*exp(a*cos(pi*x/L)*cos(pi*y/L))");
    drive_self_dual(t, s);
}

void trial_checkerboard(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"regular", "two-phase", "random"});
    const int n = variant == 0 && trial_one_in(t, 2) ? 2 : 4;
    mesh_self_dual(t, n, trial_one_in(t, 2) ? 1 : (double)random_integer(&t->stream, 1, n) / n, 1);
    const double root = sqrt(trial_between(t, 2, trial_one_in(t, 2) ? 1e2 : 1e8)), side = s.length / n;
    char names[16][16];
    for (int block = 0; block < n * n; block++) {
        const int i = block % n, j = block / n;
        snprintf(names[block], sizeof *names, "b%d", block);
        trial_tag(t, DGMESH_REGION, names[block], i * side, (i + 1) * side, j * side, (j + 1) * side);
    }
    for (int first = 0; first < n * n / 4; first++) {
        int i = first % (n / 2), j = first / (n / 2);
        double power = (variant == 0 ? (i + j) % 2 : trial_one_in(t, 2)) ? 1 : -1;
        if (variant == 2)
            power = random_real(&t->stream, -1, 1);
        for (int turn = 0; turn < 4; turn++) {
            trial_set_value(t, DGMESH_DIFFUSION, names[j * n + i],
                            s.k * pow(root, turn % 2 ? -power : power));
            const int turned = n - 1 - j;
            j = i;
            i = turned;
        }
    }
    drive_self_dual(t, s);
}

/* ---- Strong anisotropy */

/* K is k across the field (bx, by) and `ratio` times more along it. u is constant along it. */
static void set_field(trial *t, const char *bx, const char *by)
{
    char parts[3][256];
    for (int i = 0; i < 3; i++)
        snprintf(parts[i], sizeof *parts, "k*(%d + ratio*(%s)*(%s)/((%s)^2 + (%s)^2 + 1e-300))", i != 1,
                 i < 2 ? bx : by, i < 1 ? bx : by, bx, by);
    trial_set_tensor(t, parts[0], parts[1], parts[2]);
}

void trial_anisotropy(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"island", "rings", "oblique"});
    const double l = s.length;
    trial_let(t, "ratio", trial_between(t, 1e2, 1e9));
    if (variant == 0) { /* Sovinec and others: u = g sin(pi x / L) sin(pi y / L) */
        trial_square(t);
        set_field(t, "sin(pi*x/L)*cos(pi*y/L)", "-cos(pi*x/L)*sin(pi*y/L)");
        trial_set(t, DGMESH_SOURCE, NULL, "2*pi^2*q*sin(pi*x/L)*sin(pi*y/L)");
        for (int side = 0; side < 4; side++)
            trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side], "0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, 4 * s.g / (M_PI * M_PI));
    } else if (variant == 1) {
        trial_round(t, (round_body){2, random_integer(&t->stream, 6, 14), .inner = l / 2, .outer = l});
        set_field(t, "-y/L", "x/L");
        trial_set(t, DGMESH_SOURCE, NULL, "q");
        trial_set(t, DGMESH_DIRICHLET, NULL, "0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g / 8);
        trial_set_compliance(t, s.q * M_PI * l * l);
    } else { /* u = g exp((a x + b y) / L) */
        const double angle = random_real(&t->stream, 0.05, 1.5), rate = trial_between(t, 1, 8);
        const double a = trial_let(t, "a", rate * cos(angle)), b = trial_let(t, "b", -rate * sin(angle));
        trial_square(t);
        set_field(t, "-b", "a");
        trial_set(t, DGMESH_SOURCE, NULL, "-q*(a^2 + b^2)*exp((a*x + b*y)/L)");
        for (int side = 0; side < 4; side++)
            trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side],
                      "g*exp((a*x + b*y)/L)");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * expm1(a) / a * expm1(b) / b);
    }
}

/* ---- Thin strips */

/* Half of a strip of thickness 2 L: u = g cos(m y / L) cosh(m (n - x / L)) / cosh(m n) in the first two. */
void trial_strips(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"cold-sides", "fin", "heated"});
    const double n = variant == 0 ? trial_between(t, 3, 12) : trial_between(t, 10, 1000), l = s.length;
    trial_rectangle(t, (mesh_lines){2, {0, n * l}}, (mesh_lines){2, {0, l}});
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    if (variant == 2) { /* Saint-Venant's torsion series, whose sum is 31 zeta(5) / 32 for a long strip */
        trial_set(t, DGMESH_SOURCE, NULL, "q");
        trial_set(t, DGMESH_DIRICHLET, "top", "0");
        trial_set(t, DGMESH_DIRICHLET, "left", "0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (1 - 186 * 1.0369277551433699 / (pow(M_PI, 5) * n)) / 3);
        trial_set_compliance(t, s.q * n * l * l * t->depth);
        return;
    }
    const double m = trial_let(t, "m", variant == 0 ? M_PI / 2 : trial_between(t, 1, 14) / n);
    trial_set(t, DGMESH_DIRICHLET, "left", "g*cos(m*y/L)");
    trial_set(t, variant == 0 ? DGMESH_DIRICHLET : DGMESH_ROBIN, "top", variant == 0 ? "0" : "k*m*tan(m)/L");
    if (trial_one_in(t, 3))
        trial_goal(t, DGMESH_GOAL_FLUX, "left", -s.k * s.g * sin(m) * tanh(m * n) * t->depth);
    else
        trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "right", s.g * sin(m) / (m * cosh(m * n)));
}

/* ---- Contrast up to and beyond double precision */

/* A plate between two sheets, in series. */
void trial_contrast(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 2, (const char *[]){"potential", "current"});
    const double a = random_real(&t->stream, 0.1, 0.4), b = random_real(&t->stream, 0.6, 0.9), l = s.length;
    const double ratio = trial_let(t, "ratio", trial_between(t, 1e6, 1e22));
    trial_rectangle(t, (mesh_lines){4, {0, a * l, b * l, l}}, (mesh_lines){2, {0, l}});
    trial_tag(t, DGMESH_REGION, "plate", a * l, b * l, 0, l);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k*exp(x/L)");
    trial_set(t, DGMESH_DIFFUSION, "plate", "k*ratio");
    trial_set(t, DGMESH_DIRICHLET, "left", "0");
    trial_set(t, DGMESH_DIRICHLET, "right", "g");
    const double first = -expm1(-a), plate = (b - a) / ratio, total = first + plate + exp(-b) - exp(-1);
    const double current = s.k * s.g * t->depth / total;
    t->energy = s.g * current;
    if (variant == 0)
        trial_goal(t, DGMESH_GOAL_MEAN, "plate", s.g * (first + plate / 2) / total);
    else
        trial_goal(t, DGMESH_GOAL_FLUX, "left", current);
}
