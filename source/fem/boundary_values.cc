#include "reference_shapes.h"
#include "small_systems.h"

#include <curlew/fem/boundary_values.h>

#include <algorithm>

namespace curlew::fem {
namespace {

/// Exact for the traces of the space, with a margin for data outside it.
int sampling_degree(const Space &space)
{
  return 2 * space.element().order() + 4;
}

/// A tangential field that a face's moments are taken against: P_i(2 s - 1) P_j(2 t - 1) times the
/// chart's direction `axis`, where s runs along that direction.
struct TestField {
  int axis, i, j;

  Vector operator()(const Chart &chart, const Vector &parameters) const
  {
    return scaled(legendre(i, 2 * parameters[axis] - 1) * legendre(j, 2 * parameters[1 - axis] - 1),
                  chart.along[axis]);
  }
};

std::vector<TestField> test_fields(mesh::CellType type, int order)
{
  std::vector<TestField> fields;
  for (int axis = 0; axis < 2; ++axis)
    for (int i = 0; i < order; ++i)
      for (int j = 0; j < order - 1; ++j)
        if (type == mesh::CellType::hexahedron || i + j < order - 1)
          fields.push_back({axis, i, j});
  return fields;
}

} // namespace

BoundaryInterpolation::BoundaryInterpolation(const Space &space) : owner(&space)
{
  for (int edge = 0; edge < space.mesh().reference().n_edges(); ++edge)
    edges.push_back(edge_functionals(edge));
  if (space.element().dofs_per_entity().face > 0)
    for (int face = 0; face < space.mesh().reference().n_faces(); ++face)
      faces.push_back(face_functionals(face));
}

// Along their edge, the edge functions are orthogonal and all others vanish.
BoundaryInterpolation::Functionals BoundaryInterpolation::edge_functionals(int edge) const
{
  const Element &element = owner->element();
  const Quadrature rule = edge_quadrature(sampling_degree(*owner));
  const Chart chart = Chart::of_edge(element.cell_type(), edge);
  const std::vector<Vector> points = chart.map(rule.points);
  const int n = element.order();

  std::vector<double> weights(3 * n * rule.size());
  for (int k = 0; k < n; ++k) {
    const auto trace = [&](int q) {
      return dot(edge_function(element.cell_type(), edge, k, points[q]), chart.along[0]);
    };
    double square = 0;
    for (int q = 0; q < rule.size(); ++q)
      square += rule.weights[q] * trace(q) * trace(q);
    for (int q = 0; q < rule.size(); ++q)
      for (int c = 0; c < 3; ++c)
        weights[k + n * (c + 3 * q)] = rule.weights[q] * trace(q) / square * chart.along[0][c];
  }
  return {element.first_on_edge(edge), n, Geometry(*owner, points), std::move(weights), {}};
}

// With M the moments of the face's functions and E those of the edge functions, the coefficients
// are M^-1 (moments of the data - E edge coefficients).
BoundaryInterpolation::Functionals BoundaryInterpolation::face_functionals(int face) const
{
  const Element &element = owner->element();
  const Quadrature rule = face_quadrature(element.cell_type(), sampling_degree(*owner));
  const Chart chart = Chart::of_face(element.cell_type(), face);
  const std::vector<Vector> points = chart.map(rule.points);
  const Tabulation table = element.tabulate(points);
  const std::vector<TestField> tests = test_fields(element.cell_type(), element.order());
  const int n = element.dofs_per_entity().face, first = element.first_on_face(face);
  const int n_edge_functions = element.first_on_face(0);

  std::vector<double> own(n * n), coupling(n * n_edge_functions), weights(3 * n * rule.size());
  for (int q = 0; q < rule.size(); ++q)
    for (int k = 0; k < n; ++k) {
      const Vector test = scaled(rule.weights[q], tests[k](chart, rule.points[q]));
      for (int c = 0; c < 3; ++c)
        weights[k + n * (c + 3 * q)] = test[c];
      for (int j = 0; j < n; ++j)
        own[k + n * j] += dot(test, table.value(first + j, q));
      for (int j = 0; j < n_edge_functions; ++j)
        coupling[k + n * j] += dot(test, table.value(j, q));
    }
  solve_small_system(n, own, weights);
  solve_small_system(n, own, coupling);
  return {first, n, Geometry(*owner, points), std::move(weights), std::move(coupling)};
}

void BoundaryInterpolation::Functionals::apply(const VectorFunction &data, int cell,
                                               std::span<double> coefficients)
{
  const auto add_column = [&](double factor, const double *column) {
    for (int k = 0; k < count; ++k)
      coefficients[first + k] += factor * column[k];
  };
  samples.reinit(cell);
  for (int q = 0; q < samples.n_points(); ++q) {
    const Vector pulled = transposed_product(samples.jacobian(q).forward, data(samples.point(q)));
    for (int c = 0; c < 3; ++c)
      add_column(pulled[c], &weights[count * (c + 3 * q)]);
  }
  for (std::size_t j = 0; j < edge_coupling.size() / count; ++j)
    add_column(-coefficients[j], &edge_coupling[count * j]);
}

void BoundaryInterpolation::interpolate(const VectorFunction &data, Field &field)
{
  std::vector<double> coefficients(owner->element().size());
  for (int cell = 0; cell < owner->mesh().n_cells(); ++cell) {
    if (owner->mesh().dirichlet[cell].empty())
      continue;
    const auto dofs = owner->cell_dofs(cell);
    std::ranges::fill(coefficients, 0.0);
    for (auto *entities : {&edges, &faces})
      for (Functionals &entity : *entities)
        if (dofs[entity.first] < 0)
          entity.apply(data, cell, coefficients);

    std::vector<double> &fixed = field.fixed[owner->subdomain_of(cell)];
    for (std::size_t i = 0; i < dofs.size(); ++i)
      if (dofs[i] < 0)
        fixed[-1 - dofs[i]] = owner->cell_signs(cell)[i] * coefficients[i];
  }
}

} // namespace curlew::fem
