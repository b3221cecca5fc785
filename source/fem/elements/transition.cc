// The edge elements of prisms and pyramids. A set of fields that spans the space is first made
// orthonormal. The functions of a face are then those of least norm that have its agreed traces and
// no others, and the functions of the interior have no trace at all.

#include "libraries.h"
#include "moments.h"
#include "small_systems.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace curlew::fem {
namespace {

using mesh::CellType, mesh::ValueAndGradient;

struct ValueAndCurl {
  Vector3 value, curl;
};

/// f grad g
ValueAndCurl form(const ValueAndGradient &f, const ValueAndGradient &g)
{
  return {f.value * g.gradient, cross(f.gradient, g.gradient)};
}

ValueAndGradient power(const ValueAndGradient &f, int exponent)
{
  return exponent == 0 ? ValueAndGradient() : f * power(f, exponent - 1);
}

/// Legendre's polynomial on [0, 1].
ValueAndGradient polynomial(int degree, const ValueAndGradient &t)
{
  return legendre(degree, 2 * t - ValueAndGradient());
}

/// Nedelec's functions of the triangle times Lagrange's along z, and the other way round.
std::vector<ValueAndCurl> span_of_prism(int order, const Point &point)
{
  const ValueAndGradient x = mesh::coordinate(0, point), y = mesh::coordinate(1, point),
                         z = mesh::coordinate(2, point);
  const std::array l{ValueAndGradient() - x - y, x, y};
  std::vector<ValueAndCurl> fields;
  for (int k = 0; k <= order; ++k)
    for (int i = 0; i <= order; ++i)
      for (int j = 0; i + j <= order; ++j) {
        const ValueAndGradient f = power(x, i) * power(y, j) * polynomial(k, z);
        if (k < order)
          fields.push_back(form(f * power(l[0], order - i - j), z));
        for (int a = 0, b = 2; i + j < order && a < 3; b = a++) {
          const ValueAndGradient factor = f * power(l[0], order - 1 - i - j);
          const ValueAndCurl forth = form(factor * l[a], l[b]), back = form(factor * l[b], l[a]);
          fields.push_back({forth.value - back.value, forth.curl - back.curl});
        }
      }
  return fields;
}

/// The first family of Bergot and Durufle (J. Comput. Phys. 232, 2013), in collapsed coordinates.
std::vector<ValueAndCurl> span_of_pyramid(int order, const Point &point)
{
  const auto [a, b, w] = mesh::collapsed_coordinates(point);
  std::vector<ValueAndCurl> fields;
  for (int m = 1; m <= order; ++m)
    for (int i = 0; i <= m; ++i)
      for (int j = 0; j <= std::min(m + 1, order); ++j) {
        if (j <= m)
          fields.push_back(form({}, power(w, m) * polynomial(i, a) * polynomial(j, b)));
        if (i < m) {
          fields.push_back(form(power(w, m + 1) * polynomial(i, a) * polynomial(j, b), a));
          fields.push_back(form(power(w, m + 1) * polynomial(i, b) * polynomial(j, a), b));
        }
      }
  return fields;
}

std::vector<ValueAndCurl> spanning_fields(CellType type, int order, const Point &point)
{
  return type == CellType::prism ? span_of_prism(order, point) : span_of_pyramid(order, point);
}

using Columns = std::vector<std::vector<double>>;

/// Combinations of the fields that span the space.
Tabulation tabulate(CellType type, int order, const Columns &combinations,
                    std::span<const Vector3> points)
{
  const int n = static_cast<int>(combinations.size());
  Tabulation table(n, static_cast<int>(points.size()));
  for (int q = 0; q < std::ssize(points); ++q) {
    const auto fields = spanning_fields(type, order, points[q]);
    for (int i = 0; i < n; ++i) {
      ValueAndCurl sum{};
      for (std::size_t j = 0; j < fields.size(); ++j) {
        sum.value += combinations[i][j] * fields[j].value;
        sum.curl += combinations[i][j] * fields[j].curl;
      }
      for (int c = 0; c < 3; ++c) {
        table.values[i + n * (c + 3 * q)] = sum.value[c];
        table.curls[i + n * (c + 3 * q)] = sum.curl[c];
      }
    }
  }
  return table;
}

/// A step of Gram and Schmidt's method, in which only the first `measured` entries count. A vector
/// of which less than `least` is new is left out.
void extend_orthonormal(Columns &basis, std::vector<double> vector, std::size_t measured,
                        double least)
{
  const auto product_with = [&](const std::vector<double> &other) {
    return std::inner_product(vector.begin(), vector.begin() + measured, other.begin(), 0.0);
  };
  const double before = std::sqrt(product_with(vector));
  for (int pass = 0; pass < 2; ++pass)
    for (const std::vector<double> &other : basis) {
      const double part = product_with(other);
      for (std::size_t k = 0; k < vector.size(); ++k)
        vector[k] -= part * other[k];
    }
  const double after = std::sqrt(product_with(vector));
  if (after <= least * before)
    return;
  for (double &entry : vector)
    entry /= after;
  basis.push_back(std::move(vector));
}

std::vector<double> unit_vector(std::size_t size, std::size_t index)
{
  std::vector<double> vector(size);
  vector[index] = 1;
  return vector;
}

Columns orthonormal_combinations(CellType type, int order)
{
  const Quadrature rule = cell_quadrature(type, 2 * order);
  Columns samples;
  for (int q = 0; q < rule.size(); ++q) {
    const auto fields = spanning_fields(type, order, rule.points[q]);
    samples.resize(fields.size());
    for (std::size_t j = 0; j < fields.size(); ++j)
      for (const double component : fields[j].value)
        samples[j].push_back(std::sqrt(rule.weights[q]) * component);
  }
  const std::size_t measured = samples[0].size();
  Columns basis;
  for (std::size_t j = 0; j < samples.size(); ++j) {
    std::ranges::copy(unit_vector(samples.size(), j), std::back_inserter(samples[j]));
    extend_orthonormal(basis, samples[j], measured, 1e-8);
  }
  for (std::vector<double> &vector : basis)
    vector.erase(vector.begin(), vector.begin() + measured);
  return basis;
}

/// The moments of the functions that cells agree on, in a face's own chart.
std::vector<double> agreed_moments(int n_corners, int order)
{
  const CellType type = n_corners == 3 ? CellType::tetrahedron : CellType::hexahedron;
  const Element &element = Element::of(Basis::nedelec(order), {type});
  const Moments moments = face_moments(Chart::face(type, 0), n_corners, order, 2 * order);
  return moments.of(element.tabulate(moments.points), element.first_on_face(0),
                    element.first_on_face(1));
}

/// Appends rows that are orthogonal to the given ones, until the matrix is square. They single out
/// the functions of the interior.
void complete_conditions(Columns &conditions, int n)
{
  constexpr double least_new_part = 0.05; // of a unit vector; a smaller one would lose digits
  Columns directions;
  for (const std::vector<double> &row : conditions)
    extend_orthonormal(directions, row, n, 0);
  for (int j = 0; j < n; ++j)
    extend_orthonormal(directions, unit_vector(n, j), n, least_new_part);
  conditions.insert(conditions.end(), directions.begin() + std::ssize(conditions),
                    directions.end());
}

} // namespace

Tabulator transition_nedelec(const Shape &shape, int order)
{
  const CellType type = shape.type;
  const mesh::ReferenceCell &cell = mesh::reference_cell(type);
  const Columns basis = orthonormal_combinations(type, order);
  const int n = static_cast<int>(basis.size());
  assert(n == mesh::edge_element_dofs(order).count_in_cell(type));

  // Row i of `conditions` is a moment, and column j of `wanted` has those of function j.
  Columns conditions;
  std::vector<double> wanted(n * n);
  for (int i = 0; i < n; ++i)
    wanted[i + n * i] = 1;
  const auto add_conditions = [&](const Moments &moments) {
    const std::vector<double> columns =
        moments.of(tabulate(type, order, basis, moments.points), 0, n);
    for (int k = 0; k < moments.count; ++k) {
      std::vector<double> &row = conditions.emplace_back(n);
      for (int j = 0; j < n; ++j)
        row[j] = columns[k + moments.count * j];
    }
  };
  for (int edge = 0; edge < cell.n_edges(); ++edge)
    add_conditions(edge_moments(Chart::edge(type, edge), order, 2 * order));
  for (int face = 0; order > 1 && face < cell.n_faces(); ++face) {
    const int first = static_cast<int>(conditions.size()), n_corners = cell.n_corners(face);
    add_conditions(
        face_moments(Chart::face(type, face, shape.twists[face]), n_corners, order, 2 * order));
    const std::vector<double> agreed = agreed_moments(n_corners, order);
    for (int count = static_cast<int>(conditions.size()) - first, j = 0; j < count; ++j)
      std::copy_n(&agreed[count * j], count, &wanted[first + n * (first + j)]);
  }

  complete_conditions(conditions, n);

  std::vector<double> matrix(n * n);
  for (int k = 0; k < n * n; ++k)
    matrix[k] = conditions[k % n][k / n];
  solve_small_system(n, std::move(matrix), wanted);
  Columns functions(n, std::vector<double>(basis[0].size()));
  for (int k = 0; k < n * n; ++k)
    for (std::size_t field = 0; field < basis[0].size(); ++field)
      functions[k / n][field] += wanted[k] * basis[k % n][field];
  return [type, order, functions](auto points) { return tabulate(type, order, functions, points); };
}

} // namespace curlew::fem
