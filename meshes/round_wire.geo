// The section of a wire of radius 1 mm in a circle of air. Lengths are in millimetres.
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Disk(2) = {0, 0, 0, 5};
BooleanFragments{ Surface{:}; Delete; }{}
Physical Surface("wire") = {1};
Physical Surface("air") = {2};
Physical Curve("return") = CombinedBoundary{ Surface{:}; };
MeshSize{ PointsOf{ Surface{2}; } } = 1;
MeshSize{ PointsOf{ Surface{1}; } } = 0.15;
Mesh.ElementOrder = 2;
