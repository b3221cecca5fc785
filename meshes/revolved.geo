// A sector, or the whole, of two bodies of revolution in a ball of air, in millimetres and in curved
// tetrahedra. Each body is a ring or a disc between two radii and two heights. With ball = 1 the
// second is a ball of radius r2 about the origin. With cube = 1 the air is a cube.
// The cells are h wide at the first body.
//   gmsh -3 revolved.geo -setnumber h 2
SetFactory("OpenCASCADE");
DefineConstant[ri1 = 10, r1 = 14, bottom1 = 4, top1 = 8];
DefineConstant[ri2 = 0, r2 = 10, bottom2 = -5, top2 = 0, ball = 0];
DefineConstant[h = 3, reach = 60, sectors = 12, cube = 0];
angle = 2 * Pi / sectors;

inner[] = {ri1, ri2};
outer[] = {r1, r2};
bottom[] = {bottom1, bottom2};
top[] = {top1, top2};
For k In {0:1}
  If (k == 1 && ball)
    Sphere(2) = {0, 0, 0, r2, -Pi / 2, Pi / 2, angle};
  ElseIf (inner[k] == 0)
    Cylinder(k + 1) = {0, 0, bottom[k], 0, 0, top[k] - bottom[k], outer[k], angle};
  Else
    Cylinder(11) = {0, 0, bottom[k], 0, 0, top[k] - bottom[k], outer[k], angle};
    Cylinder(12) = {0, 0, bottom[k], 0, 0, top[k] - bottom[k], inner[k], angle};
    BooleanDifference(k + 1) = { Volume{11}; Delete; }{ Volume{12}; Delete; };
  EndIf
EndFor
If (cube)
  Box(3) = {-reach, -reach, -reach, 2 * reach, 2 * reach, 2 * reach};
Else
  Sphere(3) = {0, 0, 0, reach, -Pi / 2, Pi / 2, angle};
EndIf
BooleanFragments{ Volume{1, 2, 3}; Delete; }{}

Physical Volume("first") = {1};
Physical Volume("second") = {2};
Physical Volume("air") = {3};

// The first body's faces on the sides of the sector.
If (sectors > 4)
  Physical Surface("in") = Surface In BoundingBox{ri1 - 0.01, -0.01, bottom1 - 0.01, r1 + 0.01, 0.01, top1 + 0.01};
  faces[] = Abs(Boundary{ Volume{1}; });
  For k In {0:#faces[] - 1}
    box[] = BoundingBox Surface{faces[k]};
    If (box[3] < r1 * Cos(angle) + 0.01 && box[4] > r1 * Sin(angle) - 0.01)
      Physical Surface("out") = {faces[k]};
    EndIf
  EndFor
EndIf

Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + max(0, sqrt(x^2 + y^2 + z^2) - %g) / 8)", h, Hypot(r1, top1));
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
Mesh.HighOrderOptimize = 1;
