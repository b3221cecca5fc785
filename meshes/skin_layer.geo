// A ball of radius 10 mm in a cube of air. Prisms line its surface, and get thinner towards it; all
// other cells are tetrahedra. Lengths are in millimetres.
//   gmsh -3 skin_layer.geo
DefineConstant[thinnest = 0.02, layers = 7, growth = 1.8];
radius = 10;
far = 80;

Point(1) = {0, 0, 0};
Point(2) = {0, 0, radius, 2.5};
Point(3) = {0, 0, -radius, 2.5};
For k In {0:3}
  Point(10 + k) = {radius * Cos(k * Pi / 2), radius * Sin(k * Pi / 2), 0, 2.5};
  Point(20 + k) = {Sqrt(2) * far * Cos((k + 0.5) * Pi / 2), Sqrt(2) * far * Sin((k + 0.5) * Pi / 2), -far, 60};
  Point(30 + k) = {Sqrt(2) * far * Cos((k + 0.5) * Pi / 2), Sqrt(2) * far * Sin((k + 0.5) * Pi / 2), far, 60};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Circle(10 + k) = {10 + k, 1, 10 + next};
  Circle(20 + k) = {10 + k, 1, 2};
  Circle(30 + k) = {10 + k, 1, 3};
  Line(40 + k) = {20 + k, 20 + next};
  Line(50 + k) = {30 + k, 30 + next};
  Line(60 + k) = {20 + k, 30 + k};
EndFor
For k In {0:3}
  next = (k + 1) % 4;
  Curve Loop(1 + k) = {10 + k, 20 + next, -(20 + k)}; // the ball's normals point outwards
  Curve Loop(5 + k) = {30 + k, -(30 + next), -(10 + k)};
  Curve Loop(11 + k) = {40 + k, 60 + next, -(50 + k), -(60 + k)};
EndFor
Curve Loop(15) = {40:43};
Curve Loop(16) = {50:53};
For k In {1:8}
  Surface(k) = {k} In Sphere {1};
EndFor
For k In {11:16}
  Plane Surface(k) = {k};
EndFor

For k In {0:layers - 1}
  ones[k] = 1;
  depths[k] = -thinnest * (growth^(k + 1) - 1) / (growth - 1);
EndFor
skin[] = Extrude { Surface{1:8}; Layers{ones[], depths[]}; Recombine; };
Surface Loop(1) = {skin[{0:#skin[] - 1:5}]};
Volume(101) = {1};
Surface Loop(2) = {11:16};
Surface Loop(3) = {1:8};
Volume(102) = {2, 3};

Physical Volume("ball") = {101, skin[{1:#skin[] - 1:5}]};
Physical Volume("air") = {102};
