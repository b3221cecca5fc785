#pragma once

#include <curlew/input/expression.h>

#include <cstdint>
#include <optional>

namespace curlew::fem {
class CellValues;
}

namespace curlew::materials {

/// A point of a material, with the temperature and the flux density that its laws see there. A
/// point alone stands for the initial temperature and no field, which serves for estimates.
struct Site : input::Arguments {
  using Arguments::Arguments;

  /// If this is not zero, iron that saturates is linear here and has this H / B. See
  /// Material::frozen_reluctivity.
  double reluctivity = 0;
};

/// The temperature and the flux density on a mesh, as an iteration around the field's equation has
/// last set them.
class SiteState {
public:
  virtual ~SiteState() = default;

  /// Sets what is known at a point of a cell, for the values of any space on the mesh. `time` is
  /// empty for the present state, or is that of one of the levels of the present step.
  virtual void fill(const fem::CellValues &values, int q, std::optional<double> time,
                    Site &site) const = 0;

  /// Changes whenever the state does.
  virtual std::uint64_t revision() const = 0;
};

} // namespace curlew::materials
