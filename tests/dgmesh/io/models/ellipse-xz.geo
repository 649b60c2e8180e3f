// An ellipse with the semi-axes 2 and 1 about x = 1, z = 3, in the plane y = -4.
// gmsh -2 -order 3 ellipse-xz.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 2, 1};
Rotate {{1, 0, 0}, {0, 0, 0}, Pi/2} { Surface{1}; }
Translate {1, -4, 3} { Surface{1}; }
Physical Surface("plate") = {1};
Physical Curve("rim") = {1};
MeshSize{:} = 1;
Mesh.MeshSizeMin = 0.9;
