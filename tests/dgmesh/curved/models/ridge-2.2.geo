// gmsh -2 ridge-2.2.geo
Include "ridge.geo";
Mesh.MshFileVersion = 2.2;
