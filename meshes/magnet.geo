// A sector of 30 degrees of a disc magnet, 20 mm across and 10 mm thick, 3 mm above an iron plate.
// Lengths are in millimetres, and the cells are curved tetrahedra.
//   gmsh -3 magnet.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 3, 0, 0, 10, 10, Pi / 6};
Cylinder(2) = {0, 0, -20, 0, 0, 20, 100, Pi / 6};
Cylinder(3) = {0, 0, -20, 0, 0, 140, 100, Pi / 6};
BooleanFragments{ Volume{1, 2, 3}; Delete; }{}

Physical Volume("magnet") = {1};
Physical Volume("plate") = {2};
Physical Volume("air") = {3};

Field[1] = MathEval; // cells grow with the distance from the magnet's rim
Field[1].F = "1 + 0.35 * sqrt((sqrt(x^2 + y^2) - 10)^2 + max(0, abs(z - 7) - 6)^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
Mesh.Binary = 1;
