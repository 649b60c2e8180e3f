// gmsh -2 trefoil-order3.geo
SetFactory("OpenCASCADE");
For i In {1:200}
  r = 1 + Cos(3 * Pi * i / 100) / 8;
  Point(i) = {r * Cos(Pi * i / 100), r * Sin(Pi * i / 100), 0, 0.3};
EndFor
Spline(1) = {1:200, 1};
Curve Loop(1) = {1};
Plane Surface(1) = {1};
Physical Surface(1) = Surface{:};
Mesh.ElementOrder = 3;
