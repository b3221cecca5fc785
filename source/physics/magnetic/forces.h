#pragma once

#include "field_values.h"

namespace curlew::physics::magnetic {

struct Wrench {
  Vector3 force{};  ///< N
  Vector3 torque{}; ///< about the origin, in N m
};

/// The cells of a material, on which forces are found by virtual work; docs/magnetostatics.md has
/// the formulas. Where the body touches another, a gap of no width lies between them. All functions
/// are collective, and take models of the same mesh and media.
class Body {
public:
  Body(const fem::Space &space, const Media &media, int material);

  Wrench wrench(const Model &model, const fem::Field &A,
                const coils::CurrentDensity &current_density) const;

  /// For a model whose unknown is H.
  Wrench wrench_in_field(const Model &model, const fem::Field &H) const;

  int material() const { return own_material; }

private:
  /// Without a density, J is the curl of the unknown.
  Wrench sum_work(const Model &model, const fem::Field &unknown,
                  const coils::CurrentDensity *J) const;

  int own_material;
  std::optional<std::vector<double>> displacement; ///< by node; only if the body is magnetic
};

/// Those whose forces are asked for. Throws InputError for a magnetic body that ends on a periodic
/// side. Collective.
std::vector<Body> make_bodies(const Device &device, const Media &media, const fem::Space &space);

/// The history's columns for the force and the torque on each body.
std::vector<std::string> wrench_columns(std::span<const Body> bodies, const mesh::Mesh &mesh);

} // namespace curlew::physics::magnetic
