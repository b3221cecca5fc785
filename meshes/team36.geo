// The upper half of a meridian section of TEAM problem 36, in millimetres: a billet of radius 30 and
// length 1000 in a coil of 20 turns, each 20 wide and 40 high. x is the radius and y the axis.
//   gmsh -2 team36.geo
// The cells are rectangles between the lines below, and are graded towards the billet's surface.
DefineConstant[ fineness = 1 ];

xs[] = {0, 30, 48, 68, 800};
nx[] = {16, 2, 2, 6};
growth_x[] = {0.76, 1, 1, 2};

gap = 200 / 19;
ys[] = {0};
ny[] = {};
growth_y[] = {};
For turn In {0 : 9}
  bottom = gap / 2 + turn * (40 + gap);
  ys[] += {bottom, bottom + 40};
  ny[] += {1, turn == 9 ? 6 : 1};
  growth_y[] += {1, turn == 9 ? 0.5 : 1};
EndFor
ys[] += {1500};
ny[] += {8};
growth_y[] += {2.2};

billet[] = {};
coil[] = {};
air[] = {};
For j In {0 : #ys[] - 1}
  For i In {0 : #xs[] - 1}
    tag = 1 + i + 10 * j;
    Point(tag) = {xs[i], ys[j], 0};
    If (i > 0)
      Line(tag) = {tag - 1, tag};
      Transfinite Curve{tag} = fineness * nx[i - 1] + 1 Using Progression growth_x[i - 1]^(1 / fineness);
    EndIf
    If (j > 0)
      Line(1000 + tag) = {tag - 10, tag};
      Transfinite Curve{1000 + tag} = fineness * ny[j - 1] + 1 Using Progression growth_y[j - 1]^(1 / fineness);
    EndIf
    If (i > 0 && j > 0)
      Curve Loop(tag) = {tag - 10, 1000 + tag, -tag, -(999 + tag)};
      Plane Surface(tag) = {tag};
      If (i == 1 && j <= 20)
        billet[] += {tag};
      ElseIf (i == 3 && j <= 20 && j % 2 == 0)
        coil[] += {tag};
      Else
        air[] += {tag};
      EndIf
    EndIf
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};

Physical Surface("billet", 1) = {billet[]};
Physical Surface("coil", 2) = {coil[]};
Physical Surface("air", 3) = {air[]};
Physical Curve("middle", 4) = {2 : 5};
Physical Curve("end", 5) = {202};
