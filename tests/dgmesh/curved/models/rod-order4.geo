// gmsh -3 rod-order4.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 1, 2, 2, 0.7};
Physical Volume(1) = Volume{:};
Mesh.MeshSizeMin = 100;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 4;
Mesh.SecondOrderIncomplete = 1;
Mesh.MshFileVersion = 2.2;
Mesh.Binary = 1;
