#pragma once

#include "field_view.h"
#include "physics/device/model.h"

#include <optional>
#include <vector>

namespace curlew::physics::observables {

/// The force and the torque on a body.
struct Wrench {
  Vector3 force{};  ///< N
  Vector3 torque{}; ///< N m

  /// The sums of the lengths of the terms that make up the force and the torque. Nothing cancels in
  /// them, so they give the scale of a result that should vanish.
  double gross_force = 0, gross_torque = 0;

  /// Adds a force that acts at a point.
  void add(const Point &point, const Vector3 &term);

  /// Turns a torque about the origin into that about this point.
  void move_torque_to(const Point &centre);

  /// Collective.
  void sum_over_ranks(MPI_Comm comm);
};

/// The cells of a group of materials, on which forces are found by virtual work.
/// docs/internals/forces.md has the formulas. Where the body touches another, a gap of no width
/// lies between them. All functions are collective.
class Body {
public:
  /// The references must outlive the body. Throws InputError for a magnetic body that ends on a
  /// periodic side.
  Body(const device::Model &model, const fem::Space &space, const device::Group &group);

  /// Gives the mean over the views, for the whole device and about Output/Torque centre.
  Wrench wrench(const Views &views) const;

private:
  const device::Model &model;
  const fem::Space &space;
  std::vector<bool> has_cell, touches_mirror;

  /// The virtual displacement at each node. Only a magnetic body has one.
  std::optional<std::vector<double>> displacement;
};

} // namespace curlew::physics::observables
