#include "magnet_forces.h"
#include "physics/device/section.h"

#include <curlew/mesh/symmetry.h>
#include <curlew/parallel/errors.h>

namespace curlew::physics::observables {
namespace {

/// A piece of a body, with the integrals of its current density and its magnetisation.
struct BodyElement {
  Point point;
  Vector3 current, moment;
};

BodyElement element_at(const motion::MagnetField &magnets, const fem::CellValues &values,
                       const FieldView &view, int q)
{
  const bool is_magnetic = magnets.answer_of(values.cell()) == motion::Answer::magnetism;
  return {values.point(q), values.JxW(q) * view.J[q],
          is_magnetic ? values.JxW(q) * (1 / materials::mu0 * view.B[q] - view.H[q]) : Vector3{}};
}

/// Adds a multiple of the force J x B + (M . grad) B and of the couple M x B, in a magnet's field.
void add_pull(const motion::Pose &magnet, const BodyElement &element, double factor, Wrench &sum)
{
  const auto &[point, current, moment] = element;
  if (current == Vector3{} && moment == Vector3{})
    return;
  const Vector3 B = magnet.field(point).B;
  Vector3 force = cross(current, B);
  if (moment != Vector3{}) {
    constexpr double relative_step = 1e-5; // of the central difference, in sides of the magnet
    const double step = relative_step * magnet.least_side() / norm(moment);
    force += 0.5 / step *
             (magnet.field(point + step * moment).B - magnet.field(point - step * moment).B);
  }
  sum.add(point, factor * force);
  sum.torque += factor * cross(moment, B);
}

/// Adds the pull of the bodies on each magnet, which is the opposite of the magnet's pull on them.
/// Each copy of the mesh lies at another place in the magnet's field, and so is summed separately.
void add_answer_of_bodies(const device::Model &model, const fem::Space &space, FieldView &view,
                          std::span<Wrench> sums)
{
  const motion::MagnetField &magnets = model.magnets;
  const std::vector<mesh::Copy> copies = copies_of(model.mesh, model.sides.mirror_signs);
  const std::vector<motion::Pose> poses = magnets.poses(magnets.time());
  fem::CellValues values(space);
  for (const int cell : magnets.cells()) {
    values.reinit(cell);
    view.evaluate_magnetic(values);
    view.evaluate_electric(values);
    for (int q = 0; q < values.n_points(); ++q)
      for (const BodyElement own = element_at(magnets, values, view, q);
           const auto &[place, sign] : copies) {
        const Matrix3 &turn = place.rotation;
        const BodyElement image{place(own.point),
                                sign * dot(turn[0], cross(turn[1], turn[2])) *
                                    place.turn(own.current),
                                sign * place.turn(own.moment)};
        for (std::size_t k = 0; k < poses.size(); ++k)
          add_pull(poses[k], image, -1.0 / model.mesh.symmetry.copies, sums[k]);
      }
  }
}

/// Adds the forces that the other magnets and the applied field exert on the poles of one magnet.
void add_outer_fields(const device::Model &model, std::size_t magnet, Wrench &sum)
{
  const double time = model.magnets.time();
  std::vector<motion::Pose> others = model.magnets.poses(time);
  const motion::Pose own = others[magnet];
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(magnet));
  const bool has_applied = model.device.has_applied_field();
  if (others.empty() && !has_applied)
    return;
  const auto distance = [&](const Point &point) {
    double least = HUGE_VAL;
    for (const motion::Pose &other : others)
      least = std::min(least, other.distance_to_edges(point));
    return least;
  };
  const mesh::Section section = model.mesh.kinds.section;
  const double depth = section == mesh::Section::planar ? model.mesh.symmetry.depth : 1;
  const fem::VectorFunction applied = device::continued_off_section(
      section, [&](const Point &point) { return model.device.imposed_field()(point, time); });
  for (const auto &[point, flux] : own.poles(distance)) {
    Vector3 H = has_applied ? 1 / materials::mu0 * applied(point) : Vector3{};
    for (const motion::Pose &other : others)
      H += other.field(point).H;
    sum.add(point, depth * flux * H);
  }
}

} // namespace

void add_pull_of_magnets(const motion::MagnetField &magnets, const fem::CellValues &values,
                         const FieldView &view, Wrench &sum)
{
  for (const motion::Pose &pose : magnets.poses(magnets.time()))
    for (int q = 0; q < values.n_points(); ++q)
      add_pull(pose, element_at(magnets, values, view, q), 1, sum);
}

std::vector<Wrench> wrenches_on_magnets(const device::Model &model, const fem::Space &space,
                                        FieldView &view)
{
  std::vector<Wrench> sums(model.device.magnets.size());
  if (sums.empty())
    return sums;
  parallel::collectively(model.comm(), [&] { add_answer_of_bodies(model, space, view, sums); });
  for (std::size_t k = 0; k < sums.size(); ++k) {
    Wrench &sum = sums[k];
    sum.sum_over_ranks(model.comm());
    add_outer_fields(model, k, sum);
    if (model.mesh.kinds.section == mesh::Section::axisymmetric)
      sum = {{0, sum.force[1], 0}, {}, sum.gross_force, sum.gross_torque};
    sum.move_torque_to(model.device.torque_centre);
  }
  return sums;
}

} // namespace curlew::physics::observables
