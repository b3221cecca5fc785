// A slab with a re-entrant edge of 270 degrees along z, whose notch looks towards -x.
//   gmsh -3 corner.geo -setnumber hexahedra 1
DefineConstant[hexahedra = 0];
Point(1) = {0, 0, 0};
Point(2) = {-1, -1, 0};
Point(3) = {0, -2, 0};
Point(4) = {1, -1, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Curve Loop(1) = {1:4};
Plane Surface(1) = {1};
For turn In {1:2}
  Rotate {{0, 0, 1}, {0, 0, 0}, turn * Pi / 2} { Duplicata { Surface{1}; } }
EndFor
Transfinite Curve{:} = 4;
Transfinite Surface{:};
If (hexahedra)
  Recombine Surface{:};
  Extrude {0, 0, 1} { Surface{:}; Layers{2}; Recombine; }
Else
  Extrude {0, 0, 1} { Surface{:}; Layers{2}; }
EndIf
Physical Volume("slab") = Volume{:};
Physical Surface("ends") = {Surface In BoundingBox{-3, -3, -0.1, 3, 3, 0.1},
                            Surface In BoundingBox{-3, -3, 0.9, 3, 3, 1.1}};
