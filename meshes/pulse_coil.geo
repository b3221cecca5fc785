// The upper half of the axisymmetric section of a disc in a solenoid. Lengths are in millimetres.
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 12.5, 5};
Rectangle(2) = {20, 0, 0, 15, 20};
Disk(3) = {0, 0, 0, 300};
Rectangle(4) = {0, 0, 0, 300, 300};
BooleanIntersection(5) = { Surface{3}; Delete; }{ Surface{4}; Delete; };
BooleanFragments{ Surface{:}; Delete; }{}
Physical Surface("bulk") = {1};
Physical Surface("solenoid") = {2};
Physical Surface("air") = {3};
Physical Curve("middle") = Curve In BoundingBox{-1, -1, -1, 301, 1, 1};
MeshSize{ PointsOf{ Surface{3}; } } = 50;
MeshSize{ PointsOf{ Surface{2}; } } = 2.5;
MeshSize{ PointsOf{ Surface{1}; } } = 0.7;
