// gmsh -3 filleted-cube.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 2, 2, 2};
Fillet{1}{1:12}{0.3}
Physical Volume(1) = Volume{:};
Mesh.MeshSizeMin = 100;
Mesh.MeshSizeExtendFromBoundary = 0;
