// The half z > 0 of TEAM problem 24: a solid rotor, locked at 22 degrees, in a solid stator with two
// wound poles. Lengths are in millimetres, as github.com/NGSolve/TEAM-problems gives them. The
// fillets of 3 mm at the roots of the poles are left out.
SetFactory("OpenCASCADE");
height = 12.7;

Cylinder(1) = {0, 0, 0, 0, 0, height, 104.5};
Cylinder(2) = {0, 0, 0, 0, 0, height, 83.1};
Box(3) = {-13.9, -100, 0, 27.8, 200, height};
Cylinder(4) = {0, 0, 0, 0, 0, height, 53.75};
slots() = BooleanDifference{ Volume{2}; Delete; }{ Volume{3}; Delete; };
stator() = BooleanDifference{ Volume{1}; Delete; }{ Volume{slots(), 4}; Delete; };

Cylinder(11) = {0, 0, 0, 0, 0, height, 51.05};
Box(12) = {-12.7, -60, 0, 25.4, 120, height};
Cylinder(13) = {0, 0, 0, 0, 0, height, 38.1};
Cylinder(14) = {0, 0, 0, 0, 0, height, 25.4};
BooleanIntersection(15) = { Volume{11}; Delete; }{ Volume{12}; Delete; };
BooleanUnion(16) = { Volume{15}; Delete; }{ Volume{13}; Delete; };
BooleanDifference(17) = { Volume{16}; Delete; }{ Volume{14}; Delete; };
Rotate {{0, 0, 1}, {0, 0, 0}, -22 * Pi / 180} { Volume{17}; }

// Each coil is 17 long and 24 thick, around a window of 34 by 31.
Rectangle(101) = {-41, -39.5, 0, 82, 79, 24};
Rectangle(102) = {-17, -15.5, 0, 34, 31};
Rectangle(103) = {-50, -50, 0, 100, 50};
BooleanDifference(104) = { Surface{101}; Delete; }{ Surface{102, 103}; Delete; };
Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{104}; }
Translate {0, 54.5, 0} { Surface{104}; }
upper() = Extrude {0, 17, 0} { Surface{104}; };
lower() = Translate {0, -126, 0} { Duplicata{ Volume{upper(1)}; } };

Box(50) = {-250, -250, 0, 500, 500, 200};
BooleanFragments{ Volume{:}; Delete; }{}
air() = Volume{:};
air() -= {stator(), 17, upper(1), lower()};
Physical Volume("stator") = stator();
Physical Volume("rotor") = {17};
Physical Volume("upper") = {upper(1)};
Physical Volume("lower") = lower();
Physical Volume("air") = air();
Physical Surface("middle") = Surface In BoundingBox{-251, -251, -1, 251, 251, 1};

// The cells are finest where the poles overlap.
Field[1] = MathEval;
Field[1].F = "2.5 + 0.3 * Sqrt((Abs(x) - 9)^2 + (Abs(y) - 51)^2 + (z - 6)^2)";
Background Field = 1;
MeshSize{ PointsOf{ Volume{stator(), 17, upper(1), lower()}; } } = 11;
