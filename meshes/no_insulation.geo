// A pancake coil without insulation, in millimetres. Its turns are one body, in which the spiral
// surface "turns" is the contact between them. Two copper leads run from its ends down to the floor.
//   gmsh -3 no_insulation.geo
DefineConstant[turns = 6, segments = 16];
bore = 10;  // the radius at which it begins
pitch = 1;
height = 4;
far = 40;

// The points of the spiral go on for one more turn, which is the outside of the last.
n = turns * segments;
For k In {0:n + segments}
  r = bore + pitch * k / segments;
  Point(1 + k) = {r * Cos(2 * Pi * k / segments), r * Sin(2 * Pi * k / segments), -far, 5};
  If (k > 0)
    Line(k) = {k, k + 1};
  EndIf
EndFor
For k In {0:n}
  Line(1000 + k) = {1 + k, 1 + k + segments};
  If (k > 0)
    Curve Loop(k) = {k, 1000 + k, -(k + segments), -(999 + k)};
    Plane Surface(k) = {k};
  EndIf
EndFor
Transfinite Curve{:} = 2;
Transfinite Surface{:};
Recombine Surface{:};

Point(2000) = {0, 0, -far};
For k In {0:3}
  Point(2001 + k) = {far * Cos(k * Pi / 2), far * Sin(k * Pi / 2), -far, far / 2};
EndFor
For k In {0:3}
  Circle(2001 + k) = {2001 + k, 2000, 2001 + (k + 1) % 4};
EndFor
Curve Loop(2001) = {1:segments, -1000};
Curve Loop(2002) = {n + 1:n + segments, -(1000 + n)};
Curve Loop(2003) = {2001:2004};
Plane Surface(n + 1) = {2001};
Plane Surface(n + 2) = {2003, 2002};

// The drawing rises in three storeys: that of the leads, the coil, and the air above.
floor[] = {1:n + 2};
base[] = floor[];
For storey In {0:2}
  For k In {0:n + 1}
    If (storey == 0)
      made[] = Extrude {0, 0, far - height / 2} { Surface{base[k]}; Layers{{1, 1, 1}, {0.7, 0.93, 1}}; Recombine; };
    ElseIf (storey == 1)
      made[] = Extrude {0, 0, height} { Surface{base[k]}; Layers{{1, 1, 1}, {0.2, 0.8, 1}}; Recombine; };
    Else
      made[] = Extrude {0, 0, far - height / 2} { Surface{base[k]}; Layers{{1, 1, 1}, {0.07, 0.3, 1}}; Recombine; };
    EndIf
    base[k] = made[0];
    If (storey == 1 && k < n)
      coil[] += made[1];
      If (k >= segments)
        contact[] += made[2];
      EndIf
    ElseIf (storey == 0 && (k == 0 || k == n - 1))
      leads[] += made[1];
    Else
      air[] += made[1];
    EndIf
  EndFor
EndFor

Physical Volume("coil") = {coil[]};
Physical Volume("leads") = {leads[]};
Physical Volume("air") = {air[]};
Physical Surface("turns") = {contact[]};
Physical Surface("in") = {1};
Physical Surface("out") = {n};
