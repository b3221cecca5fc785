#include "fem/elements/reference_shapes.h"

#include <curlew/fem/geometry.h>
#include <curlew/mesh/lagrange_shapes.h>

#include <algorithm>
#include <limits>

namespace curlew::fem {
namespace {

using mesh::CellType;

double largest_entry(const Vector3 &v)
{
  return std::max({std::abs(v[0]), std::abs(v[1]), std::abs(v[2])});
}

/// A function that is at most 1 inside the reference cell. The cell's other bounds are the planes
/// of the axes.
double reach_of(CellType type, const Vector3 &point)
{
  const auto [x, y, z] = point;
  return mesh::ByCellType<double>{
      {x + y + z, std::max({x, y, z}), std::max(x + y, z), std::max(x, y) + z}}[type];
}

bool is_in_reference_cell(CellType type, const Vector3 &x, double margin)
{
  return std::ranges::min(x) >= -margin && reach_of(type, x) <= 1 + margin;
}

Point clamped(CellType type, Point x)
{
  for (double &coordinate : x)
    coordinate = std::clamp(coordinate, 0.0, 1.0);
  const Point shrunk = 1 / std::max(1.0, reach_of(type, x)) * x;
  return type == CellType::prism ? Point{shrunk[0], shrunk[1], x[2]} : shrunk;
}

/// Works column by column, since a copy of a whole matrix would have to wait for its entries to
/// reach the cache.
void set_columns(Jacobian &jacobian, const Vector3 &x, const Vector3 &y, const Vector3 &z)
{
  const Vector3 yz = cross(y, z), zx = cross(z, x), xy = cross(x, y);
  const double determinant = dot(x, yz), inverse = determinant == 0 ? 0 : 1 / determinant;
  jacobian.forward[0] = x;
  jacobian.forward[1] = y;
  jacobian.forward[2] = z;
  jacobian.covariant[0] = inverse * yz;
  jacobian.covariant[1] = inverse * zx;
  jacobian.covariant[2] = inverse * xy;
  jacobian.determinant = determinant;
}

} // namespace

Geometry::Geometry(const Space &space, std::span<const Vector3> reference_points)
    : owner(&space), reference(reference_points.begin(), reference_points.end()),
      mapped(reference.size()), jacobians(reference.size())
{
  if (space.mesh().kinds.is_section())
    for (Vector3 &point : reference)
      point[2] = 0;
}

void Geometry::set_jacobian(Jacobian &jacobian, const Matrix3 &forward) const
{
  if (thin == nullptr)
    return set_columns(jacobian, forward[0], forward[1], forward[2]);
  const int axis = owner->mesh().kinds.thin_axis();
  const Vector3 normal = cross(forward[(axis + 1) % 3], forward[(axis + 2) % 3]);
  Matrix3 thick = forward;
  thick[axis] = (owner->frame(current).mirrored ? -1 : 1) * thin->thickness / norm(normal) * normal;
  set_columns(jacobian, thick[0], thick[1], thick[2]);
}

void Geometry::prepare(CellType cell_type)
{
  const int degree = owner->mesh().geometry_degree();
  type = cell_type;
  node_places.clear();
  used_nodes.clear();
  for (int index = 0; const Point &node : mesh::reference_nodes(cell_type, degree)) {
    if (node[2] == 0 || !owner->mesh().kinds.is_section()) {
      node_places.push_back(node);
      used_nodes.push_back(index);
    }
    ++index;
  }
  offsets.resize(node_places.size());
  shape_values.clear();
  shape_gradients.clear();
  for (const Vector3 &point : reference)
    for (const Vector3 &node : node_places) {
      const mesh::ValueAndGradient shape = mesh::lagrange(cell_type, degree, node, point);
      shape_values.push_back(shape.value);
      shape_gradients.push_back(shape.gradient);
    }
}

void Geometry::reinit(int cell)
{
  current = cell;
  const mesh::Mesh &mesh = owner->mesh();
  thin = mesh.film(cell);
  if (type != mesh.cell_types[cell])
    prepare(mesh.cell_types[cell]);
  const auto nodes = mesh.nodes_of(cell);
  const CellFrame &frame = owner->frame(cell);
  // Offsets keep the digits of a small cell far from the origin.
  const Point &first = mesh.nodes[nodes[frame.nodes[0]]];
  origin = first;
  for (std::size_t n = 0; n < offsets.size(); ++n)
    offsets[n] = mesh.nodes[nodes[frame.nodes[used_nodes[n]]]] - first;
  const bool is_flat = mesh.kinds.is_section();
  if (is_flat) {
    origin[2] = 0;
    for (Vector3 &offset : offsets)
      offset[2] = 0;
  }

  const Matrix3 sides{offsets[1], offsets[2],
                      is_flat ? Vector3{0, 0, 1} : offsets[mesh.reference(cell).vertex_on_z]};
  affine = std::ssize(offsets) == mesh.kinds.dimension() + 1 || nodes_follow(sides);
  if (affine)
    map_affinely(sides);
  else
    map_by_shape_functions();
}

bool Geometry::nodes_follow(const Matrix3 &jacobian) const
{
  const Vector3 far_corner = product(jacobian, {1, 1, 1});
  for (std::size_t n = 3; n < offsets.size(); ++n) {
    const Vector3 deviation = offsets[n] - product(jacobian, node_places[n]);
    for (int axis = 0; axis < 3; ++axis)
      if (std::abs(deviation[axis]) > 8 * std::numeric_limits<double>::epsilon() *
                                          (std::abs(origin[axis]) + std::abs(far_corner[axis])))
        return false;
  }
  return true;
}

void Geometry::map_affinely(const Matrix3 &jacobian)
{
  if (!jacobians.empty())
    set_jacobian(jacobians[0], jacobian);
  for (std::size_t q = 0; q < mapped.size(); ++q)
    mapped[q] = origin + product(jacobian, reference[q]);
}

void Geometry::map_by_shape_functions()
{
  const std::size_t n_nodes = offsets.size();
  for (std::size_t q = 0; q < mapped.size(); ++q) {
    Vector3 offset{};
    Matrix3 derivative{};
    for (std::size_t n = 1; n < n_nodes; ++n) {
      offset = offset + shape_values[q * n_nodes + n] * offsets[n];
      for (int d = 0; d < 3; ++d)
        derivative[d] = derivative[d] + shape_gradients[q * n_nodes + n][d] * offsets[n];
    }
    if (owner->mesh().kinds.is_section())
      derivative[2] = {0, 0, 1};
    mapped[q] = origin + offset;
    set_jacobian(jacobians[q], derivative);
  }
}

std::array<double, 2> Geometry::edge_lengths() const
{
  double least = std::numeric_limits<double>::infinity(), most = 0;
  const mesh::ReferenceCell &cell = owner->mesh().reference(current);
  for (const auto &[from, to] : cell.edges) {
    if (owner->mesh().kinds.is_section() && cell.vertices[to][2] != 0)
      continue;
    const Vector3 edge = offsets[to] - offsets[from];
    least = std::min(least, dot(edge, edge));
    most = std::max(most, dot(edge, edge));
  }
  if (thin != nullptr)
    return {std::min(thin->thickness, std::sqrt(most)), std::max(thin->thickness, std::sqrt(most))};
  return {std::sqrt(least), std::sqrt(most)};
}

Vector3 Geometry::film_normal(int q) const
{
  return thin == nullptr
             ? Vector3{}
             : thin->sense / thin->thickness * jacobian(q).forward[owner->mesh().kinds.thin_axis()];
}

Point Geometry::displaced(int q) const
{
  if (thin == nullptr)
    return mapped[q];
  const int axis = owner->mesh().kinds.thin_axis();
  return mapped[q] +
         (reference[q][axis] - thin->depth / thin->thickness) * jacobian(q).forward[axis];
}

std::optional<Point> locate(const Space &space, int cell, const Point &point, double margin)
{
  constexpr double tolerance = 1e-8, widest_margin = 4;
  constexpr int max_steps = 30;
  assert(0 <= margin && margin <= widest_margin);
  const CellType type = space.mesh().cell_types[cell];
  const double centre = type == CellType::hexahedron ? 0.5 : 0.25;

  Vector3 guess{centre, centre, centre};
  if (space.mesh().kinds.is_section() && point[2] != 0)
    return std::nullopt;
  for (int newton = 0; newton < max_steps; ++newton) {
    Geometry geometry(space, {&guess, 1});
    geometry.reinit(cell);
    const Jacobian &jacobian = geometry.jacobian(0);
    Vector3 step = transposed_product(jacobian.covariant, point - geometry.displaced(0));
    // A curved film leaves its tangent plane by many thicknesses, so the step across it comes last.
    Vector3 last_step{};
    if (const int axis = space.mesh().kinds.thin_axis(); geometry.film() != nullptr)
      std::swap(step[axis], last_step[axis]);
    guess = guess + step;
    if (jacobian.determinant == 0 || !is_in_reference_cell(type, guess, widest_margin))
      return std::nullopt;
    if (geometry.is_affine() || largest_entry(step) < tolerance) {
      guess = guess + last_step;
      return is_in_reference_cell(type, guess, margin) ? std::optional(clamped(type, guess))
                                                       : std::nullopt;
    }
  }
  return std::nullopt;
}

} // namespace curlew::fem
