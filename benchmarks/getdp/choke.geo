// The section of a choke with a gap, in about 100,000 triangles. Lengths are in metres.
SetFactory("OpenCASCADE");
Rectangle(1) = {-0.03, -0.03, 0, 0.06, 0.06};
Rectangle(2) = {-0.018, -0.018, 0, 0.036, 0.036};
Rectangle(3) = {0.018, -0.001, 0, 0.012, 0.002};
BooleanDifference(4) = { Surface{1}; Delete; }{ Surface{2, 3}; Delete; };
Rectangle(5) = {-0.016, -0.014, 0, 0.008, 0.028};
Rectangle(6) = {-0.040, -0.014, 0, 0.008, 0.028};
Rectangle(7) = {-0.06, -0.06, 0, 0.12, 0.12};
BooleanFragments{ Surface{:}; Delete; }{}
air() = Surface{:};
air() -= {4, 5, 6};
Physical Surface("core", 1) = {4};
Physical Surface("go", 2) = {5};
Physical Surface("back", 3) = {6};
Physical Surface("air", 4) = {air()};
Physical Curve("wall", 5) = CombinedBoundary{ Surface{:}; };
Mesh.MeshSizeMax = 5.8e-4;
Mesh.MshFileVersion = 2.2;  // Debian's GetDP reads no other.
