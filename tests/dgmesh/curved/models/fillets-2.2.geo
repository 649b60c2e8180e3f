// gmsh -2 fillets-2.2.geo
// A polygon with seven corners, rounded with the radius 0.1. Each fillet gets one edge.
angles[] = {0.1, 0.95, 1.9, 2.75, 3.7, 4.6, 5.5, 0.1 + 2 * Pi, 0.95 + 2 * Pi};
For i In {1:7}
  x = Cos(angles[i]);
  y = Sin(angles[i]);
  before = (angles[i - 1] + angles[i]) / 2;
  after = (angles[i] + angles[i + 1]) / 2;
  Point(3 * i) = {x, y, 0, 0.8};
  Point(3 * i + 1) = {x + 0.1 * Cos(before), y + 0.1 * Sin(before), 0, 0.8};
  Point(3 * i + 2) = {x + 0.1 * Cos(after), y + 0.1 * Sin(after), 0, 0.8};
  Circle(2 * i - 1) = {3 * i + 1, 3 * i, 3 * i + 2};
EndFor
For i In {1:7}
  Line(2 * i) = {3 * i + 2, 3 * (i % 7 + 1) + 1};
EndFor
Curve Loop(1) = {1:14};
Plane Surface(1) = {1};
Physical Surface(1) = {1};
Physical Curve(1) = {1:14};
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MshFileVersion = 2.2;
