#include "fixtures.h"

#include <curlew/mesh/distances.h>

#include <gtest/gtest.h>

namespace curlew::mesh {
namespace {

TEST(Distances, FromASlabAreThoseAlongItsNormalUpToTheLimit)
{
  Options options = box_options({12, 6, 6}, {6, 2, 2});
  options.materials.materials.emplace_back().name = "slab";
  options.materials.materials.back().region = input::Expression("x < 0.25");
  const Mesh mesh = make_mesh(MPI_COMM_WORLD, options);
  std::vector<bool> is_slab;
  for (const std::string &name : mesh.material_names)
    is_slab.push_back(name == "slab");

  const std::vector<double> distances = distances_from(mesh, is_slab, 0.6);
  for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
    EXPECT_NEAR(distances[node], std::clamp(mesh.nodes[node][0] - 0.25, 0.0, 0.6), 1e-14);
}

} // namespace
} // namespace curlew::mesh
