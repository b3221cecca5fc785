#include "bisection.h"

#include <algorithm>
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
  Point low = centres.front();
  for (const Point &centre : centres)
    for (int axis = 0; axis < 3; ++axis)
      low[axis] = std::min(low[axis], centre[axis]);
  double extent = std::numeric_limits<double>::min();
  for (const Point &centre : centres)
    for (int axis = 0; axis < 3; ++axis)
      extent = std::max(extent, centre[axis] - low[axis]);

  constexpr double steps = 100'000'007; // a prime, so that regular grids avoid the rounding's edges
  std::vector<Site> sites(centres.size());
  for (int cell = 0; cell < std::ssize(sites); ++cell) {
    sites[cell].cell = cell;
    for (int axis = 0; axis < 3; ++axis)
      sites[cell].x[axis] =
          static_cast<std::uint32_t>((centres[cell][axis] - low[axis]) / extent * steps + 0.3);
  }
  return sites;
}

int axis_of_largest_variance(std::span<const Site> sites)
{
  Point sum{}, squares{};
  for (const Site &site : sites)
    for (int axis = 0; axis < 3; ++axis) {
      const double x = double(site.x[axis]) - double(sites.front().x[axis]);
      sum[axis] += x;
      squares[axis] += x * x;
    }
  for (int axis = 0; axis < 3; ++axis)
    squares[axis] -= sum[axis] * sum[axis] / static_cast<double>(sites.size());
  return std::ranges::max_element(squares) - squares.begin();
}

void bisect(std::span<Site> sites, int n_parts, Place place, Partition &partition)
{
  if (n_parts == 1) {
    for (const Site &site : sites)
      partition.part_of_cell[site.cell] = partition.n_parts();
    partition.places.push_back(place);
    return;
  }
  const int axis = axis_of_largest_variance(sites), next = (axis + 1) % 3;
  const int lower_parts = n_parts / 2;
  const std::size_t cut = sites.size() * lower_parts / n_parts;
  std::ranges::nth_element(sites, sites.begin() + cut, {}, [&](const Site &site) {
    return std::uint64_t{site.x[axis]} << 32 | site.x[next];
  });
  bisect(sites.first(cut), lower_parts, place.half(0), partition);
  bisect(sites.subspan(cut), n_parts - lower_parts, place.half(1), partition);
}

} // namespace

Partition bisect_coordinates(std::span<const Point> centres, int n_parts)
{
  std::vector<Site> sites = make_sites(centres);
  Partition partition{std::vector<int>(sites.size()), {}};
  bisect(sites, std::min<int>(n_parts, sites.size()), {}, partition);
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
