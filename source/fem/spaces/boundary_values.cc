#include <curlew/fem/boundary_values.h>

namespace curlew::fem {

BoundaryInterpolation::BoundaryInterpolation(const Space &space, int margin)
    : owner(&space), cell_interpolation(space, CellInterpolation::Unknowns::fixed, margin)
{
}

void BoundaryInterpolation::interpolate(const VectorFunction &data, Field &field)
{
  for (const int cell : owner->cells()) {
    if (owner->fixed(cell).empty())
      continue;
    const std::span<const double> coefficients = cell_interpolation(cell, data);
    const auto dofs = owner->cell_dofs(cell);
    std::vector<double> &fixed = field.fixed[owner->subdomain_of(cell)];
    for (std::size_t i = 0; i < dofs.size(); ++i)
      if (dofs[i] < 0)
        fixed[-1 - dofs[i]] = owner->cell_signs(cell)[i] * coefficients[i];
  }
}

} // namespace curlew::fem
