// gmsh -2 narrow-gap.geo
// An eccentric ring with a gap of 1e-4.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Disk(2) = {0.4999 * Cos(1.2), 0.4999 * Sin(1.2), 0, 0.5};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Physical Surface(1) = Surface{:};
