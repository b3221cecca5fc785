// A quarter of a choke, in millimetres and in tetrahedra: a shell core of 84 x 70, stacked 28 deep
// along z, with a gap of 1 in its middle limb. The planes x = 0 and z = 0 cut it.
//   gmsh -3 laminated_core.geo
SetFactory("OpenCASCADE");

Box(1) = {0, -35, 0, 42, 70, 14};
Box(2) = {14, -21, 0, 14, 42, 14}; // the window
Box(3) = {0, -0.5, 0, 14, 1, 14};  // the gap
BooleanDifference(4) = { Volume{1}; Delete; }{ Volume{2, 3}; Delete; };

Box(5) = {0, -19, 0, 26, 38, 26};
Box(6) = {0, -19, 0, 16, 38, 16};
BooleanDifference(7) = { Volume{5}; Delete; }{ Volume{6}; Delete; };

Box(8) = {0, -200, 0, 200, 400, 200};
BooleanFragments{ Volume{4, 7, 8}; Delete; }{}
air[] = Volume{:};
air[] -= {4, 7};
Physical Volume("core") = {4};
Physical Volume("winding") = {7};
Physical Volume("air") = {air[]};

Field[1] = MathEval; // cells grow with the distance from the gap, and faster outside the core
Field[1].F = "1.2 + 0.12 * sqrt(max(0, x - 14)^2 + y^2 + max(0, z - 14)^2) + 0.4 * sqrt(max(0, x - 42)^2 + max(0, abs(y) - 35)^2 + max(0, z - 26)^2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
