// gmsh -2 small-spline-2.2.geo
// A hole whose spline gets five nodes.
SetFactory("OpenCASCADE");
For i In {1:4}
  Point(i) = {(0.08 + 0.01 * i) * Cos(Pi * i / 2), (0.08 + 0.01 * i) * Sin(Pi * i / 2), 0};
EndFor
Spline(1) = {1:4, 1};
Curve Loop(1) = {1};
Plane Surface(1) = {1};
Rectangle(2) = {-0.3, -0.3, 0, 0.6, 0.6};
BooleanDifference{ Surface{2}; Delete; }{ Surface{1}; Delete; }
Physical Surface(1) = Surface{:};
Physical Curve(1) = Curve{:};
Mesh.MeshSizeMin = 0.14;
Mesh.MshFileVersion = 2.2;
