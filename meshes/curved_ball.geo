// A ball of radius 0.5 in a few hundred curved tetrahedra with ten nodes each.
//   gmsh -3 -bin curved_ball.geo
SetFactory("OpenCASCADE");
Sphere(1) = {0, 0, 0, 0.5};
Physical Volume("ball", 1) = {1};
Physical Surface("skin", 2) = {1};
Mesh.MeshSizeMin = 0.28;
Mesh.MeshSizeMax = 0.28;
Mesh.ElementOrder = 2;
