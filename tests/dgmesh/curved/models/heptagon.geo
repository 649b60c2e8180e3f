// gmsh -2 heptagon.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Physical Curve("rim") = {1};
Physical Surface(1) = Surface{:};
Mesh.MeshSizeMin = 100;
Mesh.MeshSizeExtendFromBoundary = 0;
