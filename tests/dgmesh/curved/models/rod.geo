// gmsh -3 rod.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 1, 2, 2, 0.7};
Physical Volume(1) = Volume{:};
Mesh.MeshSizeMin = 100;
Mesh.MeshSizeExtendFromBoundary = 0;
