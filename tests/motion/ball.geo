// A ball of radius 10 in air, or a cube, and perhaps a ring above it. Lengths are in millimetres.
// With parts = 4, only x > 0 and y > 0 are meshed.
SetFactory("OpenCASCADE");
DefineConstant[ h = 6, shift = 0, cube = 0, ring = 0, parts = 1 ];
If (cube)
  Box(1) = {-7, -7, -7, 14, 14, 14};
Else
  Sphere(1) = {shift, 0, 0, 10, -Pi / 2, Pi / 2, 2 * Pi / parts};
EndIf
Sphere(9) = {0, 0, 0, 40, -Pi / 2, Pi / 2, 2 * Pi / parts};
If (ring)
  Cylinder(3) = {0, 0, 14, 0, 0, 4, 16, 2 * Pi / parts};
  Cylinder(4) = {0, 0, 14, 0, 0, 4, 12, 2 * Pi / parts};
  BooleanDifference(2) = { Volume{3}; Delete; }{ Volume{4}; Delete; };
EndIf
BooleanFragments{ Volume{:}; Delete; }{}
air() = Volume{:};
air() -= {1};
Physical Volume("ball") = {1};
If (ring)
  air() -= {2};
  Physical Volume("ring") = {2};
EndIf
Physical Volume("air") = {air()};
If (parts == 4)
  Physical Surface("x") = {Surface In BoundingBox{-1e-3, -99, -99, 1e-3, 99, 99}};
  Physical Surface("y") = {Surface In BoundingBox{-99, -1e-3, -99, 99, 1e-3, 99}};
EndIf

Field[1] = MathEval;
Field[1].F = Sprintf("%g * Max(1, Sqrt(x^2 + y^2 + z^2) / 12)", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
