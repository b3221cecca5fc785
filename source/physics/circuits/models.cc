#include "models.h"

#include <curlew/input/text.h>

#include <algorithm>

namespace curlew::physics::circuits {

DiodeModel read_diode_model(const Card &model, Scope &scope, double area)
{
  using enum input::Sign;
  Assignments given(model, 3, scope);
  Diode diode;
  given.take("IS", positive, diode.saturation_current);
  given.take("N", positive, diode.emission);
  const double resistance = given.take("RS", non_negative).value_or(0);
  given.take("ISR", non_negative, diode.recombination_current);
  given.take("NR", positive, diode.recombination_emission);
  given.take("IKF", non_negative, diode.knee_current);
  diode.breakdown_voltage = given.take("BV", positive);
  given.take("IBV", positive, diode.breakdown_current);
  diode.breakdown_emission = given.take("NBV", positive);
  for (const char *name : {"CJO", "CJ0"})
    given.take(name, non_negative, diode.capacitance);
  given.take("VJ", positive, diode.potential);
  given.take("M", non_negative, diode.grading);
  given.take("FC", non_negative, diode.forward_share);
  given.take("TT", non_negative, diode.transit_time);
  // SPICE has these bounds too.
  diode.grading = std::min(diode.grading, 0.9);
  diode.forward_share = std::min(diode.forward_share, 0.95);

  const auto on = given.take("Ron", positive), off = given.take("Roff", positive),
             knee = given.take("Vfwd", non_negative);
  if (on || off || knee)
    diode.ideal = {on.value_or(1) / area, off.value_or(1e12) / area, knee.value_or(0)};
  if (given.take("TNOM").value_or(27) != 27)
    refuse(model.location, "has a TNOM, but the elements have their values of 27 degrees Celsius. "
                           "Remove it, and give the values that hold.");
  given.finish({"eg", "xti", "kf", "af"});

  for (double *value : {&diode.saturation_current, &diode.recombination_current,
                        &diode.knee_current, &diode.breakdown_current, &diode.capacitance})
    *value *= area;
  return {diode, resistance / area};
}

Switch read_switch_model(const Card &model, Scope &scope)
{
  using enum input::Sign;
  Assignments given(model, 3, scope);
  Switch control;
  given.take("VT", any, control.threshold);
  // To LTspice a negative hysteresis is the width of a smooth change. Here that change is sudden.
  control.hysteresis = std::max(0.0, given.take("VH").value_or(0));
  given.take("RON", non_negative, control.closed_resistance);
  given.take("ROFF", positive, control.open_resistance);
  given.finish();
  return control;
}

} // namespace curlew::physics::circuits
