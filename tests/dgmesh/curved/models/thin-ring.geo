// gmsh -2 thin-ring.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Disk(2) = {0, 0, 0, 0.98};
Rotate{{0, 0, 1}, {0, 0, 0}, 0.1}{ Surface{2}; }
BooleanDifference{ Surface{1}; Delete; }{ Surface{2}; Delete; }
Physical Surface(1) = Surface{:};
Mesh.MeshSizeFactor = 3;
