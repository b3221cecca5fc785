// The disc of an eddy-current brake, 140 mm across and 4 mm thick, in a ball of air. Lengths are in
// millimetres. The magnets above it are not meshed.
//   gmsh -3 brake.geo
SetFactory("OpenCASCADE");
DefineConstant[ h = 5 ]; // the size of the cells under the magnets
Cylinder(1) = {0, 0, -4, 0, 0, 4, 70};
Sphere(2) = {0, 0, 0, 140};
BooleanFragments{ Volume{1, 2}; Delete; }{}
Physical Volume("disc") = {1};
Physical Volume("air") = {2};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + Sqrt(Max(0, Abs(Sqrt(x^2 + y^2) - 25) - 12)^2 + 2 * (z + 2)^2) / 14)", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeMax = 50;
