// A round island of 500 m radius: gmsh -2 well.geo
r = 500; size = 200;
Point(1) = {0, 0, 0};
Point(2) = {0, -r, 0, size}; Point(3) = {r, 0, 0, size}; Point(4) = {0, r, 0, size}; Point(5) = {-r, 0, 0, size};
Circle(1) = {2, 1, 3}; Circle(2) = {3, 1, 4}; Circle(3) = {4, 1, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Physical Surface("aquifer") = {1};
Physical Curve("shore") = {1, 2, 3, 4};
