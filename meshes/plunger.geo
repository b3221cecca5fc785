// The section of a round solenoid actuator, in millimetres. x is the radius, and y is the axis.
// The plunger stands `stroke` above the stop at the bottom of a steel pot.
//   gmsh -2 plunger.geo -setnumber stroke 2
SetFactory("OpenCASCADE");
DefineConstant[ stroke = 3, h = 1 ];

Rectangle(1) = {0, 0, 0, 20, 40};
Rectangle(2) = {6, 5, 0, 11, 30};     // the window of the coil
Rectangle(3) = {0, 15, 0, 6.5, 25};   // the bore of the plunger
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2, 3}; Delete; };
Rectangle(5) = {0, 15 + stroke, 0, 6, 32};
Rectangle(6) = {8, 6, 0, 8, 28};
Rectangle(7) = {0, -40, 0, 70, 140};
BooleanFragments{ Surface{4:7}; Delete; }{}

air() = Surface{:};
air() -= {4, 5, 6};
Physical Surface("pot") = {4};
Physical Surface("plunger") = {5};
Physical Surface("coil") = {6};
Physical Surface("air") = {air()};

MeshSize{ Point{:} } = 12 * h;
MeshSize{ PointsOf{ Surface{4, 5, 6}; } } = 2 * h;
MeshSize{ Point In BoundingBox{-1, 14, -1, 7, 41, 1} } = 0.5 * h;
