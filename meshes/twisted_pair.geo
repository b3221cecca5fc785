// One pitch of two round filaments that wind around the z axis, in a cylinder of air. Lengths are in
// millimetres, and the cells are tetrahedra. The ends are the surfaces "in" and "out".
//   gmsh -3 twisted_pair.geo
DefineConstant[turns = 1];
length = 8;
centres[] = {0.3, -0.3, 0}; // of the filaments and the air, along x
radii[] = {0.2, 0.2, 1.5};
widths[] = {0.08, 0.08, 0.6}; // of the cells

For k In {0:2}
  p = 10 * (k + 1);
  Point(p + 4) = {centres[k], 0, 0};
  For q In {0:3}
    Point(p + q) = {centres[k] + radii[k] * Cos(q * Pi / 2), radii[k] * Sin(q * Pi / 2), 0, widths[k]};
  EndFor
  For q In {0:3}
    Circle(p + q) = {p + q, p + 4, p + (q + 1) % 4};
  EndFor
  Curve Loop(k + 1) = {p:p + 3};
EndFor
Plane Surface(1) = {1};
Plane Surface(2) = {2};
Plane Surface(3) = {3, 1, 2};

// Gmsh twists by less than half a turn at once.
ends[] = {1, 2, 3};
For quarter In {1:4}
  part[] = Extrude {{0, 0, length / 4}, {0, 0, 1}, {0, 0, 0}, turns * Pi / 2} { Surface{ends[]}; Layers{12}; };
  ends[] = part[{0, 6, 12}];
  first[quarter - 1] = part[1];
  second[quarter - 1] = part[7];
  air[quarter - 1] = part[13];
EndFor
Physical Volume("first") = {first[]};
Physical Volume("second") = {second[]};
Physical Volume("air") = {air[]};
Physical Surface("in") = {1, 2, 3};
Physical Surface("out") = {ends[]};
