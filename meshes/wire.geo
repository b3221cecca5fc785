// A slice of a round wire of radius 1 in air, in millimetres and in one layer of hexahedra.
//   gmsh -3 wire.geo
radii[] = {0.3, 1, 2}; // the corners of a central square, the wire, the air
layers[] = {20, 3};    // between them
length = 0.2;

Point(1) = {0, 0, 0};
For ring In {0:2}
  For k In {0:3}
    Point(10 * (ring + 1) + k) = {radii[ring] * Cos(k * Pi / 2), radii[ring] * Sin(k * Pi / 2), 0};
  EndFor
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Line(10 + k) = {10 + k, 10 + next};
  Circle(20 + k) = {20 + k, 1, 20 + next};
  Circle(30 + k) = {30 + k, 1, 30 + next};
  Line(110 + k) = {10 + k, 20 + k};
  Line(120 + k) = {20 + k, 30 + k};
EndFor
Transfinite Curve{10:13, 20:23, 30:33} = 9;
Transfinite Curve{110:113} = layers[0] + 1 Using Progression 0.95;
Transfinite Curve{120:123} = layers[1] + 1 Using Progression 2;

Curve Loop(1) = {10:13};
Plane Surface(1) = {1};
For ring In {1:2}
  For k In {0:3}
    side = 10 * ring + k;
    Curve Loop(side) = {100 + side, 10 + side, -(100 + 10 * ring + (k + 1) % 4), -side};
    Plane Surface(side) = {side};
  EndFor
EndFor
Transfinite Surface{:};
Recombine Surface{:};

base[] = Surface{:};
slice[] = Extrude {0, 0, length} { Surface{base[]}; Layers{1}; Recombine; };
Physical Volume("wire") = {1:5};
Physical Volume("air") = {6:9};
Physical Surface("ends") = {base[], slice[{0:48:6}]};
