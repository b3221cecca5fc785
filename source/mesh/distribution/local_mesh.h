#pragma once

#include <curlew/mesh/options.h>
#include <curlew/mesh/partition.h>

// A whole mesh gets from rank 0 to all ranks in three steps. It is cut into clusters, and these are
// sent out as local meshes. Each rank then refines its local mesh and cuts its clusters into
// subdomains.

namespace curlew::mesh {

/// A range of cells that one rank gets whole. Without refinement, it is one subdomain.
struct Cluster {
  Place place;
  int first_cell = 0, end_cell = 0;
  int n_subdomains = 1;
};

/// The cells of one rank. Arrays are as in Mesh.
struct LocalMesh : Cells {
  std::vector<Cluster> clusters;
  std::vector<GlobalIndex> vertex_ids;
  std::vector<GlobalIndex> cell_ids;
  std::vector<int> volume_sets;
  EntitySets outer_faces;
  std::vector<SurfaceFace> surface_faces;

  // What refinement needs to name the new vertices and cells alike on all ranks.
  std::vector<int> edge_ids, face_ids;     ///< as EntityNumbers::by_slot
  std::vector<GlobalIndex> first_children; ///< the id of each cell's first child

  /// The ids of each kind of entity are below these.
  Sizes id_bounds;
};

/// A whole mesh, ready to be sent out.
struct CutMesh {
  SerialMesh mesh;
  EntityNumbers edges, faces;              ///< the faces only if the mesh will be refined
  std::vector<GlobalIndex> first_children; ///< also only if it will be refined
  EntitySets outer_faces;
  std::vector<SurfaceFace> surface_faces;
  Partition clusters;
  GlobalIndex n_subdomains = 0; ///< to be divided among the clusters
};

/// Sends rank 0's clusters to the first `n_ranks` ranks. Collective.
LocalMesh scatter(MPI_Comm comm, const CutMesh &whole, int n_ranks);

/// Halves each edge `refinements` times, without communication. Curved cells keep their shape.
LocalMesh refine(const LocalMesh &coarse, int refinements);

/// Cuts the clusters that are to hold several subdomains, and reorders their cells to match.
void split_clusters(LocalMesh &local, Partitioner *partitioner);

} // namespace curlew::mesh
