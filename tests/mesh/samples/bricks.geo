// Two unit cubes side by side, with all that a file may hold beside its cells. The script `make`
// saves them in each format.
DefineConstant[ hexahedra = 0, groups = 1 ];
Point(1) = {0, 0, 0};
edge[] = Extrude {0, 1, 0} { Point{1}; Layers{1}; };
If (hexahedra)
  left[] = Extrude {0, 0, 1} { Curve{edge[1]}; Layers{1}; Recombine; };
  first[] = Extrude {1, 0, 0} { Surface{left[1]}; Layers{1}; Recombine; };
  second[] = Extrude {1, 0, 0} { Surface{first[0]}; Layers{1}; Recombine; };
Else
  left[] = Extrude {0, 0, 1} { Curve{edge[1]}; Layers{1}; };
  first[] = Extrude {1, 0, 0} { Surface{left[1]}; Layers{1}; };
  second[] = Extrude {1, 0, 0} { Surface{first[0]}; Layers{1}; };
EndIf
If (groups)
  Physical Volume("air", 1) = {first[1]};
  Physical Volume("copper coil", 2) = {second[1]};
  Physical Volume("all", 3) = {first[1], second[1]};
  Physical Surface("left", 4) = {left[1]};
  Physical Surface("inner", 5) = {first[0]};
  Physical Curve("edge", 6) = {edge[1]};
  Physical Point("origin", 7) = {1};
EndIf
