// One octant of a sphere of radius 10 in air out to 100, in millimetres and in curved tetrahedra.
//   gmsh -3 ohmic_sphere.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 10, 0, Pi / 2, Pi / 2};
Sphere(2) = {0, 0, 0, 100, 0, Pi / 2, Pi / 2};
BooleanFragments{ Volume{1, 2}; Delete; }{}

e = 1e-3;
Physical Volume("sphere") = {1};
Physical Volume("air") = {2};
Physical Surface("symmetry") = {Surface In BoundingBox{-e, -e, -e, e, 200, 200},
                                Surface In BoundingBox{-e, -e, -e, 200, e, 200}};

Field[1] = MathEval;
Field[1].F = "Max(3, 0.5 * Sqrt(x^2 + y^2 + z^2) - 2)";
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.ElementOrder = 2;
