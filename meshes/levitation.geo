// Half the section of a superconducting bulk, 30 mm across and 12 mm high, in air. Lengths are in
// millimetres, and y is the axis. The magnet above it is not meshed.
//   gmsh -2 levitation.geo
DefineConstant[ h = 0.8 ]; // the size of the cells at the top of the bulk
Point(1) = {0, 0, 0, h};
Point(2) = {15, 0, 0, h};
Point(3) = {15, -12, 0, 1.5 * h};
Point(4) = {0, -12, 0, 2.5 * h};
Point(5) = {0, -60, 0, 15 * h};
Point(6) = {60, 0, 0, 15 * h};
Point(7) = {0, 60, 0, 15 * h};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Line(5) = {4, 5};
Circle(6) = {5, 1, 6};
Circle(7) = {6, 1, 7};
Line(8) = {7, 1};
Curve Loop(1) = {1:4};
Curve Loop(2) = {1, 2, 3, 5:8};
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Physical Surface("bulk") = {1};
Physical Surface("air") = {2};
