// gmsh -3 bead.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Cylinder(2) = {0, 0, -2, 0, 0, 4, 0.6};
BooleanDifference{ Volume{1}; Delete; }{ Volume{2}; Delete; }
Physical Volume(1) = Volume{:};
Mesh.MeshSizeFactor = 3;
