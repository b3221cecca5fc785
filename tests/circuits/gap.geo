// A square ring with a slit, in air. The faces of the slit are the terminals.
SetFactory("OpenCASCADE");
Box(1) = {-20, -20, -3, 40, 40, 6};
Box(2) = {-14, -14, -3, 28, 28, 6};
Box(3) = {14, -0.5, -3, 6, 1, 6};
BooleanDifference(4) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
Box(5) = {-50, -50, -40, 100, 100, 80};
Box(6) = {14, -0.5, -3, 6, 1, 6};
BooleanFragments{Volume{4, 5, 6}; Delete;}{}
Physical Volume("ring") = {4};
Physical Volume("slit") = {6};
Physical Volume("air") = {7};
Physical Surface("plus") = Surface In BoundingBox{13, 0.4, -4, 21, 0.6, 4};
Physical Surface("minus") = Surface In BoundingBox{13, -0.6, -4, 21, -0.4, 4};
MeshSize{PointsOf{Volume{7};}} = 50;
MeshSize{PointsOf{Volume{4};}} = 7;
