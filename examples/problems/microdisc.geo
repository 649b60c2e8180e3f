// The electrolyte over a disc of 5 micrometres radius, out to 100 radii, in metres: gmsh -2 microdisc.geo
a = 5e-6; b = 100*a;
Point(1) = {0, 0, 0, a/2}; Point(2) = {a, 0, 0, a/2}; Point(3) = {b, 0, 0, b/2}; Point(4) = {0, b, 0, b/2};
Line(1) = {1, 2}; Line(2) = {2, 3}; Circle(3) = {3, 1, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Physical Surface("electrolyte") = {1};
Physical Curve("electrode") = {1};
Physical Curve("glass") = {2};
Physical Curve("bulk") = {3};
