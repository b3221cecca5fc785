// A slice of a thin tape along z, in millimetres. The tape and a sleeve of air around it are
// hexahedra. The rest is tetrahedra, which Gmsh joins to the sleeve by pyramids. The ends of the
// slice are the surfaces "in" and "out".
//   gmsh -3 -format msh22 tape_in_tetrahedra.geo
length = 0.25; // Gmsh's pyramids overlap unless their bases are nearly square
half_widths[] = {6, 6.5, 60}; // of the tape, the sleeve and the air
half_heights[] = {5e-4, 0.15, 60};
For ring In {0:2}
  For k In {0:3}
    Point(10 * ring + 10 + k) = {(k == 1 || k == 2 ? 1 : -1) * half_widths[ring],
                                 (k > 1 ? 1 : -1) * half_heights[ring], 0, ring == 2 ? 15 : 1};
  EndFor
  For k In {0:3}
    Line(10 * ring + 10 + k) = {10 * ring + 10 + k, 10 * ring + 10 + (k + 1) % 4};
  EndFor
  Curve Loop(10 + ring) = {10 * ring + 10:10 * ring + 13};
EndFor
For k In {0:3}
  Line(40 + k) = {10 + k, 20 + k};
EndFor
For k In {0:3}
  Curve Loop(1 + k) = {40 + k, 20 + k, -(40 + (k + 1) % 4), -(10 + k)};
  Plane Surface(1 + k) = {1 + k};
EndFor
Plane Surface(5) = {10};
Plane Surface(6) = {12, 11};

Transfinite Curve{10, 12} = 65 Using Bump 0.04; // narrow at the edges, where the flux enters
Transfinite Curve{20, 22} = 65 Using Bump 0.15; // a skewed sleeve would lower the loss
Transfinite Curve{11, 13, 21, 23} = 2;
Transfinite Curve{40:43} = 14 Using Progression 1.3;
Transfinite Surface{1:5};
Recombine Surface{1:5};
Extrude {0, 0, length} { Surface{1:5}; Layers{1}; Recombine; }
Extrude {0, 0, length} { Surface{6}; }

Physical Volume("tape") = {5};
Physical Volume("air") = {1:4, 6};
Physical Surface("in") = {1:6};
Physical Surface("out") = Surface In BoundingBox{-99, -99, 0.99 * length, 99, 99, 1.01 * length};
