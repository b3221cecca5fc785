// Three tapes that wind around a former, in millimetres. The section is drawn, and then extruded
// with a twist, so that the cells follow the tapes. The ends "in" and "out" are periodic. The tapes
// are surfaces, unless they are given a thickness.
//   gmsh -3 corc.geo
DefineConstant[across = 8, along = 2, degree = 2, thickness = 0];
Mesh.ElementOrder = degree;
radius = 2.5;
pitch = 36;
cover = 0.8; // the tapes' share of the circumference
far = 8;
length = 3;

// The arcs of the tapes and of the gaps between them make a circle, or two.
Point(1) = {0, 0, 0};
outer = thickness > 0 ? 1 : 0;
For ring In {0:outer}
  p = 10 + 10 * ring;
  For k In {0:5}
    angle = 2 * Pi / 3 * (Floor(k / 2) + (k % 2) * cover);
    Point(p + k) = {(radius + ring * thickness) * Cos(angle), (radius + ring * thickness) * Sin(angle), 0};
  EndFor
  For k In {0:5}
    Circle(p + k) = {p + k, 1, p + (k + 1) % 6};
    Transfinite Curve{p + k} = (k % 2 == 0 ? across : across / 3) + 1 Using Bump 0.2;
  EndFor
  Curve Loop(p) = {p:p + 5};
EndFor
For k In {0:3}
  Point(30 + k) = {far * Cos(k * Pi / 2), far * Sin(k * Pi / 2), 0, far / 3};
EndFor
For k In {0:3}
  Circle(30 + k) = {30 + k, 1, 30 + (k + 1) % 4};
EndFor
Curve Loop(30) = {30:33};
Plane Surface(1) = {10};
Plane Surface(2) = {30, 10 + 10 * outer};
If (thickness > 0)
  For k In {0:5}
    Line(40 + k) = {10 + k, 20 + k};
  EndFor
  For k In {0:5}
    Curve Loop(40 + k) = {40 + k, 20 + k, -(40 + (k + 1) % 6), -(10 + k)};
    Plane Surface(3 + k) = {40 + k};
  EndFor
  Transfinite Curve{40:45} = 2;
  Transfinite Surface{3:8};
  Recombine Surface{3:8};
EndIf

base[] = Surface{:};
For k In {0:#base[] - 1}
  made[] = Extrude {{0, 0, length}, {0, 0, 1}, {0, 0, 0}, 2 * Pi * length / pitch} { Surface{base[k]}; Layers{along}; Recombine; };
  top[k] = made[0];
  If (k == 0 && thickness == 0)
    Physical Surface("tapes") = {made[{2, 4, 6}]};
  EndIf
  If (k >= 2 && k % 2 == 0)
    tapes[] += made[1];
  Else
    air[] += made[1];
  EndIf
EndFor
If (thickness > 0)
  Physical Volume("tapes") = {tapes[]};
EndIf
Physical Volume("air") = {air[]};
Physical Surface("in") = {base[]};
Physical Surface("out") = {top[]};
