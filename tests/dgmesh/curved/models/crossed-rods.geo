// gmsh -3 crossed-rods.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, -2, 0, 0, 4, 1};
Cylinder(2) = {-2, 0, 0, 4, 0, 0, 1};
BooleanUnion{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Physical Volume(1) = Volume{:};
Mesh.MeshSizeFactor = 2;
