// The section of TEAM problem 30a, an induction motor with three phases, in millimetres.
//   gmsh -2 team30.geo
// A rotor of steel in a sleeve of aluminium turns within six windings and a stator.
DefineConstant[ h = 2 ]; // the size of the cells in the gap
radii() = {20, 30, 32, 52, 57, 150};

// Each circle has twelve arcs. The even ones span the 45 degrees of a winding.
Point(1) = {0, 0, 0};
For r In {0:5}
  For k In {0:11}
    angle = (60 * Floor(k / 2) + 45 * (k % 2) - 22.5) * Pi / 180;
    Point(100 * (r + 1) + k) = {radii(r) * Cos(angle), radii(r) * Sin(angle), 0};
  EndFor
  For k In {0:11}
    Circle(100 * (r + 1) + k) = {100 * (r + 1) + k, 1, 100 * (r + 1) + (k + 1) % 12};
  EndFor
  Curve Loop(r + 1) = {100 * (r + 1):100 * (r + 1) + 11};
EndFor
Plane Surface(1) = {1};
Plane Surface(2) = {2, 1};
Plane Surface(3) = {3, 2};
Plane Surface(5) = {5, 4};
Plane Surface(6) = {6, 5};
For k In {0:11}
  Line(700 + k) = {300 + k, 400 + k};
EndFor
For k In {0:11}
  Curve Loop(10 + k) = {700 + k, 400 + k, -(700 + (k + 1) % 12), -(300 + k)};
  Plane Surface(10 + k) = {10 + k};
EndFor

Physical Surface("steel") = {1};
Physical Surface("aluminium") = {2};
Physical Surface("stator") = {5};
For k In {0:5}
  Physical Surface(Sprintf("winding%g", k + 1)) = {10 + 2 * k};
EndFor
Physical Surface("air") = {3, 6, 11:21:2};

Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + Abs(Sqrt(x^2 + y^2) - 29) / 12)", h);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
