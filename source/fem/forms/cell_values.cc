#include <curlew/fem/cell_values.h>
#include <curlew/linalg/simd.h>
#include <curlew/mesh/section.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <numeric>

namespace curlew::fem {
namespace {

/// Rearranges the vectors of n functions as CellValues::ByPoint holds them.
void arrange_by_point(const std::vector<double> &table, int n, linalg::Matrix &by_point)
{
  by_point.reset(table.empty() ? 0 : static_cast<int>(table.size()) / (3 * n), 3 * n);
  for (int q = 0; q < by_point.rows(); ++q)
    for (int c = 0; c < 3; ++c)
      for (int i = 0; i < n; ++i)
        by_point(q, 3 * i + c) = table[i + n * (c + 3 * q)];
}

/// Sets sums[q] to map(q, s), where s is the sum of the functions at point q with these
/// coefficients.
template <typename Map>
void combine(const linalg::Matrix &by_point, std::span<const double> coefficients,
             std::span<Vector3> sums, const Map &map)
{
  assert(by_point.columns() == 3 * std::ssize(coefficients) && by_point.rows() <= std::ssize(sums));
  linalg::simd::run([&]<typename Registers>(Registers) {
    for (int first = 0; first < by_point.rows(); first += Registers::lanes) {
      typename Registers::Vector sum[3] = {}, term;
      for (int column = 0; const double coefficient : coefficients)
        for (int c = 0; c < 3; ++c) {
          Registers::load(term, by_point.column(column++) + first);
          sum[c] += coefficient * term;
        }
      for (int lane = 0; lane < std::min(Registers::lanes, by_point.rows() - first); ++lane)
        sums[first + lane] = map(first + lane, Vector3{sum[0][lane], sum[1][lane], sum[2][lane]});
    }
  });
}

/// Adds to each function's sum its products with vector_at(q) at all points.
template <typename VectorAt>
void add_products(const std::vector<double> &table, int n_points, std::span<double> sums,
                  const VectorAt &vector_at)
{
  const int n = static_cast<int>(sums.size());
  assert(std::ssize(table) == 3 * n * n_points);
  linalg::simd::run([&](auto) {
    for (int q = 0; q < n_points; ++q) {
      const Vector3 v = vector_at(q);
      const double *rows = &table[3 * n * q];
      for (int i = 0; i < n; ++i)
        sums[i] += v[0] * rows[i] + v[1] * rows[n + i] + v[2] * rows[2 * n + i];
    }
  });
}

Vector3 map_curl(const Jacobian &jacobian, const Vector3 &curl)
{
  return (jacobian.determinant == 0 ? 0 : 1 / jacobian.determinant) *
         product(jacobian.forward, curl);
}

[[noreturn]] void refuse_folded_cell(const mesh::Mesh &mesh, int cell, const Point &point)
{
  const char *subject = "The mesh in Mesh/File";
  const char *cure = "Refine the mesh there, or let the mesh generator optimise it.";
  if (mesh.is_exterior(cell)) {
    subject = "The open space beyond the far wall";
    cure = "Make the curved cells on that wall smaller, or close it with Boundary/Unnamed.";
  } else if (mesh.is_box) {
    subject = "The box";
    cure = "Lower Mesh/Distortion.";
  }
  throw InputError(fmt::format("{} has a cell that is flat or folds over itself near ({:.6g}, "
                               "{:.6g}, {:.6g}): its Jacobian is not positive there. {}",
                               subject, point[0], point[1], point[2], cure));
}

} // namespace

CellValues::CellValues(const Space &space) : CellValues(space, space.quadrature_degree()) {}

CellValues::CellValues(const Space &space, int degree)
    : CellValues(space, cell_quadratures(space.mesh().kinds, degree))
{
}

CellValues::CellValues(const Space &space, Quadratures quadratures)
    : owner(&space), is_revolved(space.mesh().kinds.section == mesh::Section::axisymmetric),
      rules(std::move(quadratures)), map(space, {}), idle(space.elements().size())
{
}

CellValues::CellValues(const Space &space, std::span<const Vector3> reference_points)
    : CellValues(space, Quadratures())
{
  for (const mesh::CellType type : space.mesh().kinds.types())
    rules[type].points.assign(reference_points.begin(), reference_points.end());
}

CellValues::Tables CellValues::make_tables(int index) const
{
  const Element &chosen = *owner->elements()[index];
  const Quadrature &plain = rules[chosen.cell_type()];
  Tables tables{plain, chosen.tabulate(plain.points), {}, Geometry(*owner, plain.points)};
  const mesh::Symmetry &symmetry = owner->mesh().symmetry;
  for (double &weight : tables.rule.weights)
    weight *= symmetry.copies * symmetry.depth;
  const Tabulation &functions = tables.table;
  arrange_by_point(functions.values, functions.n_functions, tables.by_point.values);
  arrange_by_point(functions.curls.empty() ? functions.gradients : functions.curls,
                   functions.n_functions, tables.by_point.derivatives);
  return tables;
}

void CellValues::change_element(int index)
{
  if (element >= 0)
    idle[element] = Tables{std::move(rule), std::move(table), std::move(by_point), std::move(map)};
  element = index;
  Tables tables = idle[index] ? std::move(*idle[index]) : make_tables(index);
  rule = std::move(tables.rule);
  table = std::move(tables.table);
  by_point = std::move(tables.by_point);
  map = std::move(tables.map);
}

// The field (0, 0, u) circles the y axis, which adds -u / x to the y component of its curl. On the
// axis u is zero, and so that term is -du/dx. Across a film the radius does not change.
void CellValues::revolve()
{
  const mesh::Mesh &mesh = owner->mesh();
  const std::vector<double> &plain = rules[mesh.cell_types[cell()]].weights;
  for (std::size_t q = 0; q < plain.size(); ++q)
    rule.weights[q] = plain[q] * mesh.symmetry.copies * length_across(mesh, map.points()[q]);
  if (!has_own_curls())
    return;

  const int n = n_functions();
  const double round_off = plain.empty() ? 1e-8 * mesh.centre(cell())[0] : 0;
  for (int q = 0; q < n_points(); ++q) {
    const Jacobian &jacobian = map.jacobian(q);
    const Vector3 along_y =
        jacobian.determinant * transposed_product(jacobian.covariant, map.across(q, {0, 1, 0}));
    const double radius = point(q)[0];
    for (int i = 0; i < n; ++i) {
      const Vector3 slope = table.gradient(i, q);
      const Vector3 curl = radius > round_off ? Vector3{slope[1], -slope[0], 0} -
                                                    table.scalar(i, q) / radius * along_y
                                              : -2 * gradient(i, q)[0] * along_y;
      for (int c = 0; c < 2; ++c)
        table.curls[i + n * (c + 3 * q)] = by_point.derivatives(q, 3 * i + c) = curl[c];
    }
  }
}

void CellValues::reinit(int cell)
{
  if (owner->element_index(cell) != element)
    change_element(owner->element_index(cell));
  map.reinit(cell);
  if (is_revolved)
    revolve();
  const double handedness = owner->frame(cell).mirrored ? -1 : 1;
  for (std::size_t q = 0; q < rule.weights.size(); ++q)
    if (!(handedness * map.jacobian(q).determinant > 0))
      refuse_folded_cell(owner->mesh(), cell, point(q));
}

Vector3 CellValues::value(int function, int q) const
{
  return product(map.jacobian(q).covariant, table.value(function, q));
}

Vector3 CellValues::curl(int function, int q) const
{
  return map_curl(map.jacobian(q), table.curl(function, q));
}

void CellValues::values(std::span<const double> coefficients, std::span<Vector3> u) const
{
  assert(owner->basis().family == Family::edge);
  combine(by_point.values, coefficients, u,
          [&](int q, const Vector3 &sum) { return product(map.jacobian(q).covariant, sum); });
}

void CellValues::curls(std::span<const double> coefficients, std::span<Vector3> curl_u) const
{
  assert(owner->basis().family == Family::edge);
  combine(by_point.derivatives, coefficients, curl_u,
          [&](int q, const Vector3 &sum) { return map_curl(map.jacobian(q), sum); });
}

void CellValues::integrate_values(std::span<const Vector3> f, std::span<double> integrals) const
{
  add_products(table.values, n_points(), integrals,
               [&](int q) { return JxW(q) * transposed_product(map.jacobian(q).covariant, f[q]); });
}

void CellValues::integrate_curls(std::span<const Vector3> g, std::span<double> integrals) const
{
  add_products(table.curls, n_points(), integrals, [&](int q) {
    const Jacobian &jacobian = map.jacobian(q);
    return std::copysign(rule.weights[q], jacobian.determinant) *
           transposed_product(jacobian.forward, g[q]);
  });
}

Vector3 CellValues::gradient(int function, int q) const
{
  return product(map.jacobian(q).covariant, table.gradient(function, q));
}

void CellValues::values(std::span<const double> coefficients, std::span<double> p) const
{
  assert(owner->basis().family == Family::lagrange && std::ssize(coefficients) == n_functions());
  for (int q = 0; q < n_points(); ++q)
    p[q] = std::inner_product(coefficients.begin(), coefficients.end(),
                              &table.scalars[n_functions() * q], 0.0);
}

void CellValues::gradients(std::span<const double> coefficients, std::span<Vector3> grad_p) const
{
  assert(owner->basis().family == Family::lagrange);
  combine(by_point.derivatives, coefficients, grad_p,
          [&](int q, const Vector3 &sum) { return product(map.jacobian(q).covariant, sum); });
}

void CellValues::integrate_values(std::span<const double> f, std::span<double> integrals) const
{
  assert(owner->basis().family == Family::lagrange && std::ssize(integrals) == n_functions());
  for (int q = 0; q < n_points(); ++q) {
    const double weighted = JxW(q) * f[q];
    for (int i = 0; i < n_functions(); ++i)
      integrals[i] += weighted * table.scalar(i, q);
  }
}

void CellValues::integrate_gradients(std::span<const Vector3> g, std::span<double> integrals) const
{
  add_products(table.gradients, n_points(), integrals,
               [&](int q) { return JxW(q) * transposed_product(map.jacobian(q).covariant, g[q]); });
}

void for_each_cell(CellValues &values, const std::function<void(int cell)> &visit)
{
  parallel::collectively(values.space().comm(), [&] {
    for (const int cell : values.space().cells()) {
      values.reinit(cell);
      visit(cell);
    }
  });
}

} // namespace curlew::fem
