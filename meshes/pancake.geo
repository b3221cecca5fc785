// The upper half of the axisymmetric section of a pancake coil, which is 4 mm high and reaches
// from a radius of 30 mm to one of 40 mm. Its cells are rectangles, so that they follow the tapes.
Point(1) = {30, 0, 0, 0.4};
Point(2) = {40, 0, 0, 0.4};
Point(3) = {40, 2, 0, 0.2};
Point(4) = {30, 2, 0, 0.2};
Point(5) = {0, 0, 0, 6};
Point(6) = {300, 0, 0, 60};
Point(7) = {0, 300, 0, 60};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {1, 4};
Line(5) = {5, 1};
Line(6) = {2, 6};
Circle(7) = {6, 5, 7};
Line(8) = {7, 5};
Curve Loop(1) = {1, 2, 3, -4};
Plane Surface(1) = {1};
Curve Loop(2) = {5, 4, -3, -2, 6, 7, 8};
Plane Surface(2) = {2};
Transfinite Curve{1, 3} = 15 Using Bump 0.4;
Transfinite Curve{2, 4} = 21;
Transfinite Surface{1};
Recombine Surface{1};
Physical Surface("pancake") = {1};
Physical Surface("air") = {2};
Physical Curve("middle") = {5, 1, 6};
