// gmsh -3 bend.geo
SetFactory("OpenCASCADE");
Torus(1) = {0, 0, 0, 1, 0.3, Pi / 2};
Physical Volume(1) = Volume{:};
Mesh.MeshSizeFactor = 2;
