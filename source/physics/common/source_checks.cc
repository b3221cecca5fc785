#include "source_checks.h"

#include <curlew/fem/cell_values.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

namespace curlew::physics {
namespace {

/// The quadrature has met a source if it finds this fraction of its height somewhere.
constexpr double least_sampled_height = 1e-3;

using Height = std::function<double(const Point &point)>;

Height height_of(const input::Expression &formula, input::Interval time)
{
  if (!formula.depends_on(input::Variable::t))
    return [formula](const Point &point) { return std::abs(formula(point)); };
  return [bounds = input::TimeBounds(formula), time](const Point &point) {
    const input::Interval value = bounds(point, time).value;
    return std::max(std::abs(value.low), std::abs(value.high));
  };
}

/// The largest finite height at the cells' nodes and centres. Collective.
double peak_of(const mesh::Mesh &mesh, std::span<const int> cells, const Height &height)
{
  double peak = 0;
  const auto visit = [&](const Point &point) {
    if (const double value = height(point); std::isfinite(value))
      peak = std::max(peak, value);
  };
  std::vector<bool> is_visited(mesh.nodes.size());
  for (const int cell : cells) {
    visit(mesh.centre(cell));
    for (const int node : mesh.nodes_of(cell))
      if (!is_visited[node]) {
        is_visited[node] = true;
        visit(mesh.nodes[node]);
      }
  }
  return parallel::max(mesh.comm, peak);
}

/// Whether the height exceeds the bound at a point of the quadrature. Collective.
bool is_sampled(const fem::Space &space, std::span<const int> cells, const Height &height,
                double bound)
{
  bool found = false;
  parallel::collectively(space.comm(), [&] {
    fem::CellValues values(space);
    found = std::ranges::any_of(cells, [&](int cell) {
      values.reinit(cell);
      return std::ranges::any_of(values.points(),
                                 [&](const Point &point) { return !(height(point) <= bound); });
    });
  });
  return parallel::any(space.comm(), found);
}

} // namespace

void warn_if_missed(const fem::Space &space, const input::VectorExpression &source,
                    const SourceExtent &extent, results::Log &log)
{
  if (source.is_constant())
    return;
  std::vector<int> cells(space.cells().begin(), space.cells().end());
  if (extent.material)
    std::erase_if(cells, [&](int cell) { return space.mesh().materials[cell] != extent.material; });

  std::optional<int> missed;
  bool has_other_part = false, is_seen_at_nodes = false;
  for (int axis = 0; axis < 3; ++axis) {
    if (!source[axis].depends_on_position()) {
      has_other_part = has_other_part || !source[axis].is_zero();
      continue;
    }
    const Height height = height_of(source[axis], extent.time);
    const double peak = peak_of(space.mesh(), cells, height);
    if (is_sampled(space, cells, height, least_sampled_height * peak))
      has_other_part = true;
    else if (!is_seen_at_nodes) {
      missed = axis;
      is_seen_at_nodes = peak > 0;
    }
  }
  if (missed && (is_seen_at_nodes || !has_other_part))
    log.warning(fmt::format(
        "{} is zero along {}, or nearly so, at every point of the quadrature, and so has no effect "
        "there.\nIf it is thinner than the cells, refine the mesh or fit cells to it; if it lies "
        "outside the mesh, check its units against Mesh/Scale.",
        source.location().describe(), "xyz"[*missed]));
}

} // namespace curlew::physics
