#include <curlew/fem/cell_values.h>
#include <curlew/mesh/section.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <cassert>
#include <numeric>

namespace curlew::fem {
namespace {

/// The sum of the tabulated functions at point q, with these coefficients.
Vector3 combine(const std::vector<double> &table, int n, int q,
                std::span<const double> coefficients)
{
  assert(!table.empty() && std::ssize(coefficients) == n);
  const double *rows = &table[3 * n * q];
  Vector3 sum{};
  for (int i = 0; i < n; ++i)
    sum = sum + coefficients[i] * Vector3{rows[i], rows[n + i], rows[2 * n + i]};
  return sum;
}

/// Adds the product of `v` with each tabulated function at point q.
void add_products(const std::vector<double> &table, int n, int q, const Vector3 v,
                  std::span<double> sums)
{
  assert(!table.empty() && std::ssize(sums) == n);
  const double *rows = &table[3 * n * q];
  for (int i = 0; i < n; ++i)
    sums[i] += v[0] * rows[i] + v[1] * rows[n + i] + v[2] * rows[2 * n + i];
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

void CellValues::change_element(int index)
{
  if (element >= 0)
    idle[element] = Tables{std::move(rule), std::move(table), std::move(map)};
  element = index;
  const Element &next = *owner->elements()[index];
  const Quadrature &own = rules[next.cell_type()];
  Tables tables = idle[index]
                      ? std::move(*idle[index])
                      : Tables{own, next.tabulate(own.points), Geometry(*owner, own.points)};
  const mesh::Symmetry &whole = owner->mesh().symmetry;
  for (std::size_t q = 0; !idle[index] && q < own.weights.size(); ++q)
    tables.rule.weights[q] *= whole.copies * whole.depth;
  rule = std::move(tables.rule);
  table = std::move(tables.table);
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
        table.curls[i + n * (c + 3 * q)] = curl[c];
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
  for (int q = 0; q < n_points(); ++q)
    u[q] =
        product(map.jacobian(q).covariant, combine(table.values, n_functions(), q, coefficients));
}

void CellValues::curls(std::span<const double> coefficients, std::span<Vector3> curl_u) const
{
  for (int q = 0; q < n_points(); ++q)
    curl_u[q] = map_curl(map.jacobian(q), combine(table.curls, n_functions(), q, coefficients));
}

void CellValues::integrate_values(std::span<const Vector3> f, std::span<double> integrals) const
{
  for (int q = 0; q < n_points(); ++q)
    add_products(table.values, n_functions(), q,
                 JxW(q) * transposed_product(map.jacobian(q).covariant, f[q]), integrals);
}

void CellValues::integrate_curls(std::span<const Vector3> g, std::span<double> integrals) const
{
  for (int q = 0; q < n_points(); ++q) {
    const Jacobian &jacobian = map.jacobian(q);
    const double weight = std::copysign(rule.weights[q], jacobian.determinant);
    add_products(table.curls, n_functions(), q, weight * transposed_product(jacobian.forward, g[q]),
                 integrals);
  }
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
  for (int q = 0; q < n_points(); ++q)
    grad_p[q] = product(map.jacobian(q).covariant,
                        combine(table.gradients, n_functions(), q, coefficients));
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
  for (int q = 0; q < n_points(); ++q)
    add_products(table.gradients, n_functions(), q,
                 JxW(q) * transposed_product(map.jacobian(q).covariant, g[q]), integrals);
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
