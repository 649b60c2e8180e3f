// gmsh -2 notch.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Rectangle(2) = {0, 0.2, 0, 2, 2};
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Physical Surface(1) = Surface{:};
Mesh.MeshSizeFactor = 2;
