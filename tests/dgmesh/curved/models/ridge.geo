// gmsh -2 ridge.geo
// A roof with a short flat top. An arc in its place would pass the top of the entity's box.
Point(1) = {-2, 0, 0, 9};
Point(2) = {2, 0, 0, 9};
Point(3) = {0.2, 0.6, 0, 9};
Point(4) = {-0.2, 0.6, 0, 9};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
Physical Surface(1) = {1};
Physical Curve(1) = {1:4};
