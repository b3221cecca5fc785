#include "materials.h"
#include "mesh/hash.h"

#include <curlew/mesh/bounding_box.h>

#include <cmath>
#include <functional>

namespace curlew::mesh {
namespace {

constexpr int white = 0, black = 1;

/// A cell's centre, in units of the pattern's blocks.
using Locator = std::function<Point(int cell)>;

Locator locate_by_index(const Mesh &mesh, const Counts &pattern, const Counts &cells)
{
  return [&](int cell) {
    Point point{};
    GlobalIndex rest = mesh.cell_ids[cell];
    for (int axis = 0; axis < 3; rest /= cells[axis++])
      point[axis] = (double(rest % cells[axis]) + 0.5) * pattern[axis] / cells[axis];
    return point;
  };
}

Locator locate_in_bounding_box(const Mesh &mesh, const Counts &pattern)
{
  const BoundingBox box = bounding_box(mesh.comm, mesh.nodes);
  return [&, low = box.low, high = box.high](int cell) {
    constexpr double nudge = 1e-9; // decides for a centre on a border, whatever the round-off
    Point point = mesh.centre(cell);
    for (int axis = 0; axis < 3; ++axis)
      point[axis] = (point[axis] - low[axis]) / (high[axis] - low[axis]) * pattern[axis] + nudge;
    return point;
  };
}

bool is_white(const MaterialOptions &options, const Point &point)
{
  GlobalIndex index_sum = 0;
  int n_within_width = 0;
  for (const double x : point) {
    index_sum += static_cast<GlobalIndex>(x);
    n_within_width += x - std::floor(x) < options.channel_width ? 1 : 0;
  }
  return options.layout == Layout::checkerboard ? index_sum % 2 == 0 : n_within_width >= 2;
}

/// Draws a colour for a subdomain. If all would get the same, the first gets the other one.
int random_colour(std::uint64_t seed, GlobalIndex id, GlobalIndex n_subdomains)
{
  const auto toss = [&](GlobalIndex subdomain) {
    return hash(hash(0, seed), subdomain) % 2 == 0 ? white : black;
  };
  if (id > 0 || n_subdomains == 1)
    return toss(id);
  for (GlobalIndex other = 1; other < n_subdomains; ++other)
    if (toss(other) != toss(0))
      return toss(0);
  return toss(0) == white ? black : white;
}

} // namespace

Labels paint_layout(const Mesh &mesh, const MaterialOptions &options, const Counts &pattern,
                    const std::optional<Counts> &box_cells)
{
  Labels labels{"the layout", {{1, "white"}, {2, "black"}}, {{white}, {black}}, {}};
  labels.set_of_cell.reserve(mesh.n_cells());
  if (options.layout == Layout::random) {
    for (const Subdomain &subdomain : mesh.subdomains)
      labels.set_of_cell.resize(subdomain.end_cell,
                                random_colour(options.seed, subdomain.id, mesh.n_subdomains));
    return labels;
  }
  const Locator locate = box_cells ? locate_by_index(mesh, pattern, *box_cells)
                                   : locate_in_bounding_box(mesh, pattern);
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    labels.set_of_cell.push_back(is_white(options, locate(cell)) ? white : black);
  return labels;
}

} // namespace curlew::mesh
