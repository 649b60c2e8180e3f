// gmsh -3 filleted-rod.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};
Fillet{1}{1}{0.2}
Physical Volume(1) = Volume{:};
Mesh.MeshSizeFactor = 3;
