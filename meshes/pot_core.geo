// The axisymmetric section of a pot core with two windings. Lengths are in millimetres.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, -14, 0, 18, 28};
Rectangle(2) = {8, -10, 0, 8, 20};
Rectangle(3) = {8.25, -9, 0, 3.5, 18};
Rectangle(4) = {12.25, -9, 0, 3.5, 18};
BooleanFragments{ Surface{:}; Delete; }{}
window() = Surface In BoundingBox{7, -11, -1, 17, 11, 1};
core() = Surface{:};
core() -= window();
window() -= {3, 4};
Physical Surface("core") = core();
Physical Surface("air") = window();
Physical Surface("primary") = {3};
Physical Surface("secondary") = {4};
Physical Curve("outside") = CombinedBoundary{ Surface{:}; };
Mesh.MeshSizeMax = 2;
