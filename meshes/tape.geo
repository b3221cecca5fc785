// A slice of thin tapes along z, one above the other, in millimetres and in one layer of hexahedra.
// The cells narrow towards the tapes' edges, where the flux enters. The ends of the slice are the
// surfaces "in" and "out".
//   gmsh -3 tape.geo
DefineConstant[tapes = 1, width = 12, thickness = 1e-3, gap = 0.1, across = 64];
length = 1;
far = 5 * width;

// These are the lines of the grid. Each interval between them has a number of cells, and a ratio of
// each cell's width to that of the one before.
xs[] = {-far, -width / 2, 0, width / 2, far};
narrowing = 0.03^(2 / across);
x_cells[] = {16, across / 2, across / 2, 16};
x_ratios[] = {1 / 1.6, 1 / narrowing, narrowing, 1.6};

ys[] = {-far};
y_cells[] = {18};
y_ratios[] = {1 / 1.6};
For k In {0:tapes - 1}
  middle = (k - (tapes - 1) / 2) * (thickness + gap);
  ys[] += {middle - thickness / 2, middle + thickness / 2};
  y_cells[] += {1, k < tapes - 1 ? 4 : 18};
  y_ratios[] += {1, k < tapes - 1 ? 1 : 1.6};
EndFor
ys[] += far;

rows = #ys[] - 1;
For j In {0:rows}
  For i In {0:4}
    p = 10 * j + i + 1;
    Point(p) = {xs[i], ys[j], 0};
    If (i > 0)
      Line(p) = {p - 1, p};
      Transfinite Curve{p} = x_cells[i - 1] + 1 Using Progression x_ratios[i - 1];
    EndIf
    If (j > 0)
      Line(1000 + p) = {p - 10, p};
      Transfinite Curve{1000 + p} = y_cells[j - 1] + 1 Using Progression y_ratios[j - 1];
    EndIf
    If (i > 0 && j > 0)
      Curve Loop(p) = {p - 10, 1000 + p, -p, -(999 + p)};
      Plane Surface(p) = {p};
    EndIf
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};

base[] = Surface{:};
slice[] = Extrude {0, 0, length} { Surface{base[]}; Layers{1}; Recombine; };
Physical Surface("in") = {base[]};
Physical Surface("out") = {slice[{0:#slice[] - 1:6}]};

air[] = Volume{:};
For k In {0:tapes - 1}
  first = 4 * (2 * k + 1) + 1; // among the blocks, which go row by row
  own[] = {slice[6 * first + 1], slice[6 * first + 7]};
  air[] -= own[];
  Physical Volume(StrChoice(tapes == 1, "tape", Sprintf("tape%g", k + 1))) = {own[]};
EndFor
Physical Volume("air") = {air[]};
