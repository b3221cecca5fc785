// TEAM problem 7, in millimetres: an aluminium plate with a square hole, under a coil with round
// corners. The sizes are those of the problem's statement, as NGSolve/TEAM-problems keeps it.
//   gmsh -3 team7.geo                 add -clscale 2 for cells of twice the width
SetFactory("OpenCASCADE");

Rectangle(1) = {0, 0, 0, 294, 294};
Rectangle(2) = {18, 18, 0, 108, 108};
BooleanDifference(3) = { Surface{1}; Delete; }{ Surface{2}; Delete; };
plate[] = Extrude{0, 0, 19}{ Surface{3}; };

Rectangle(101) = {94, 0, 49, 200, 200, 50};
Rectangle(102) = {119, 25, 49, 150, 150, 25};
BooleanDifference(103) = { Surface{101}; Delete; }{ Surface{102}; Delete; };
coil[] = Extrude{0, 0, 100}{ Surface{103}; };

Sphere(10) = {147, 147, 50, 1000};
BooleanFragments{ Volume{:}; Delete; }{}
air[] = Volume{:};
air[] -= {plate[1], coil[1]};
Physical Volume("plate") = {plate[1]};
Physical Volume("coil") = {coil[1]};
Physical Volume("air") = {air[]};

// Cells of 12 mm from the plate up to the coil; they grow with the distance from there.
Field[1] = MathEval;
Field[1].F = "12 + 0.45 * sqrt(max(0, abs(x - 147) - 147)^2 + max(0, abs(y - 147) - 147)^2 + max(0, abs(z - 24) - 25)^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

// Under -clscale, wider cells stay straight: curved ones fold over at the coil's corners, and Gmsh's
// optimiser does not always mend them.
Mesh.ElementOrder = Mesh.MeshSizeFactor > 1 ? 1 : 2;
Mesh.HighOrderOptimize = Mesh.MeshSizeFactor > 1 ? 0 : 1;
