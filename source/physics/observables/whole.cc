#include "whole.h"

#include <curlew/mesh/symmetry.h>

namespace curlew::physics::observables {

namespace {

/// Gives -1 for a reflection, which reverses a cross product, and otherwise 1.
double handedness_of(const mesh::Motion &motion)
{
  return dot(motion.rotation[0], cross(motion.rotation[1], motion.rotation[2])) < 0 ? -1 : 1;
}

/// Around the axis of an axisymmetric section, only the component along that axis does not cancel.
Vector3 revolved(const mesh::Mesh &mesh, const Vector3 &vector)
{
  return mesh.kinds.section == mesh::Section::axisymmetric ? Vector3{0, vector[1], 0} : vector;
}

} // namespace

Vector3 flux_of_whole(const device::Model &model, const Vector3 &flux)
{
  Vector3 sum{};
  for (const auto &[motion, sign] : copies_of(model.mesh, model.sides.mirror_signs))
    sum += 1.0 * sign / model.mesh.symmetry.copies * motion.turn(flux);
  return revolved(model.mesh, sum);
}

Vector3 moment_of_whole(const device::Model &model, const Vector3 &moment, const Vector3 &current)
{
  Vector3 sum{};
  for (const auto &[motion, sign] : copies_of(model.mesh, model.sides.mirror_signs))
    sum += 1.0 * sign / model.mesh.symmetry.copies *
           (motion.turn(moment) +
            handedness_of(motion) / 2 * cross(motion.shift, motion.turn(current)));
  return revolved(model.mesh, (model.mesh.kinds.section == mesh::Section::planar ? 2 : 1) * sum);
}

Wrench wrench_of_whole(const device::Model &model, const Wrench &wrench,
                       const std::vector<bool> &touches_mirror)
{
  const mesh::Mesh &mesh = model.mesh;
  const double share = 1.0 / mesh.symmetry.copies;
  Wrench sum;
  for (const mesh::Copy &copy :
       copies_of(mesh, std::vector<int>(touches_mirror.begin(), touches_mirror.end()))) {
    const Vector3 force = share * copy.motion.turn(wrench.force);
    sum.force += force;
    sum.torque += share * handedness_of(copy.motion) * copy.motion.turn(wrench.torque) +
                  cross(copy.motion.shift, force);
    sum.gross_force += share * wrench.gross_force;
    sum.gross_torque += share * wrench.gross_torque;
  }
  sum.force = revolved(mesh, sum.force);
  sum.torque = revolved(mesh, sum.torque);
  sum.move_torque_to(model.device.torque_centre);
  return sum;
}

} // namespace curlew::physics::observables
