#pragma once

#include "netlist.h"
#include "scope.h"

/// What the .model cards say. Both functions throw InputError.
namespace curlew::physics::circuits {

struct DiodeModel {
  Diode junction;
  double series_resistance = 0;
};

/// Reads the model for a diode that has `area` times the model's own area.
DiodeModel read_diode_model(const Card &model, Scope &scope, double area);

Switch read_switch_model(const Card &model, Scope &scope);

} // namespace curlew::physics::circuits
