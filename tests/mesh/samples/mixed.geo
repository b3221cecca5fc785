// Three unit cubes in a row: a hexahedron, pyramids and tetrahedra, and two prisms.
Point(1) = {0, 0, 0};
Extrude {0, 1, 0} {Point{1}; Layers{1};}
first[] = Extrude {1, 0, 0} {Curve{1}; Layers{1}; Recombine;};
second[] = Extrude {1, 0, 0} {Curve{first[0]}; Layers{1};};
third[] = Extrude {1, 0, 0} {Curve{second[0]}; Layers{1};};
Extrude {0, 0, 1} {Surface{first[1], second[1], third[1]}; Layers{1}; Recombine;}

Surface Loop(100) = Abs(Boundary {Volume{2};});
Delete {Volume{2};}
Volume(100) = {100};
Physical Volume("all") = Volume{:};
