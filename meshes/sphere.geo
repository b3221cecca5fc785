// A ball of radius 0.5 in about 50,000 tetrahedra.
//   gmsh -3 -bin sphere.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 0.5};
Physical Volume("sphere", 1) = {1};
Mesh.MeshSizeMin = 0.0365;
Mesh.MeshSizeMax = 0.0365;
