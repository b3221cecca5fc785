#pragma once

#include "field_values.h"

namespace curlew::physics::magnetic {

struct Wrench {
  Vector3 force{};  ///< N
  Vector3 torque{}; ///< about the origin, in N m
};

/// On the cells of a material, by virtual work; docs/magnetostatics.md has the formulas. Where the
/// body touches another, a gap of no width lies between them. Collective.
Wrench wrench_on(int body, const Model &model, const fem::Field &A,
                 const coils::CurrentDensity &current_density);

/// The same for a model whose unknown is H.
Wrench wrench_in_field(int body, const Model &model, const fem::Field &H);

/// Throws InputError for a magnetic body that ends on a periodic side. Collective.
void require_movable_bodies(const Device &device, const Media &media, const mesh::Mesh &mesh);

/// The history's columns for the force and the torque on each body.
std::vector<std::string> wrench_columns(std::span<const int> bodies, const mesh::Mesh &mesh);

} // namespace curlew::physics::magnetic
