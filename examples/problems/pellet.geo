// An eighth of a ball of 2 mm radius, in metres: gmsh -3 pellet.geo
SetFactory("OpenCASCADE");
r = 2e-3;
Sphere(1) = {0, 0, 0, r, 0, Pi/2, Pi/2};
Physical Volume("catalyst") = {1};
Physical Surface("surface") = {1};
Physical Surface("symmetry") = {2, 3, 4};
MeshSize{:} = r/2;
