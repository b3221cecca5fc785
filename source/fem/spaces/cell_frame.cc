#include <curlew/fem/cell_frame.h>
#include <curlew/mesh/lagrange_shapes.h>

#include <algorithm>
#include <numeric>
#include <vector>

namespace curlew::fem {
namespace {

using mesh::CellType;

/// How many of the first vertices are sorted, for each type of cell.
constexpr mesh::ByCellType<int> n_sorted{{4, 0, 3, 0}};

/// Where each type starts in all_frames(). It has a frame for each permutation of its sorted
/// vertices, in lexicographic order.
constexpr mesh::ByCellType<int> first_frame{{0, 24, 25, 31}};

/// Reference vertex v is the mesh's vertex order[v].
CellFrame make_frame(CellType type, int degree, std::span<const int> order)
{
  const mesh::ReferenceCell &cell = mesh::reference_cell(type);
  const Point origin = cell.vertices[order[0]];
  const Matrix3 axes{cell.vertices[order[1]] - origin, cell.vertices[order[2]] - origin,
                     cell.vertices[order[cell.vertex_on_z]] - origin};
  CellFrame frame{.mirrored = dot(cross(axes[0], axes[1]), axes[2]) < 0};
  std::ranges::transform(
      mesh::reference_nodes(type, degree), frame.nodes.begin(),
      [&](const Point &node) { return mesh::node_at(type, degree, origin + product(axes, node)); });
  const auto find_images = [&](auto entities, auto &images) {
    std::ranges::transform(entities, images.begin(), [&](auto corners) {
      for (int &corner : corners)
        corner = corner < 0 ? corner : order[corner];
      const auto is_image = [&](const auto &other) {
        return std::ranges::is_permutation(other, corners);
      };
      return std::ranges::find_if(entities, is_image) - entities.begin();
    });
  };
  find_images(cell.edges, frame.edges);
  find_images(cell.faces, frame.faces);
  return frame;
}

std::vector<CellFrame> list_frames(int degree)
{
  std::vector<CellFrame> frames;
  for (const CellType type : mesh::all_cell_types) {
    std::array<int, 8> order{};
    std::iota(order.begin(), order.end(), 0);
    do {
      for (int v = 0; type == CellType::prism && v < 3; ++v)
        order[3 + v] = 3 + order[v];
      frames.push_back(make_frame(type, degree, order));
    } while (std::next_permutation(order.begin(), order.begin() + n_sorted[type]));
  }
  return frames;
}

/// The lexicographic index of the permutation that sorts a cell's first N vertices by their ids.
/// In Lehmer's code, each vertex counts the earlier ones with greater ids, and its digit weighs the
/// factorial of the number of all with greater ids.
template <int N>
int index_of_order(const mesh::Mesh &mesh, int cell)
{
  constexpr std::array factorials{1, 1, 2, 6};
  std::array<GlobalIndex, N> ids{};
  for (int v = 0; v < N; ++v)
    ids[v] = mesh.vertex_ids[mesh.vertices_of(cell)[v]];
  int index = 0;
  for (int v = 0; v < N; ++v) {
    int greater = 0, digit = 0;
    for (int other = 0; other < N; ++other) {
      greater += static_cast<int>(ids[other] > ids[v]);
      digit += static_cast<int>(other < v && ids[other] > ids[v]);
    }
    index += digit * factorials[greater];
  }
  return index;
}

} // namespace

std::span<const CellFrame> all_frames(int geometry_degree)
{
  static const std::array<std::vector<CellFrame>, mesh::max_geometry_degree> frames{
      list_frames(1), list_frames(2), list_frames(3)};
  return frames[geometry_degree - 1];
}

int choose_frame(const mesh::Mesh &mesh, int cell)
{
  const CellType type = mesh.cell_types[cell];
  if (type == CellType::tetrahedron)
    return first_frame[type] + index_of_order<n_sorted[CellType::tetrahedron]>(mesh, cell);
  if (type == CellType::prism)
    return first_frame[type] + index_of_order<n_sorted[CellType::prism]>(mesh, cell);
  return first_frame[type];
}

} // namespace curlew::fem
