#include "fixtures.h"

#include <curlew/parallel/errors.h>

#include <fstream>
#include <sstream>

namespace curlew::mesh {

Options box_options(const Counts &cells, const Counts &blocks)
{
  Options options;
  options.geometry.cells = cells;
  options.partition.blocks = blocks;
  return options;
}

std::string project_file(const std::string &name)
{
  return CURLEW_SOURCE_DIR "/" + name;
}

std::string content_of(const std::string &name)
{
  std::ostringstream content;
  content << std::ifstream(project_file("tests/mesh/" + name), std::ios::binary).rdbuf();
  return content.str();
}

std::string refusal(const std::function<void()> &work)
{
  try {
    work();
  } catch (const InputError &error) {
    return error.what();
  }
  return {};
}

double straight_volume(const Mesh &mesh, int cell)
{
  const ReferenceCell &reference = mesh.reference(cell);
  const Point centre = mesh.centre(cell);
  double volume = 0;
  for (int face = 0; face < reference.n_faces(); ++face) {
    const auto corner = [&](int k) {
      return mesh.nodes[mesh.nodes_of(cell)[reference.cycles[face][k]]] - centre;
    };
    // Cones from the middle of a face give the volume under a warped quadrangle exactly.
    const int n = reference.n_corners(face);
    Point middle{};
    for (int k = 0; k < n; ++k)
      middle += 1.0 / n * corner(k);
    for (int k = 0; k < n; ++k)
      volume += dot(middle, cross(corner(k), corner((k + 1) % n))) / 6;
  }
  return volume;
}

double straight_volume(const Mesh &mesh)
{
  double volume = 0;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    volume += straight_volume(mesh, cell);
  return parallel::sum(mesh.comm, volume);
}

} // namespace curlew::mesh
