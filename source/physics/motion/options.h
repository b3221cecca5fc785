#pragma once

#include <curlew/input/document.h>
#include <curlew/input/schema.h>
#include <curlew/materials/material.h>
#include <curlew/mesh/cells.h>

#include <optional>
#include <string>
#include <vector>

namespace curlew::physics::motion {

enum class Shape { none, cylinder, box };

/// The keys of a magnet that is not meshed, in SI units. The formulas are in t alone.
struct Magnet {
  std::string name;
  input::Location location;

  Shape shape = Shape::none;
  std::vector<double> size = {};          ///< the diameter and the height, or the three sides
  input::VectorExpression remanence = {}; ///< before the rotation
  input::VectorExpression position = {};  ///< of its centre
  input::VectorExpression rotation = {};  ///< the axis through its centre, times the angle in rad
  input::Location shape_location = {}, size_location = {};

  std::array<const input::VectorExpression *, 3> formulas() const
  {
    return {&remanence, &position, &rotation};
  }
};

/// The rotation of a material about the origin.
struct Spin {
  Vector3 angular_velocity{}; ///< rad/s
  input::Location location = {};

  /// Whether the rotation has any effect. It has none on an insulator, and none in an axisymmetric
  /// section, where v x B is a gradient. complete() sets this.
  bool drives_currents = false;

  bool turns() const { return angular_velocity != Vector3{}; }
  Vector3 velocity(const Point &point) const { return cross(angular_velocity, point); }
};

/// The magnets that a file names, in its order.
std::vector<Magnet> named_magnets(const input::Document &document);

void declare(input::Schema &schema, std::vector<Magnet> &magnets);

input::Key key_of(Spin &spin);

/// These apply the rules that span several keys, and throw InputError.
void check(const Magnet &magnet, materials::Regime regime);
void complete(Spin &spin, const materials::Material &material, bool has_given_current,
              mesh::Section section);

} // namespace curlew::physics::motion
