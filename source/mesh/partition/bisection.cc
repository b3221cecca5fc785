#include "bisection.h"
#include "mesh/hash.h"

#include <curlew/mesh/bounding_box.h>

#include <algorithm>
#include <cassert>
#include <cmath>
#include <limits>

namespace curlew::mesh {
namespace {

/// A cell's centre on a fine lattice, so that round-off does not break the ties within a layer of
/// structured cells, and the cut through that layer is a single step.
struct Site {
  std::array<std::uint32_t, 3> x{};
  int cell = 0;
};

std::vector<Site> make_sites(std::span<const Point> centres)
{
  const BoundingCube cube(centres);
  // The prime keeps the centres of a regular grid away from where round-off would decide their
  // sites.
  constexpr double steps = 100'000'007;
  std::vector<Site> sites(centres.size());
  for (int cell = 0; cell < std::ssize(sites); ++cell) {
    sites[cell].cell = cell;
    for (int axis = 0; axis < 3; ++axis)
      sites[cell].x[axis] =
          static_cast<std::uint32_t>(cube.coordinate(centres[cell], axis) * steps + 0.3);
  }
  return sites;
}

using Widths = std::array<float, 3>;

/// Along each axis, the distance to the farthest neighbour. `sites` are in the order of the cells.
std::vector<Widths> cell_widths(const DualGraph &graph, std::span<const Site> sites)
{
  std::vector<Widths> widths(sites.size());
  for (const Site &site : sites)
    for (const int other : graph.of(site.cell))
      for (int axis = 0; axis < 3 && other >= 0; ++axis)
        widths[site.cell][axis] = std::max(
            widths[site.cell][axis], std::abs(float(sites[other].x[axis]) - float(site.x[axis])));
  return widths;
}

/// The axis along which the middle half of the sites is the most cells thick, so that a cut across
/// it meets the fewest. Lengths alone would mislead on a graded mesh. It is judged from a sample.
int thickest_axis(std::span<const Site> sites, std::span<const Widths> widths)
{
  constexpr std::size_t sample_size = 256;
  const std::size_t n = std::min(sites.size(), sample_size);
  std::vector<Site> sample(n);
  for (std::size_t i = 0; i < n; ++i)
    sample[i] = sites[n == sites.size() ? i : hash(0, i) % sites.size()];

  Point layers{};
  for (int axis = 0; axis < 3; ++axis) {
    const auto x = [&](const Site &site) { return site.x[axis]; };
    const auto low = sample.begin() + n / 4, high = sample.end() - 1 - n / 4;
    std::ranges::nth_element(sample, low, {}, x);
    std::ranges::nth_element(low + 1, high, sample.end(), {}, x);
    double width = std::numeric_limits<float>::min();
    for (auto site = low; site <= high; ++site)
      width += widths[site->cell][axis];
    layers[axis] = (x(*high) - x(*low)) / width;
  }
  return std::ranges::max_element(layers) - layers.begin();
}

void bisect(std::span<Site> sites, std::span<const Widths> widths, int n_parts, Place place,
            Partition &partition)
{
  if (n_parts == 1) {
    for (const Site &site : sites)
      partition.part_of_cell[site.cell] = partition.n_parts();
    partition.places.push_back(place);
    return;
  }
  const int axis = thickest_axis(sites, widths), next = (axis + 1) % 3;
  const int lower_parts = n_parts / 2;
  const std::size_t cut = sites.size() * lower_parts / n_parts;
  std::ranges::nth_element(sites, sites.begin() + cut, {}, [&](const Site &site) {
    return std::uint64_t{site.x[axis]} << 32 | site.x[next];
  });
  bisect(sites.first(cut), widths, lower_parts, place.half(0), partition);
  bisect(sites.subspan(cut), widths, n_parts - lower_parts, place.half(1), partition);
}

} // namespace

Partition bisect_coordinates(const DualGraph &graph, std::span<const Point> centres, int n_parts)
{
  assert(n_parts >= 1 && !centres.empty() && std::ssize(centres) == graph.n_cells());
  std::vector<Site> sites = make_sites(centres);
  Partition partition{std::vector<int>(sites.size()), {}};
  bisect(sites, cell_widths(graph, sites), std::min<int>(n_parts, sites.size()), {}, partition);
  return partition;
}

void sort_parts(Partition &partition)
{
  std::vector<bool> is_used(partition.n_parts());
  for (const int part : partition.part_of_cell)
    is_used[part] = true;
  std::vector<int> order;
  for (int part = 0; part < partition.n_parts(); ++part)
    if (is_used[part])
      order.push_back(part);
  std::ranges::sort(order, {}, [&](int part) { return partition.places[part].position; });

  std::vector<int> new_number(partition.n_parts());
  std::vector<Place> places;
  for (const int part : order) {
    new_number[part] = static_cast<int>(places.size());
    places.push_back(partition.places[part]);
  }
  for (int &part : partition.part_of_cell)
    part = new_number[part];
  partition.places = std::move(places);
}

} // namespace curlew::mesh
