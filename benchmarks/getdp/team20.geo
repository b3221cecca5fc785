// TEAM problem 20, with its far walls named for team20.pro.
Include "../../meshes/team20.geo";
far[] = Abs(CombinedBoundary{ Volume{:}; });
far[] -= Surface In BoundingBox{-e, -e, -999, 999, e, 999};
far[] -= Surface In BoundingBox{-e, -e, -999, e, 999, 999};
Physical Surface("far") = {far[]};
Mesh.MshFileVersion = 2.2;
