#pragma once

#include <curlew/input/schema.h>
#include <curlew/materials/axis_formulas.h>

namespace curlew::materials {

/// What the heat equation needs of a material. The other members count only if it has a
/// conductivity.
struct Thermal {
  std::optional<AxisFormulas> conductivity;       ///< W/(m K)
  std::optional<input::Expression> specific_heat; ///< J/(kg K)
  std::optional<input::Expression> density;       ///< kg/m^3
  input::Expression source;                       ///< W/m^3, beside the losses
};

std::vector<input::Key> keys_of(Thermal &thermal);

} // namespace curlew::materials
