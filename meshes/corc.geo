// Three tapes that wind around a former, in millimetres. They are surfaces among tetrahedra. After
// a third of the pitch each takes the place of the next, so the ends "in" and "out" are periodic.
//   gmsh -3 corc.geo
DefineConstant[across = 16, along = 10];
radius = 2.5;
pitch = 36;
cover = 0.8; // the tapes' share of the circumference
far = 10;
length = pitch / 3;

Point(1) = {0, 0, 0};
For k In {0:5}
  angle = 2 * Pi / 3 * (Floor(k / 2) + (k % 2) * cover);
  Point(10 + k) = {radius * Cos(angle), radius * Sin(angle), 0};
EndFor
For k In {0:5}
  Circle(10 + k) = {10 + k, 1, 10 + (k + 1) % 6};
EndFor
For k In {0:3}
  Point(20 + k) = {far * Cos(k * Pi / 2), far * Sin(k * Pi / 2), 0, far / 2};
EndFor
For k In {0:3}
  Circle(20 + k) = {20 + k, 1, 20 + (k + 1) % 4};
EndFor

// The tapes and the gaps between them cover a cylinder. Each grows by one row of faces at a time.
For k In {0:5}
  front = 10 + k;
  For row In {1:along}
    made[] = Extrude {{0, 0, length / along}, {0, 0, 1}, {0, 0, 0}, 2 * Pi / 3 / along} { Curve{front}; };
    Transfinite Curve{front, made[0]} = (k % 2 == 0 ? across : 5) + 1 Using Bump 0.2;
    Transfinite Curve{made[2], made[3]} = 2;
    Transfinite Surface{made[1]};
    strips[] += made[1];
    If (k % 2 == 0)
      tapes[] += made[1];
    EndIf
    front = made[0];
  EndFor
  inner_top[k] = front;
EndFor
For k In {0:3}
  made[] = Extrude {0, 0, length} { Curve{20 + k}; };
  outer_top[k] = made[0];
  wall[k] = made[1];
EndFor

Curve Loop(1001) = {10:15};
Curve Loop(1002) = {20:23};
Curve Loop(1003) = {inner_top[]};
Curve Loop(1004) = {outer_top[]};
Plane Surface(1001) = {1001};
Plane Surface(1002) = {1002, 1001};
Plane Surface(1003) = {1003};
Plane Surface(1004) = {1004, 1003};
Periodic Surface{1003, 1004} = {1001, 1002} Translate{0, 0, length};
Surface Loop(1) = {1001, 1003, strips[]};
Surface Loop(2) = {1002, 1004, strips[], wall[]};
Volume(1) = {1};
Volume(2) = {2};

Field[1] = MathEval;
Field[1].F = Sprintf("0.7 + 0.6 * Abs(Sqrt(x^2 + y^2) - %g)", radius);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;

Physical Volume("air") = {1, 2};
Physical Surface("tapes") = {tapes[]};
Physical Surface("in") = {1001, 1002};
Physical Surface("out") = {1003, 1004};
