// gmsh -2 inclusion-2.2.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 4, 2, 0.2};
Disk(2) = {1, 1, 0, 0.5, 0.3};
BooleanFragments{ Surface{1, 2}; Delete; }{}
Physical Surface("core") = {2};
Physical Surface("plate") = {3};
Mesh.MeshSizeFactor = 2;
Mesh.MshFileVersion = 2.2;
