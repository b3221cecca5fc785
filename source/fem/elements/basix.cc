// All that comes from Basix: an element, and quadrature rules.

#include "libraries.h"

#include <curlew/fem/quadrature.h>

#include <basix/finite-element.h>
#include <basix/quadrature.h>
#include <basix/version.h>

#include <memory>

namespace curlew::fem {
namespace {

using BasixCell = basix::cell::type;
using Rule = basix::quadrature::type;
using Variant = basix::element::lagrange_variant;

// Since version 0.7, Basix has templates over the type of number.
#if BASIX_VERSION_MAJOR == 0 && BASIX_VERSION_MINOR < 7
using BasixElement = basix::FiniteElement;

BasixElement create(basix::element::family family, BasixCell shape, int order, Variant variant)
{
  return basix::create_element(family, shape, order, variant, false);
}

auto points_and_weights(Rule rule, BasixCell shape, int degree)
{
  return basix::quadrature::make_quadrature(rule, shape, degree);
}
#else
using BasixElement = basix::FiniteElement<double>;

BasixElement create(basix::element::family family, BasixCell shape, int order, Variant variant)
{
  return basix::create_element<double>(family, shape, order, variant,
                                       basix::element::dpc_variant::unset, false);
}

auto points_and_weights(Rule rule, BasixCell shape, int degree)
{
  return basix::quadrature::make_quadrature<double>(rule, shape, basix::polyset::type::standard,
                                                    degree);
}
#endif

BasixCell shape_of(mesh::CellType type)
{
  return type == mesh::CellType::tetrahedron ? BasixCell::tetrahedron : BasixCell::hexahedron;
}

Quadrature make_quadrature(BasixCell shape, int degree)
{
  // Basix's default rules on simplices have negative weights at some degrees.
  const bool simplex = shape == BasixCell::triangle || shape == BasixCell::tetrahedron;
  auto [coordinates, weights] =
      points_and_weights(simplex ? Rule::xiao_gimbutas : Rule::gauss_jacobi, shape, degree);

  const std::size_t dimension = basix::cell::topological_dimension(shape);
  std::vector<Vector3> points(weights.size());
  for (std::size_t i = 0; i < coordinates.size(); ++i)
    points[i / dimension][i % dimension] = coordinates[i];
  return {std::move(points), std::move(weights)};
}

Tabulation tabulate(const BasixElement &element, std::span<const Vector3> points)
{
  std::vector<double> coordinates;
  for (const Vector3 &point : points)
    coordinates.insert(coordinates.end(), point.begin(), point.end());
  const std::size_t n = element.dim(), n_points = points.size();
  const std::vector<double> raw = element.tabulate(1, coordinates, {n_points, 3}).first;

  Tabulation table(static_cast<int>(n), static_cast<int>(n_points));
  for (std::size_t q = 0; q < n_points; ++q)
    for (std::size_t i = 0; i < n; ++i) {
      // Block 0 holds the values, and block 1 + d the derivatives along axis d.
      const auto entry = [&](std::size_t block, std::size_t component) {
        return raw[((block * n_points + q) * n + i) * 3 + component];
      };
      for (std::size_t c = 0; c < 3; ++c) {
        const std::size_t a = (c + 1) % 3, b = (c + 2) % 3;
        table.values[i + n * (c + 3 * q)] = entry(0, c);
        table.curls[i + n * (c + 3 * q)] = entry(1 + a, b) - entry(1 + b, a);
      }
    }
  return table;
}

} // namespace

Quadrature edge_quadrature(int degree)
{
  return make_quadrature(BasixCell::interval, degree);
}

Quadrature face_quadrature(int n_corners, int degree)
{
  return make_quadrature(n_corners == 3 ? BasixCell::triangle : BasixCell::quadrilateral, degree);
}

Quadrature basix_quadrature(mesh::CellType type, int degree)
{
  return make_quadrature(shape_of(type), degree);
}

Tabulator basix_nedelec(mesh::CellType type, int order)
{
  // In the Legendre variant, the symmetries of a square permute its functions, up to signs.
  const auto element = std::make_shared<BasixElement>(
      create(basix::element::family::N1E, shape_of(type), order, Variant::legendre));
  return [element](std::span<const Vector3> points) { return tabulate(*element, points); };
}

} // namespace curlew::fem
