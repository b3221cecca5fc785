// A slice of a tape along z, in millimetres. The tape is a surface, whose faces narrow towards its
// edges, where the flux enters. The ends of the slice are the surfaces "in" and "out".
//   gmsh -3 sheet_tape.geo
DefineConstant[width = 12, across = 64];
length = 1;
far = 5 * width;

Point(1) = {0, 0, 0};
Point(2) = {-far, 0, 0, far / 2};
Point(3) = {-width / 2, 0, 0};
Point(4) = {width / 2, 0, 0};
Point(5) = {far, 0, 0, far / 2};
Line(1) = {2, 3};
Line(2) = {3, 4};
Line(3) = {4, 5};
Transfinite Curve{2} = across + 1 Using Bump 0.04;
Transfinite Curve{-1, 3} = 18 Using Progression 1.5;
For side In {0:1}
  Point(6 + side) = {0, (1 - 2 * side) * far, 0, far / 2};
  Circle(4 + 2 * side) = {5, 1, 6 + side};
  Circle(5 + 2 * side) = {6 + side, 1, 2};
  Curve Loop(1 + side) = {1:3, 4 + 2 * side, 5 + 2 * side};
  Plane Surface(1 + side) = {1 + side};
EndFor

// The cells of the air grow by half from one to the next, away from the tape.
Field[1] = MathEval;
Field[1].F = Sprintf("0.03 + 0.5 * Sqrt((Abs(x) - %g)^2 + y^2)", width / 2);
Field[2] = MathEval;
Field[2].F = Sprintf("%g + 0.5 * Sqrt(Max(Abs(x) - %g, 0)^2 + y^2)", 2.5 * width / across, width / 2);
Field[3] = Min;
Field[3].FieldsList = {1, 2};
Background Field = 3;
Mesh.MeshSizeExtendFromBoundary = 0;

slice[] = Extrude {0, 0, length} { Surface{1, 2}; Layers{1}; Recombine; };
Physical Volume("air") = {1, 2};
Physical Surface("tape") = {slice[3]};
Physical Surface("in") = {1, 2};
Physical Surface("out") = {slice[0], slice[7]};
