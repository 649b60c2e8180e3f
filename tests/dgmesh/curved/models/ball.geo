// gmsh -3 ball.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 1};
Physical Surface("skin") = {1};
Physical Volume(1) = Volume{:};
Mesh.MeshSizeFactor = 3;
