#include <curlew/fem/boundary_values.h>

#include <algorithm>

namespace curlew::fem {

// The degree is exact for the traces of the space, with a margin for data outside it.
BoundaryInterpolation::BoundaryInterpolation(const Space &space)
    : owner(&space),
      entities(entity_interpolations(space.element(), 2, 2 * space.element().order() + 4))
{
  for (const EntityInterpolation &entity : entities)
    samples.emplace_back(space, entity.points);
}

void BoundaryInterpolation::interpolate(const VectorFunction &data, Field &field)
{
  std::vector<double> coefficients(owner->element().size());
  std::vector<Vector> pulled_back;
  for (int cell = 0; cell < owner->mesh().n_cells(); ++cell) {
    if (owner->mesh().dirichlet[cell].empty())
      continue;
    const auto dofs = owner->cell_dofs(cell);
    std::ranges::fill(coefficients, 0.0);
    for (std::size_t e = 0; e < entities.size(); ++e) {
      if (dofs[entities[e].first] >= 0)
        continue;
      Geometry &map = samples[e];
      map.reinit(cell);
      pulled_back.resize(map.n_points());
      for (int q = 0; q < map.n_points(); ++q)
        pulled_back[q] = transposed_product(map.jacobian(q).forward, data(map.point(q)));
      entities[e].apply(pulled_back, coefficients);
    }

    std::vector<double> &fixed = field.fixed[owner->subdomain_of(cell)];
    for (std::size_t i = 0; i < dofs.size(); ++i)
      if (dofs[i] < 0)
        fixed[-1 - dofs[i]] = owner->cell_signs(cell)[i] * coefficients[i];
  }
}

} // namespace curlew::fem
