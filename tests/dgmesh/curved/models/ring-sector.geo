// gmsh -2 ring-sector.geo
// The inner arc gets one edge.
Point(1) = {0, 0, 0};
For i In {0:1}
  Point(2 + i) = {0.2 * Cos(0.2 + 0.6 * i), 0.2 * Sin(0.2 + 0.6 * i), 0, 0.3};
  Point(4 + i) = {Cos(0.2 + 0.6 * i), Sin(0.2 + 0.6 * i), 0, 0.3};
EndFor
Circle(1) = {3, 1, 2};
Line(2) = {2, 4};
Circle(3) = {4, 1, 5};
Line(4) = {5, 3};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Surface(1) = {1};
