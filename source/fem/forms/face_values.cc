#include "fem/elements/reference_shapes.h"

#include <curlew/fem/face_values.h>
#include <curlew/mesh/section.h>

#include <algorithm>
#include <cassert>
#include <cmath>

namespace curlew::fem {
namespace {

/// The outward normal of a face of the reference cell, as long as the chart's area element.
Vector3 reference_normal(const Chart &chart)
{
  constexpr Vector3 inside{0.25, 0.25, 0.25};
  const Vector3 normal = cross(chart.along[0], chart.along[1]);
  return (dot(normal, chart.origin - inside) > 0 ? 1 : -1) * normal;
}

} // namespace

FaceValues::FaceValues(const Space &space) : FaceValues(space, space.quadrature_degree()) {}

FaceValues::FaceValues(const Space &space, int degree)
    : owner(&space), rules{face_quadrature(3, degree), face_quadrature(4, degree)}
{
}

void FaceValues::reinit(int cell, int face)
{
  const mesh::ReferenceCell &reference = owner->mesh().reference(cell);
  assert(face >= 0 && face < reference.n_faces());
  const mesh::CellType type = owner->mesh().cell_types[cell];
  const Quadrature &rule = rules[reference.n_corners(face) - 3];
  const auto &faces = owner->frame(cell).faces;
  const int frame_face = static_cast<int>(std::ranges::find(faces, face) - faces.begin());
  const int symmetry = owner->face_symmetry(cell, frame_face);
  const Chart chart = Chart::face(type, frame_face, symmetry);

  const std::array key{static_cast<int>(type), frame_face, symmetry};
  if (!bases.contains(key))
    bases.try_emplace(key, *owner, chart.map(rule.points));
  current = &bases.at(key);
  normals.resize(rule.size());
  areas.resize(rule.size());
  current->reinit(cell);

  // Nanson's formula: n dS = |det J| J^-T N dS_reference
  const Vector3 outward = reference_normal(chart);
  const mesh::Film *film = owner->mesh().film(cell);
  const Vector3 wall_normal = film != nullptr ? film->wall_normals[face] : Vector3{};
  for (int q = 0; q < n_points(); ++q) {
    const Jacobian &jacobian = current->geometry().jacobian(q);
    const Vector3 direction = product(jacobian.covariant, outward);
    normals[q] = wall_normal != Vector3{} ? wall_normal : 1 / norm(direction) * direction;
    areas[q] = rule.weights[q] * std::abs(jacobian.determinant) * norm(direction) *
               owner->mesh().symmetry.copies * length_across(owner->mesh(), point(q));
  }
}

void FaceValues::integrate_values(std::span<const Vector3> f, std::span<double> integrals) const
{
  assert(std::ssize(f) == n_points() && std::ssize(integrals) == basis().n_functions());
  for (int q = 0; q < n_points(); ++q)
    for (int i = 0; i < basis().n_functions(); ++i)
      integrals[i] += JxW(q) * dot(f[q], basis().value(i, q));
}

void FaceValues::integrate_values(std::span<const double> f, std::span<double> integrals) const
{
  assert(std::ssize(f) == n_points() && std::ssize(integrals) == basis().n_functions());
  for (int q = 0; q < n_points(); ++q)
    for (int i = 0; i < basis().n_functions(); ++i)
      integrals[i] += JxW(q) * f[q] * basis().scalar(i, q);
}

} // namespace curlew::fem
