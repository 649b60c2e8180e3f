/* The kinds of trial.h. */
#include "gallery/trial.h"

#include <math.h>
#include <stdio.h>

/* For a goal that is the work of the load, divided by `load_per_goal`. */
static void set_compliance(trial *t, double load_per_goal)
{
    t->load_per_goal = load_per_goal;
    t->energy = load_per_goal * t->known.goal;
}

/* ---- Electrodes in a flow */

/*
 * The flux over k g is a function of the Peclet number. In shear flow it is Leveque's term with Newman's two
 * corrections for the edges; in plug flow it is that of a half space, with or without a surface resistance.
 * By the balance, the same leaves with the flow. Or else the flux is given, and the goal is the wall's mean
 * value.
 */
static void electrode(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 4, (const char *[]){"shear", "plug", "kinetic", "heated"});
    const double peclet = trial_between(t, 1e4, 1e10), l = s.length;
    const double before = l * trial_between(t, 0.2, 1), after = l * trial_between(t, 0.2, 1);
    trial_rectangle(t, (mesh_lines){4, {-before, 0, l, l + after}},
                    (mesh_lines){2, {0, l * trial_between(t, 0.3, 1)}});
    trial_tag(t, DGMESH_BOUNDARY, "electrode", 0, l, 0, 0);
    trial_let(t, "speed", peclet * s.k / l);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_VELOCITY, NULL, variant == 0 ? "speed*y/L, 0" : "speed, 0");
    if (variant == 3) {
        trial_set(t, DGMESH_DIRICHLET, "left", "0");
        trial_set(t, DGMESH_NEUMANN, "electrode", "k*g/L");
        trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "electrode", 4 * s.g / (3 * sqrt(M_PI * peclet)));
        t->known.uncertainty = t->known.goal * log(peclet) / peclet;
        return;
    }

    double flux = 2 * sqrt(peclet / M_PI), doubt = 1 / sqrt(peclet);
    if (variant == 0) {
        flux =
            cbrt(3 * peclet) / (2 * tgamma(4.0 / 3)) + 0.7058 / pow(peclet, 1.0 / 6) - 0.1984 / cbrt(peclet);
        /* Converged runs from 1e3 to 1e7 agree on a second coefficient of 0.738, so it is not relied on. */
        doubt = 0.05 / pow(peclet, 1.0 / 6);
    }
    const bool is_outflow = trial_one_in(t, 3);
    trial_set(t, DGMESH_DIRICHLET, "left", is_outflow ? "0" : "g");
    if (variant == 2) {
        const double b = trial_between(t, 0.1, 20);
        flux = sqrt(peclet) * (exp(b * b) * erfc(b) - 1 + 2 * b / sqrt(M_PI)) / b;
        doubt *= (1 + b * b) * log(peclet);
        trial_let(t, "alpha", b * sqrt(peclet) * s.k / l);
        trial_set(t, DGMESH_ROBIN, "electrode", "alpha");
        trial_set(t, DGMESH_NEUMANN, "electrode", is_outflow ? "alpha*g" : "0");
    } else {
        trial_set(t, DGMESH_DIRICHLET, "electrode", is_outflow ? "g" : "0");
    }
    const double unit = s.k * s.g * t->depth;
    t->known.uncertainty = unit * doubt;
    trial_goal(t, is_outflow ? DGMESH_GOAL_OUTFLOW : DGMESH_GOAL_FLUX, is_outflow ? "right" : "electrode",
               unit * flux);
}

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

static void junction(trial *t)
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

static void checkerboard(trial *t)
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

/* ---- Slow escape */

/* Against a uniform drift, from a wall to an exit: -k u'' + c u' = q. */
static void escape_upstream(trial *t, trial_scales s)
{
    const double p = trial_let(t, "p", trial_between(t, 2, 20));
    trial_square(t);
    trial_set(t, DGMESH_VELOCITY, NULL, "p*k/L, 0");
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, "right", "0");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * ((exp(p) * (p - 1) + 1) / (p * p * p) - 0.5 / p));
}

/* From a parabolic well whose rim is p above its centre. */
static void escape_well(trial *t, trial_scales s)
{
    const double p = trial_let(t, "p", trial_between(t, 2, 18));
    trial_round(t,
                (round_body){2, random_integer(&t->stream, 6, 14), .inner = s.length / 2, .outer = s.length});
    trial_set(t, DGMESH_VELOCITY, NULL, "2*p*k*x/L^2, 2*p*k*y/L^2");
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, NULL, "0");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (expm1(p) / p - 1) / (4 * p));
}

/* Through a window in the floor of a channel, whose constriction resistance comes from a conformal map. */
static void channel_with_window(trial *t, trial_scales s, double share)
{
    const double l = s.length, height = 4;
    trial_rectangle(t, (mesh_lines){3, {0, share * l, l}}, (mesh_lines){3, {0, share * l, height * l}});
    trial_tag(t, DGMESH_BOUNDARY, "window", 0, share * l, 0, 0);
    trial_set(t, DGMESH_DIRICHLET, "window", "0");
    trial_set(t, DGMESH_NEUMANN, "top", "k*g/L");
    trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "top", s.g * (height - 2 / M_PI * log(sin(M_PI * share / 2))));
    t->known.uncertainty = s.g * 10 * exp(-2 * M_PI * height);
    set_compliance(t, s.k * s.g * t->depth);
}

static void escape_window(trial *t, trial_scales s)
{
    channel_with_window(t, s, trial_between(t, 3e-3, 0.5));
}

static void escape(trial *t)
{
    static void (*const variants[])(trial *, trial_scales) = {escape_upstream, escape_well, escape_window};
    const trial_scales s = trial_draw_scales(t);
    variants[trial_choose(t, 3, (const char *[]){"upstream", "well", "window"})](t, s);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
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

static void anisotropy(trial *t)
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
        set_compliance(t, s.q * M_PI * l * l);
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

/* ---- Singularities along a boundary line */

/* u = g (x / L)^a, from a source that is infinite at x = 0 or from a diffusion that vanishes there. */
static void boundary_line(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"source", "source-walls", "degenerate"});
    const double a = trial_let(t, "a", random_real(&t->stream, 0.55, variant == 2 ? 0.95 : 1.6));
    trial_square(t);
    for (int side = 0; side < (variant == 0 ? 4 : 2); side++)
        trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side],
                  "g*abs(x/L)^a");
    if (variant == 2) {
        trial_set(t, DGMESH_DIFFUSION, NULL, "k*abs(x/L)^(1 - a)");
        trial_goal(t, DGMESH_GOAL_FLUX, "right", -a * s.k * s.g * t->depth);
        return;
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_SOURCE, NULL, "q*a*(1 - a)*(x/L)^(a - 2)");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g / (1 + a));
}

/* ---- Thin strips */

/* Half of a strip of thickness 2 L: u = g cos(m y / L) cosh(m (n - x / L)) / cosh(m n) in the first two. */
static void strip(trial *t)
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
        set_compliance(t, s.q * n * l * l * t->depth);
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

/* ---- Narrow data */

/* Features of width w L about x = c L, between two walls. The share 1 - c of a source leaves by the left. */
static void narrow(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 5, (const char *[]){"spot", "heater", "absorption", "film", "probe"});
    const double w = trial_let(t, "w", trial_between(t, 1e-4, 2e-2));
    const double c = trial_let(t, "c", random_real(&t->stream, 0.2, 0.8)), unit = s.k * s.g * t->depth;
    trial_let(t, "d", random_real(&t->stream, 0.2, 0.8));
    const double film = trial_let(t, "film", w * trial_between(t, 0.1, 10));
    trial_square(t);
    trial_set(t, DGMESH_DIFFUSION, NULL, variant == 3 ? "abs(x/L - c) < w/2 ? k*film : k" : "k");
    trial_set(t, DGMESH_DIRICHLET, "left", "0");
    trial_set(t, DGMESH_DIRICHLET, "right", variant == 3 ? "g" : "0");
    trial_set(t, DGMESH_SOURCE, NULL,
              (const char *[]){"q*exp(-((x/L - c)^2 + (y/L - d)^2)/w^2)/(pi*w^2)",
                               "abs(x/L - c) < w/2 ? q/w : 0", "q*exp(-x/(w*L))/w", "0", "q"}[variant]);
    if (variant == 4) {
        trial_set(t, DGMESH_GOAL_WEIGHT, NULL, "exp(-((x/L - c)^2 + (y/L - d)^2)/w^2)/(pi*w^2)");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (c * (1 - c) - w * w / 2) / 2);
    } else {
        const double shares[] = {1 - c, 1 - c, 1 - w, 1 / (1 - w + w / film)};
        trial_goal(t, DGMESH_GOAL_FLUX, "left", unit * shares[variant]);
    }
    if (variant == 3)
        t->energy = s.g * t->known.goal;
}

/* ---- Boundary layers */

static void layer(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 3, (const char *[]){"reaction", "outflow", "decay"});
    const double p = trial_let(t, "p", trial_between(t, 10, 1e4)), unit = s.k * s.g * t->depth;
    trial_square(t);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIRICHLET, "left", "g");
    if (variant == 0) {
        trial_set(t, DGMESH_REACTION, NULL, "k*(p/L)^2");
        t->energy = s.g * unit * p * tanh(p);
        if (trial_one_in(t, 2))
            trial_goal(t, DGMESH_GOAL_FLUX, "left", -unit * p * tanh(p));
        else
            trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * tanh(p) / p);
        return;
    }
    trial_set(t, DGMESH_VELOCITY, NULL, "p*k/L, 0");
    if (variant == 1) {
        trial_set(t, DGMESH_DIRICHLET, "right", "0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (-1 / expm1(-p) - 1 / p));
        return;
    }
    const double m = trial_let(t, "m", trial_between(t, 1, 15)); /* u = g exp(-m x / L) */
    trial_set(t, DGMESH_REACTION, NULL, "k*m*(m + p)/L^2");
    trial_set(t, DGMESH_ROBIN, "right", "k*m/L");
    trial_goal(t, DGMESH_GOAL_OUTFLOW, "right", unit * p * exp(-m));
}

/* ---- Curved shapes */

/* In a uniform field, u = slope x inside a round inclusion of radius r L. */
static void inclusion(trial *t, trial_scales s, int sides)
{
    const int d = t->dimension;
    const double r = random_real(&t->stream, 0.3, 0.7),
                 ratio = trial_let(t, "ratio", trial_between(t, 1e-8, 1e8));
    trial_round(t, (round_body){d, sides, .inner = r * s.length, .outer = s.length});
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIFFUSION, "core", "k*ratio");
    trial_set(t, DGMESH_DIRICHLET, "outer", "g*x/L");
    trial_set(t, DGMESH_GOAL_WEIGHT, NULL, "x/L");
    const double slope = d / (d - 1 + ratio + (1 - ratio) * pow(r, d));
    trial_goal(t, DGMESH_GOAL_MEAN, "core", s.g * slope * r * r / (d + 2));
}

static void cable_round(trial *t, trial_scales s, int sides, double r)
{
    const double offset = random_real(&t->stream, 0, 0.6) * (1 - r);
    trial_round(t, (round_body){2, sides, r * s.length, s.length, 1, .centres = {offset * s.length}});
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_DIRICHLET, "inner", "0");
    trial_set(t, DGMESH_DIRICHLET, "outer", "g");
    trial_goal(t, DGMESH_GOAL_FLUX, "inner",
               2 * M_PI * s.k * s.g / acosh((1 + r * r - offset * offset) / (2 * r)));
    t->energy = s.g * t->known.goal;
}

static void eccentric_cable(trial *t, trial_scales s, int sides)
{
    cable_round(t, s, sides, trial_between(t, 0.02, 0.5));
}

/* The mean time to leave a disc by an arc (Caginalp and Chen). The arc takes one side of the polygon. */
static void leaky_disc(trial *t, trial_scales s, int sides)
{
    const double l = s.length, angle = 2 * M_PI / sides;
    trial_round(t, (round_body){2, sides, .inner = 0.6 * l, .outer = l});
    const double x = l * (1 + cos(angle)) / 2, y = l * sin(angle) / 2, reach = l * angle / 4;
    trial_tag(t, DGMESH_BOUNDARY, "arc", x - reach, x + reach, y - reach, y + reach);
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, "arc", "0");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (0.125 - log(sin(angle / 4))));
    set_compliance(t, s.q * M_PI * l * l);
}

static void curved(trial *t)
{
    static void (*const variants[])(trial *, trial_scales, int) = {inclusion, eccentric_cable, leaky_disc};
    const trial_scales s = trial_draw_scales(t);
    const int sides = random_integer(&t->stream, 8, 20);
    variants[trial_choose(t, 3, (const char *[]){"inclusion", "cable", "leaky-disc"})](t, s, sides);
}

/* ---- Contrast up to and beyond double precision */

/* A plate between two sheets, in series. */
static void contrast(trial *t)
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

/* ---- What diffuses against a flow */

/* The goal is that of a uniform u, but for a part that has decayed exponentially on its way upstream. */
static void upstream(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 2, (const char *[]){"outlet", "source"});
    const double l = s.length, p = trial_let(t, "p", (variant + 1) * random_real(&t->stream, 6, 24));
    const double a = random_real(&t->stream, 0.1, 0.3), c = random_real(&t->stream, 0.7, 0.9);
    if (variant == 0) {
        trial_square(t);
        trial_set(t, DGMESH_DIRICHLET, "right", "0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (-1 / expm1(-p) - 1 / p));
    } else {
        trial_rectangle(t, (mesh_lines){4, {0, a * l, c * l, l}}, (mesh_lines){2, {0, l}});
        trial_tag(t, DGMESH_REGION, "sensor", 0, a * l, 0, l);
        trial_tag(t, DGMESH_REGION, "heater", c * l, l, 0, l);
        trial_set(t, DGMESH_SOURCE, "heater", "q*p^2");
        trial_goal(t, DGMESH_GOAL_MEAN, "sensor",
                   s.g * (1 + (expm1(p * a) / (p * a) - 1) * (exp(-p * c) - exp(-p))));
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
    trial_set(t, DGMESH_VELOCITY, NULL, "p*k/L, 0");
    trial_set(t, DGMESH_DIRICHLET, "left", "g");
}

/* ---- Pinholes, with cells round them that are far longer than they are wide */

/* The mean of u = g exp(a x / L) cos(a y / L) on a small square, whose sides go on through the whole mesh. */
static void small_probe(trial *t, trial_scales s, double r)
{
    const double l = s.length, a = trial_let(t, "a", trial_between(t, 1, 8));
    const double x = random_real(&t->stream, 0.3, 0.7);
    trial_rectangle(t, (mesh_lines){4, {0, (x - r) * l, (x + r) * l, l}},
                    (mesh_lines){4, {-l / 2, -r * l, r * l, l / 2}});
    trial_tag(t, DGMESH_REGION, "probe", (x - r) * l, (x + r) * l, -r * l, r * l);
    for (int side = 0; side < 4; side++)
        trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side],
                  "g*exp(a*x/L)*cos(a*y/L)");
    trial_goal(t, DGMESH_GOAL_MEAN, "probe", s.g * exp(a * x) * sinh(a * r) * sin(a * r) / (a * r * a * r));
}

static void pinhole(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant =
        trial_choose(t, 5, (const char *[]){"wire", "window", "heated-hole", "heated-core", "probe"});
    const int d = t->dimension, sides = random_integer(&t->stream, 7, 20);
    const double r = trial_let(t, "r", trial_between(t, 1e-4, 3e-2)), l = s.length;
    if (variant == 0) {
        cable_round(t, s, sides, r);
        return;
    }
    if (variant == 1) {
        channel_with_window(t, s, r / 10);
    } else if (variant == 4) {
        small_probe(t, s, r);
    } else {
        const double surface = d == 2 ? 2 * M_PI * r * l : 4 * M_PI * r * l * r * l;
        const double at_rim = d == 2 ? -log(r) : 1 - r;
        trial_round(t, (round_body){d, sides, r * l, l, .is_hollow = variant == 2});
        trial_set(t, DGMESH_DIRICHLET, "outer", "0");
        if (variant == 2) {
            trial_set(t, DGMESH_NEUMANN, "inner", "k*g/(r*L)");
            trial_goal(t, DGMESH_GOAL_BOUNDARY_MEAN, "inner", s.g * at_rim);
        } else {
            trial_set_value(t, DGMESH_SOURCE, "core", d * s.q / (r * r));
            trial_goal(t, DGMESH_GOAL_MEAN, "core", s.g * (at_rim + 1.0 / (d + 2)));
        }
        set_compliance(t, s.k * s.g * surface / (r * l));
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
}

/* ---- Weights and data with an edge that the mesh does not follow */

static void set_either_way(trial *t, dgmesh_term term, const char *where, const char *formula)
{
    (trial_one_in(t, 2) ? trial_set_callback : trial_set)(t, term, where, formula);
}

/* Torsion of a disc, with a weight that falls to zero at the rim like a power of the distance. */
static void rim_weight(trial *t, trial_scales s)
{
    const double a = trial_let(t, "a", trial_one_in(t, 2) ? 0.5 : random_real(&t->stream, 0.1, 1.5));
    const double rim = trial_let(t, "rim", trial_one_in(t, 2));
    const double inner = trial_one_in(t, 2) ? s.length / 2 : 0;
    trial_round(t, (round_body){2, random_integer(&t->stream, 7, 14), inner, .outer = s.length});
    trial_set(t, DGMESH_SOURCE, NULL, "q");
    trial_set(t, DGMESH_DIRICHLET, "outer", "rim*g");
    set_either_way(t, DGMESH_GOAL_WEIGHT, NULL, "max(0, 1 - (x^2 + y^2)/L^2)^a");
    trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * (rim / (1 + a) + 1 / (4 * (2 + a))));
}

/* The flux through a part of a side, of u = g exp(a x / L) cos(a y / L) or of u = g x / L. */
static void flux_weight(trial *t, trial_scales s, double c)
{
    const bool is_linear = trial_one_in(t, 3);
    const double a = trial_let(t, "a", trial_between(t, 0.5, 2.5));
    trial_square(t);
    for (int side = 0; side < 4; side++)
        trial_set(t, DGMESH_DIRICHLET, (const char *[]){"left", "right", "bottom", "top"}[side],
                  is_linear ? "g*x/L" : "g*exp(a*x/L)*cos(a*y/L)");
    set_either_way(t, DGMESH_GOAL_WEIGHT, NULL, "y/L < c");
    trial_goal(t, DGMESH_GOAL_FLUX, "left", s.k * s.g * t->depth * (is_linear ? c : sin(a * c)));
}

static void edge(trial *t)
{
    const trial_scales s = trial_draw_scales(t);
    const int variant = trial_choose(t, 4, (const char *[]){"rim-weight", "flux-weight", "inflow", "source"});
    const double c = trial_let(t, "c", random_real(&t->stream, 0.2, 0.8));
    if (variant == 0) {
        rim_weight(t, s);
    } else if (variant == 1) {
        flux_weight(t, s, c);
    } else { /* the mean over y depends only on the total that enters */
        trial_square(t);
        trial_set(t, DGMESH_DIRICHLET, "left", "0");
        if (variant == 2)
            set_either_way(t, DGMESH_NEUMANN, "right", "y/L < c ? k*g/L : 0");
        else
            set_either_way(t, DGMESH_SOURCE, NULL, "y/L < c ? q : 0");
        trial_goal(t, DGMESH_GOAL_MEAN, NULL, s.g * c / variant);
    }
    trial_set(t, DGMESH_DIFFUSION, NULL, "k");
}

const trial_kind TRIAL_KINDS[] = {
    {"electrode", "in shear or plug flow, Péclet number 1e4 to 1e10", electrode, 3},
    {"junction", "flux through electrodes that end on a side", junction, 1},
    {"checkerboard", "regular and random blocks, contrast up to 1e8", checkerboard, 1},
    {"escape", "against a drift, from a well, through a window", escape, 1},
    {"anisotropy", "ratio 1e2 to 1e9, closed or oblique field lines", anisotropy, 1},
    {"boundary-line", "u = x^a, from the source or from K", boundary_line, 1},
    {"strip", "up to 1000 times as long as thick", strip, 1},
    {"narrow", "sources, films and weights, down to 1e-4 of the domain", narrow, 1},
    {"layer", "of reaction or outflow, down to 1e-4 of the domain", layer, 1},
    {"curved", "inclusions, eccentric cables, leaky discs", curved, 1},
    {"contrast", "1e6 to 1e22, in series", contrast, 1},
    {"upstream", "a part of the goal diffuses against a flow", upstream, 1},
    {"pinhole", "wires, windows, heaters and probes, down to 1e-5 of the domain", pinhole, 1},
    {"edge", "weights and data that jump in a face, or have a root's edge", edge, 1},
    {"point", "values and derivatives in cells, on faces and at vertices", trial_at_point, 1},
    {"well", "point sources, also in a flow and near a point goal", trial_well, 1},
    {"sheet", "conditions, resistances and goals on interior faces", trial_sheet, 1},
    {"conductor", "floating cores and plates", trial_conductor, 1},
    {"periodic", "channels, tori and sectors", trial_periodic_sides, 1},
    {"mean", "pure Neumann problems", trial_given_mean, 1},
    {"axis", "pellets, disc electrodes, thin pipes, sources on the axis", trial_axisymmetric, 1},
    {"several", "three or four goals with relative tolerances", trial_several, 1},
};
