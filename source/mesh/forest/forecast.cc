#include "forecast.h"

#include <curlew/mesh/local_refinement.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace curlew::mesh {
namespace {

/// A straight triangle, tetrahedron or hexahedron, with its vertices in the order of ReferenceCell.
struct SampledCell {
  std::array<Point, 8> vertices{};
  int n_vertices = 0;
};

/// Asks the formula where refine_by_formula() does: at the centre and just inside the vertices.
bool asks_for_step(const input::Expression &levels, const SampledCell &cell, int depth,
                   int per_level)
{
  const auto vertices = std::span(cell.vertices).first(cell.n_vertices);
  Point centre{};
  for (const Point &vertex : vertices)
    centre += 1.0 / cell.n_vertices * vertex;
  const auto asks_at = [&](const Point &vertex) {
    const double level = levels(vertex + vertex_inset * (centre - vertex));
    return level <= most_local_refinements && depth < std::round(per_level * level);
  };
  return asks_at(centre) || std::ranges::any_of(vertices, asks_at);
}

void add_eighths(const SampledCell &cell, std::vector<SampledCell> &children)
{
  for (int corner = 0; corner < 8; ++corner) {
    SampledCell &child = children.emplace_back(cell);
    for (const int axis_bit : {1, 2, 4})
      for (int v = 0; v < 8; ++v)
        if (((v ^ corner) & axis_bit) != 0)
          child.vertices[v] = 0.5 * (child.vertices[v] + child.vertices[v ^ axis_bit]);
  }
}

/// Cuts a triangle or a tetrahedron at its longest edge.
void add_halves(const SampledCell &cell, std::vector<SampledCell> &children)
{
  const auto &x = cell.vertices;
  std::array<int, 2> ends{0, 1};
  for (int a = 0; a < cell.n_vertices; ++a)
    for (int b = a + 1; b < cell.n_vertices; ++b)
      if (norm(x[a] - x[b]) > norm(x[ends[0]] - x[ends[1]]))
        ends = {a, b};
  for (const int end : ends)
    children.emplace_back(cell).vertices[end] = 0.5 * (x[ends[0]] + x[ends[1]]);
}

} // namespace

double forecast_cells(const Mesh &mesh, const input::Expression &levels)
{
  constexpr std::size_t sample_size = 2000;
  const int per_level = steps_per_level(mesh.kinds);
  std::vector<SampledCell> marked, cells;
  for (int index = 0; index < mesh.n_cells(); ++index) {
    SampledCell cell;
    for (const int node : mesh.vertices_of(index))
      cell.vertices[cell.n_vertices++] = mesh.nodes[node];
    if (mesh.kinds.is_section())
      cell.n_vertices /= 2;
    if (!mesh.is_exterior(index) && asks_for_step(levels, cell, 0, per_level))
      marked.push_back(cell);
  }

  std::mt19937 random(1);
  double total = mesh.n_cells();
  double weight = 1; // the number of cells that each marked one stands for
  for (int depth = 1; !marked.empty(); ++depth) {
    std::vector<SampledCell> sample;
    std::ranges::sample(marked, std::back_inserter(sample), sample_size, random);
    weight *= double(marked.size()) / double(sample.size());
    cells.clear();
    for (const SampledCell &cell : sample)
      (cell.n_vertices == 8 ? add_eighths : add_halves)(cell, cells);
    total += weight * double(cells.size() - sample.size());

    marked.clear();
    std::ranges::copy_if(cells, std::back_inserter(marked), [&](const SampledCell &cell) {
      return asks_for_step(levels, cell, depth, per_level);
    });
  }
  return total;
}

} // namespace curlew::mesh
