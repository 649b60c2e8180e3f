// gmsh -2 ignition.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Physical Surface("pile") = {1};
Physical Curve("wall") = {1, 2, 3, 4};
Mesh.MeshSizeMin = 0.25;
Mesh.MeshSizeMax = 0.25;
