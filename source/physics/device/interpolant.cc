#include "interpolant.h"

#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::device {

Interpolant::Interpolant(const fem::Space &space, std::vector<int> cells,
                         const std::function<fem::VectorFunction(int cell)> &potential_in)
    : members(std::move(cells))
{
  fem::CellInterpolation interpolation(space, fem::CellInterpolation::Unknowns::all);
  parallel::collectively(space.comm(), [&] {
    for (const int cell : members) {
      const std::span<const double> own = interpolation(cell, potential_in(cell));
      coefficients.insert(coefficients.end(), own.begin(), own.end());
      starts.push_back(coefficients.size());
    }
  });
}

std::span<const double> Interpolant::cell_coefficients(int cell) const
{
  const std::size_t place = std::ranges::lower_bound(members, cell) - members.begin();
  if (place == members.size() || members[place] != cell)
    return {};
  return std::span(coefficients).subspan(starts[place], starts[place + 1] - starts[place]);
}

} // namespace curlew::physics::device
