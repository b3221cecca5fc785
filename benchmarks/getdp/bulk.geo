// The tutorial's disc, with a name for the flux-normal boundary. The groups are bulk (1), air (2),
// symmetry (3) and normal (4).
Include "../../meshes/bulk.geo";
normal() = Abs(CombinedBoundary{ Volume{:}; });
normal() -= Physical Surface{3};
Physical Surface("normal", 4) = {normal()};
Mesh.MshFileVersion = 2.2;  // Debian's GetDP reads no other.
