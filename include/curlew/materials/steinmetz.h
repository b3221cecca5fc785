#pragma once

#include <curlew/input/schema.h>

#include <array>
#include <optional>

namespace curlew::materials {

/// A core loses k f^alpha B^beta W/m^3 under a sine of the frequency f and the peak B. The loss is
/// found from the field, and does not act back on it.
struct Steinmetz {
  double k = 0, alpha = 1, beta = 2;

  /// The loss density in W/m^3, for the real and the imaginary part of a phasor. A field that
  /// rotates counts with its largest magnitude.
  double loss_density(double frequency, const std::array<Vector3, 2> &B) const;
};

input::Key steinmetz_key(std::optional<Steinmetz> &law);

/// What one point has seen of a cycle, as far as the improved generalised Steinmetz equation needs
/// it. That equation gives the loss k_i |dB/dt|^alpha swing^(beta - alpha), where k_i is such that
/// a sine loses what it does by Steinmetz's own law. The cycle is taken as a single loop.
struct CoreCycle {
  Vector3 last{};          ///< B at the end of the last step
  Vector3 low{}, high{};   ///< the extremes of its components
  double integral = 0;     ///< the integral of |dB/dt|^alpha over the time
  double time_covered = 0; ///< s

  /// Takes in a step to this B, of which only the last `duration` lies within the cycle.
  void follow(const Steinmetz &law, const Vector3 &B, double step_length, double duration);

  /// The energy that the cycle has lost, in J/m^3.
  double energy_density(const Steinmetz &law) const;
};

} // namespace curlew::materials
