// One octant of a 10 mm cube in a 40 mm box of air, in millimetres and in hexahedra.
//   gmsh -3 cube_octant.geo
half = 5;
air = 15;
DefineConstant[cells = 4]; // along half of the cube's side

// Each axis has equal layers in the cube, and then three layers that grow.
ends[] = {0.12, 0.4, 1};
Point(1) = {0, 0, 0};
inner[] = Extrude {half, 0, 0} { Point{1}; Layers{cells}; };
Extrude {air, 0, 0} { Point{inner[0]}; Layers{{1, 1, 1}, {ends[]}}; }

inner[] = Extrude {0, half, 0} { Curve{:}; Layers{cells}; Recombine; };
Extrude {0, air, 0} { Curve{inner[0], inner[4]}; Layers{{1, 1, 1}, {ends[]}}; Recombine; }

inner[] = Extrude {0, 0, half} { Surface{:}; Layers{cells}; Recombine; };
Extrude {0, 0, air} { Surface{inner[{0:18:6}]}; Layers{{1, 1, 1}, {ends[]}}; Recombine; }

e = 1e-3;
far = half + air + e;
Physical Volume("cube") = {1};
Physical Volume("air") = {2:8};
// A field along z lies in these two planes, and crosses z = 0 at a right angle.
Physical Surface("symmetry") = {Surface In BoundingBox{-e, -e, -e, e, far, far},
                                Surface In BoundingBox{-e, -e, -e, far, e, far}};
