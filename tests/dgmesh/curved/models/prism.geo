// gmsh -3 prism.geo
For i In {1:12}
  Point(i) = {Cos(Pi * i / 6), Sin(Pi * i / 6), 0, 9};
EndFor
For i In {1:12}
  Line(i) = {i, i % 12 + 1};
EndFor
Curve Loop(1) = {1:12};
Plane Surface(1) = {1};
Extrude{0, 0, 1}{ Surface{1}; }
Physical Volume(1) = Volume{:};
Mesh.MeshSizeMin = 100;
Mesh.MeshSizeExtendFromBoundary = 0;
