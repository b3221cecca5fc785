#include "moments.h"
#include "small_systems.h"

#include <curlew/fem/entity_interpolation.h>

#include <algorithm>
#include <cassert>

namespace curlew::fem {
namespace {

// With M the moments of the entity's functions and E those of the `n_earlier` first functions, the
// coefficients are M^-1 (moments of the field - E earlier coefficients).
EntityInterpolation match_moments(const Element &element, const Moments &moments, int first,
                                  int n_earlier)
{
  const int n = moments.count;
  const Tabulation table = element.tabulate(moments.points);
  EntityInterpolation entity{first, n, moments.points,
                             std::vector<double>(3 * moments.tests.size()),
                             moments.of(table, 0, n_earlier)};
  if (first < n_earlier)
    std::fill_n(&entity.coupling[n * first], n * n, 0.0);
  for (std::size_t k = 0; k < moments.tests.size(); ++k)
    for (int c = 0; c < 3; ++c)
      entity.weights[k % n + n * (c + 3 * (k / n))] = moments.tests[k][c];

  const std::vector<double> own = moments.of(table, first, first + n);
  solve_small_system(n, own, entity.weights);
  solve_small_system(n, own, entity.coupling);
  return entity;
}

/// A field across a section is interpolated by its values at the nodes.
std::vector<EntityInterpolation> values_across(const Element &element, int dimension)
{
  std::vector<EntityInterpolation> nodes(dimension > 2 ? element.size() : element.first_interior());
  for (int i = 0; i < std::ssize(nodes); ++i)
    nodes[i] = {i, 1, {element.nodes()[i]}, {0, 0, 1}, {}};
  return nodes;
}

} // namespace

void EntityInterpolation::apply(std::span<const Vector3> pulled_back,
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
  assert(element.family() == Family::edge && degree >= 2 * element.order());
  if (element.basis().components == Components::across)
    return values_across(element, dimension);
  const Shape &shape = element.shape();
  const mesh::ReferenceCell &cell = mesh::reference_cell(shape.type);
  const int order = element.order(), end_of_edges = element.first_on_face(0);
  const auto lifted = [&](const Chart &chart, bool hangs) {
    return hangs ? chart.parent_chart(shape.corner) : chart;
  };

  // The functions of hanging edges and faces reach onto the others, and so come first.
  std::vector<EntityInterpolation> entities;
  for (const bool hangs : {true, false})
    for (int edge = 0; edge < cell.n_edges(); ++edge)
      if (shape.hanging.has_edge(edge) == hangs && element.n_on_edge(edge) > 0)
        entities.push_back(match_moments(
            element, edge_moments(lifted(Chart::edge(shape.type, edge), hangs), order, degree),
            element.first_on_edge(edge), hangs || shape.hanging.empty() ? 0 : end_of_edges));
  for (const bool hangs : {true, false})
    for (int face = 0; order > 1 && dimension > 1 && face < cell.n_faces(); ++face)
      if (shape.hanging.has_face(face) == hangs &&
          element.first_on_face(face) < element.first_on_face(face + 1))
        entities.push_back(match_moments(
            element,
            face_moments(lifted(Chart::face(shape.type, face), hangs), cell.n_corners(face), order,
                         degree),
            element.first_on_face(face),
            hangs || shape.hanging.empty() ? end_of_edges : element.first_interior()));
  if (const int first = element.first_interior(); dimension > 2 && first < element.size())
    entities.push_back(match_moments(element, interior_moments(element, degree), first, first));
  return entities;
}

} // namespace curlew::fem
