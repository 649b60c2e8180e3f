// gmsh -2 dodecagon.geo
For i In {1:12}
  Point(i) = {Cos(Pi * i / 6), Sin(Pi * i / 6), 0, 9};
EndFor
For i In {1:12}
  Line(i) = {i, i % 12 + 1};
EndFor
Curve Loop(1) = {1:12};
Plane Surface(1) = {1};
Physical Surface(1) = Surface{:};
Mesh.MeshSizeMin = 100;
Mesh.MeshSizeExtendFromBoundary = 0;
