// One octant of a disc 20 mm across and 8 mm thick in air, in millimetres and in tetrahedra.
//   gmsh -3 bulk.geo
SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 4, 10, Pi / 2};
Sphere(2) = {0, 0, 0, 50, 0, Pi / 2, Pi / 2};
BooleanFragments{ Volume{1, 2}; Delete; }{} // the two volumes share their nodes

e = 1e-3;
Physical Volume("bulk") = {1};
Physical Volume("air") = {2};
Physical Surface("symmetry") = {Surface In BoundingBox{-e, -e, -e, e, 99, 99},
                                Surface In BoundingBox{-e, -e, -e, 99, e, 99}};

MeshSize{ PointsOf{ Volume{2}; } } = 16;
MeshSize{ PointsOf{ Volume{1}; } } = 1;
