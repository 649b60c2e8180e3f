// One period of a silicon die on a copper spreader, in metres: gmsh -2 chip.geo
pitch = 4e-3; copper = 2e-3; silicon = 0.5e-3; size = 1e-3;
Point(1) = {0, 0, 0, size};                Point(2) = {pitch, 0, 0, size};
Point(3) = {0, copper, 0, size};           Point(4) = {pitch, copper, 0, size};
Point(5) = {0, copper + silicon, 0, size}; Point(6) = {pitch, copper + silicon, 0, size};
Line(1) = {1, 2}; Line(2) = {3, 4}; Line(3) = {5, 6};
Line(4) = {1, 3}; Line(5) = {3, 5}; Line(6) = {2, 4}; Line(7) = {4, 6};
Curve Loop(1) = {1, 6, -2, -4}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -3, -5}; Plane Surface(2) = {2};
Periodic Curve{6, 7} = {4, 5} Translate{pitch, 0, 0};
Physical Surface("spreader") = {1};
Physical Surface("die") = {2};
Physical Curve("cooler") = {1};
Physical Curve("paste") = {2};
Physical Curve("circuits") = {3};
Physical Curve("left") = {4, 5};
Physical Curve("right") = {6, 7};
