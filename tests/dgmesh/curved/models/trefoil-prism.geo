// gmsh -3 trefoil-prism.geo
SetFactory("OpenCASCADE");
For i In {1:200}
  r = 1 + Cos(3 * Pi * i / 100) / 8;
  Point(i) = {r * Cos(Pi * i / 100), r * Sin(Pi * i / 100), 0, 0.18};
EndFor
Spline(1) = {1:200, 1};
Curve Loop(1) = {1};
Plane Surface(1) = {1};
Extrude{0, 0, 0.5}{ Surface{1}; }
Physical Volume(1) = Volume{:};
