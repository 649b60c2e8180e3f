// The gas between a ball of 1 mm radius and a sphere of 10 mm, in the xz plane and in metres: gmsh -2 particle.geo
a = 1e-3; b = 10e-3;
Point(1) = {0, 0, 0};
Point(2) = {0, 0, -a, a/2}; Point(3) = {a, 0, 0, a/2}; Point(4) = {0, 0, a, a/2};
Point(5) = {0, 0, -b, b/2}; Point(6) = {b, 0, 0, b/2}; Point(7) = {0, 0, b, b/2};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {5, 1, 6}; Circle(4) = {6, 1, 7};
Line(5) = {2, 5}; Line(6) = {7, 4};
Curve Loop(1) = {5, 3, 4, 6, -2, -1}; Plane Surface(1) = {1};
Physical Surface("gas") = {1};
Physical Curve("particle") = {1, 2};
Physical Curve("far") = {3, 4};
