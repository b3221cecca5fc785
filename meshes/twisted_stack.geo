// Half a pitch of a twisted stack of three tapes, in millimetres. The tapes are surfaces that are
// embedded in the air, and the ends "in" and "out" are periodic.
//   gmsh -3 twisted_stack.geo
DefineConstant[across = 8, along = 30];
width = 4;
spacing = 0.5;
length = 40;
far = 12;

For k In {0:2}
  Point(10 + 2 * k) = {-width / 2, (k - 1) * spacing, 0};
  Point(11 + 2 * k) = {width / 2, (k - 1) * spacing, 0};
  Line(10 + k) = {10 + 2 * k, 11 + 2 * k};
EndFor
Point(1) = {0, 0, 0};
For k In {0:3}
  Point(20 + k) = {far * Cos(k * Pi / 2), far * Sin(k * Pi / 2), 0, far / 2};
EndFor
For k In {0:3}
  Circle(20 + k) = {20 + k, 1, 20 + (k + 1) % 4};
EndFor

// Each tape grows by one row of faces at a time.
For k In {0:2}
  front = 10 + k;
  For row In {1:along}
    made[] = Extrude {{0, 0, length / along}, {0, 0, 1}, {0, 0, 0}, Pi / along} { Curve{front}; };
    Transfinite Curve{front, made[0]} = across + 1;
    Transfinite Curve{made[2], made[3]} = 2;
    Transfinite Surface{made[1]};
    tapes[] += made[1];
    front = made[0];
  EndFor
  ends[k] = front;
EndFor
For k In {0:3}
  made[] = Extrude {0, 0, length} { Curve{20 + k}; };
  outer_top[k] = made[0];
  wall[k] = made[1];
EndFor

Curve Loop(1001) = {20:23};
Curve Loop(1002) = {outer_top[]};
Plane Surface(1001) = {1001};
Plane Surface(1002) = {1002};
Curve{10:12} In Surface{1001};
Curve{ends[]} In Surface{1002};
Periodic Surface{1002} = {1001} Translate{0, 0, length};
Surface Loop(1) = {1001, 1002, wall[]};
Volume(1) = {1};
Surface{tapes[]} In Volume{1};

Field[1] = MathEval;
Field[1].F = Sprintf("1.2 + 0.6 * Max(Sqrt(x^2 + y^2) - %g, 0)", width / 2);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Volume("air") = {1};
Physical Surface("tapes") = {tapes[]};
Physical Surface("in") = {1001};
Physical Surface("out") = {1002};
