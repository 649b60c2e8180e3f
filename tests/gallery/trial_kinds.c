/* The table of the kinds of trial.h. */
#include "gallery/trial.h"

const trial_kind TRIAL_KINDS[] = {
    {"electrode", "in shear or plug flow, Péclet number 1e4 to 1e10", trial_electrode, 3},
    {"junction", "flux through electrodes that end on a side", trial_junction, 1},
    {"checkerboard", "regular and random blocks, contrast up to 1e8", trial_checkerboard, 1},
    {"escape", "against a drift, from a well, through a window", trial_escape, 1},
    {"anisotropy", "ratio 1e2 to 1e9, closed or oblique field lines", trial_anisotropy, 1},
    {"boundary-line", "u = x^a, from the source or from K", trial_boundary_line, 1},
    {"strip", "up to 1000 times as long as thick", trial_strips, 1},
    {"narrow", "sources, films and weights, down to 1e-4 of the domain", trial_narrow, 1},
    {"layer", "of reaction or outflow, down to 1e-4 of the domain", trial_layer, 1},
    {"curved", "inclusions, eccentric cables, leaky discs", trial_curved, 1},
    {"contrast", "1e6 to 1e22, in series", trial_contrast, 1},
    {"upstream", "a part of the goal diffuses against a flow", trial_upstream, 1},
    {"pinhole", "wires, windows, heaters and probes, down to 1e-5 of the domain", trial_pinhole, 1},
    {"edge", "weights and data that jump in a face, or have a root's edge", trial_edge, 1},
    {"point", "values and derivatives in cells, on faces and at vertices", trial_at_point, 1},
    {"well", "point sources, also in a flow and near a point goal", trial_well, 1},
    {"sheet", "conditions, resistances and goals on interior faces", trial_sheet, 1},
    {"conductor", "floating cores and plates", trial_conductor, 1},
    {"periodic", "channels, tori and sectors", trial_periodic_sides, 1},
    {"mean", "pure Neumann problems", trial_given_mean, 1},
    {"axis", "pellets, disc electrodes, thin pipes, sources on the axis", trial_axisymmetric, 1},
    {"several", "three or four goals with relative tolerances", trial_several, 1},
};
