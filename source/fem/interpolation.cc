#include "reference_shapes.h"
#include "small_systems.h"

#include <curlew/fem/interpolation.h>

#include <algorithm>

namespace curlew::fem {
namespace {

/// A field that moments are taken against: a product of Legendre polynomials in the chart's
/// parameters, times the chart's direction `axis`.
struct TestField {
  int axis;
  std::array<int, 3> degrees;

  Vector operator()(const Chart &chart, const Vector &parameters) const
  {
    double value = 1;
    for (int d = 0; d < 3; ++d)
      value *= legendre(degrees[d], 2 * parameters[d] - 1);
    return scaled(value, chart.along[axis]);
  }
};

std::vector<TestField> test_fields(mesh::CellType type, int order, int dimension)
{
  std::vector<TestField> fields;
  for (int axis = 0; axis < dimension; ++axis)
    for (int code = 0; code < order * order * order; ++code) {
      const std::array degrees{code % order, code / order % order, code / order / order};
      bool belongs = type == mesh::CellType::hexahedron ||
                     degrees[0] + degrees[1] + degrees[2] <= order - dimension;
      for (int d = 0; d < 3; ++d)
        if (d != axis)
          belongs = belongs && degrees[d] < (d < dimension ? order - 1 : 1);
      if (belongs)
        fields.push_back({axis, degrees});
    }
  return fields;
}

// With M the moments of the entity's functions and E those of the `n_lower` functions of lower
// dimensions, the coefficients are M^-1 (moments of the field - E lower coefficients).
EntityInterpolation match_moments(const Element &element, const Chart &chart,
                                  const Quadrature &rule, std::span<const TestField> tests,
                                  int first, int n_lower)
{
  const int n = static_cast<int>(tests.size());
  EntityInterpolation entity{first, n, chart.map(rule.points),
                             std::vector<double>(3 * n * rule.size()),
                             std::vector<double>(n * n_lower)};
  const Tabulation table = element.tabulate(entity.points);
  std::vector<double> own(n * n);
  for (int q = 0; q < rule.size(); ++q)
    for (int k = 0; k < n; ++k) {
      const Vector test = scaled(rule.weights[q], tests[k](chart, rule.points[q]));
      for (int c = 0; c < 3; ++c)
        entity.weights[k + n * (c + 3 * q)] = test[c];
      for (int j = 0; j < n; ++j)
        own[k + n * j] += dot(test, table.value(first + j, q));
      for (int j = 0; j < n_lower; ++j)
        entity.coupling[k + n * j] += dot(test, table.value(j, q));
    }
  solve_small_system(n, own, entity.weights);
  solve_small_system(n, own, entity.coupling);
  return entity;
}

} // namespace

void EntityInterpolation::apply(std::span<const Vector> pulled_back,
                                std::span<double> coefficients) const
{
  const std::span<double> own = coefficients.subspan(first, count);
  const auto add_column = [&](double factor, const double *column) {
    if (factor != 0)
      for (int k = 0; k < count; ++k)
        own[k] += factor * column[k];
  };
  std::ranges::fill(own, 0.0);
  for (std::size_t q = 0; q < points.size(); ++q)
    for (int c = 0; c < 3; ++c)
      add_column(pulled_back[q][c], &weights[count * (c + 3 * q)]);
  for (std::size_t j = 0; j < coupling.size() / count; ++j)
    add_column(-coefficients[j], &coupling[count * j]);
}

std::vector<EntityInterpolation> entity_interpolations(const Element &element, int dimension,
                                                       int degree)
{
  const mesh::CellType type = element.cell_type();
  const mesh::ReferenceCell &cell = mesh::reference_cell(type);
  std::vector<EntityInterpolation> entities;
  int next = 0;
  for (int d = 1; d <= dimension; ++d) {
    const std::vector<TestField> tests = test_fields(type, element.order(), d);
    if (tests.empty())
      break;
    const Quadrature rule = d == 1   ? edge_quadrature(degree)
                            : d == 2 ? face_quadrature(type, degree)
                                     : cell_quadrature(type, degree);
    const int n_lower = next, n_entities = d == 1 ? cell.n_edges() : d == 2 ? cell.n_faces() : 1;
    for (int e = 0; e < n_entities; ++e) {
      const Chart chart = d == 1   ? Chart::of_edge(type, e)
                          : d == 2 ? Chart::of_face(type, e)
                                   : Chart::of_cell();
      entities.push_back(match_moments(element, chart, rule, tests, next, n_lower));
      next += entities.back().count;
    }
  }
  return entities;
}

} // namespace curlew::fem
