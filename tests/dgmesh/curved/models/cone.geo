// gmsh -3 cone.geo
SetFactory("OpenCASCADE");
Cone(1) = {0, 0, 0, 0, 0, 2, 1, 0};
Physical Volume(1) = Volume{:};
Mesh.MeshSizeFactor = 3;
