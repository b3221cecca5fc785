// A sector of the upper half of a pancake coil around the z axis, with each turn as a tape of its
// own, in millimetres and in one layer of hexahedra. The cells narrow towards the tapes' edges. The
// sides of the sector are the surfaces "in" and "out".
DefineConstant[tapes = 60, across = 12];
radius = 30;
pitch = 0.25;
thickness = 1e-3;
width = 4;
far = 200;

// These are the lines of the grid. Each interval between them has a number of cells, and a ratio of
// each cell's width to that of the one before.
xs[] = {2};
x_cells[] = {10};
x_ratios[] = {1 / 1.6};
For k In {0:tapes - 1}
  xs[] += {radius + k * pitch, radius + k * pitch + thickness};
  x_cells[] += {1, k < tapes - 1 ? 2 : 14};
  x_ratios[] += {1, k < tapes - 1 ? 1 : 1.6};
EndFor
xs[] += far;
zs[] = {0, width / 2, far};
z_cells[] = {across, 16};
z_ratios[] = {0.2^(1 / across), 1.6};

For i In {0:#xs[] - 1}
  For j In {0:2}
    p = 3 * i + j + 1;
    Point(p) = {xs[i], 0, zs[j]};
    If (j > 0)
      Line(p) = {p - 1, p};
      Transfinite Curve{p} = z_cells[j - 1] + 1 Using Progression z_ratios[j - 1];
    EndIf
    If (i > 0)
      Line(10000 + p) = {p - 3, p};
      Transfinite Curve{10000 + p} = x_cells[i - 1] + 1 Using Progression x_ratios[i - 1];
    EndIf
    If (i > 0 && j > 0)
      Curve Loop(p) = {p - 3, 10000 + p, -p, -(9999 + p)};
      Plane Surface(p) = {p};
    EndIf
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};

base[] = Surface{:};
sector[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 90} { Surface{base[]}; Layers{1}; Recombine; };
Physical Surface("in") = {base[]};
Physical Surface("out") = {sector[{0:#sector[] - 1:6}]};
Physical Surface("middle") = {Surface In BoundingBox{-1, -1, -1e-6, 2 * far, 2 * far, 1e-6}};

air[] = Volume{:};
For k In {0:tapes - 1}
  own = sector[6 * (4 * k + 2) + 1]; // among the blocks, which go column by column
  air[] -= own;
  Physical Volume(Sprintf("tape%g", k + 1)) = {own};
EndFor
Physical Volume("air") = {air[]};
