// A slice of a round wire of radius 2 mm, inside a return of radius 5 mm, in curved hexahedra that
// get thinner towards the wire's surface. Lengths are in millimetres.
//   gmsh -3 skin_wire.geo
Point(1) = {0, 0, 0};
radii[] = {0.9, 2, 5}; // of the corners of a square core, of the wire and of the return
For ring In {0:2}
  For k In {0:3}
    Point(10 * ring + 10 + k) = {radii[ring] * Cos(k * Pi / 2), radii[ring] * Sin(k * Pi / 2), 0};
  EndFor
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Line(10 + k) = {10 + k, 10 + next};
  Circle(20 + k) = {20 + k, 1, 20 + next};
  Circle(30 + k) = {30 + k, 1, 30 + next};
  Line(40 + k) = {20 + k, 10 + k};
  Line(50 + k) = {20 + k, 30 + k};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Curve Loop(1 + k) = {20 + k, 40 + next, -(10 + k), -(40 + k)};
  Curve Loop(5 + k) = {50 + k, 30 + k, -(50 + next), -(20 + k)};
EndFor
Curve Loop(9) = {10:13};
For loop In {1:9}
  Plane Surface(loop) = {loop};
EndFor
Transfinite Curve{10:13, 20:23, 30:33} = 5;
Transfinite Curve{40:43} = 9 Using Progression 1.45;
Transfinite Curve{50:53} = 4 Using Progression 1.4;
Transfinite Surface{1:9};
Recombine Surface{1:9};
Extrude{0, 0, 1}{ Surface{1:9}; Layers{1}; Recombine; }

Physical Volume("wire") = {1:4, 9};
Physical Volume("air") = {5:8};
Physical Surface("bottom") = {1:9};
Physical Surface("top") = Surface In BoundingBox{-6, -6, 0.99, 6, 6, 1.01};
Mesh.ElementOrder = 2;
