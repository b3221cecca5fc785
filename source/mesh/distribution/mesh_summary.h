#pragma once

#include <curlew/mesh/mesh.h>

namespace curlew::mesh {

/// What every rank must know of the whole mesh. The members are those of Mesh and SerialMesh.
struct MeshSummary {
  Sizes sizes;
  std::uint64_t fingerprint = 0;
  double partition_seconds = 0;
  std::string name;
  std::vector<Void> voids;
  std::vector<PhysicalGroup> volumes, surfaces;
  std::vector<std::vector<int>> volume_sets;
};

/// Copies rank 0's summary to all ranks. Collective.
void broadcast_summary(MPI_Comm comm, MeshSummary &summary);

} // namespace curlew::mesh
