// The bodies of team20.geo, in cells that only follow their shapes.
//   gmsh -3 team20_coarse.geo
Include "team20.geo";
Delete Field[4];
Mesh.MeshSizeMax = 60;
Mesh.MeshSizeFromCurvature = 12;
Mesh.MeshSizeExtendFromBoundary = 1;
