// A quarter of TEAM problem 20, in millimetres: a steel pole in a coil, 1.5 mm above a yoke.
//   gmsh -3 team20.geo                 add -clscale 2 for cells of twice the width
SetFactory("OpenCASCADE");

Box(1) = {0, 0, 26.5, 12.5, 5, 98.5}; // the pole

Box(2) = {0, 0, 0, 63.5, 12.5, 150}; // the yoke, less its window and the slot above the pole
Box(11) = {0, 0, 25, 38.5, 12.5, 100};
Box(12) = {0, 0, 125, 13.5, 12.5, 25};
BooleanDifference{ Volume{2}; Delete; }{ Volume{11, 12}; Delete; }

Rectangle(101) = {-37.5, -37.5, 26.7, 75, 75, 23}; // the coil: a square frame with round corners
Rectangle(102) = {-19.5, -19.5, 26.7, 39, 39, 5};
BooleanDifference(103) = { Surface{101}; Delete; }{ Surface{102}; Delete; };
frame[] = Extrude{0, 0, 96.6}{ Surface{103}; };
Box(20) = {0, 0, -150, 250, 250, 450}; // the air
BooleanIntersection(30) = { Volume{frame[1]}; Delete; }{ Volume{20}; };

BooleanFragments{ Volume{1, 2, 30, 20}; Delete; }{} // neighbours share their nodes
air[] = Volume{:};
air[] -= {1, 2, 30};

e = 1e-3;
Physical Volume("pole") = {1};
Physical Volume("yoke") = {2};
Physical Volume("coil") = {30};
Physical Volume("air") = {air[]};
Physical Surface("front") = Surface In BoundingBox{-e, -e, -999, 999, e, 999};
Physical Surface("side") = Surface In BoundingBox{-e, -e, -999, e, 999, 999};

// The cells are 0.5 mm wide in the gap, and grow with the distance from it. The pole has finer ones.
Field[1] = Box;
Field[1].XMax = 13; Field[1].YMax = 5.5; Field[1].ZMin = 25; Field[1].ZMax = 26.5;
Field[1].VIn = 0.5; Field[1].VOut = 60; Field[1].Thickness = 240;
Field[2] = Box;
Field[2].XMax = 14; Field[2].YMax = 6; Field[2].ZMin = 26.5; Field[2].ZMax = 126;
Field[2].VIn = 2; Field[2].VOut = 60; Field[2].Thickness = 240;
Field[3] = Box;
Field[3].XMin = 11; Field[3].XMax = 14; Field[3].YMax = 5.5; Field[3].ZMin = 124; Field[3].ZMax = 126;
Field[3].VIn = 0.5; Field[3].VOut = 60; Field[3].Thickness = 200;
Field[4] = Min;
Field[4].FieldsList = {1, 2, 3};
Background Field = 4;
Mesh.MeshSizeExtendFromBoundary = 0;
