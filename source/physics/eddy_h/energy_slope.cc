#include "energy_slope.h"

namespace curlew::physics::eddy_h {

void EnergySlope::add(const fem::CellValues &values, const CellState &state, bool is_superconductor,
                      std::span<const Vector3> change, std::span<const Vector3> curl)
{
  for (int q = 0; q < values.n_points(); ++q) {
    const double weight = values.JxW(q), square = weight / step * dot(change[q], change[q]);
    if (state.iron.curve != nullptr) {
      storage += square / state.iron.at(state.B[q]).differential;
      saturating.push_back(
          {state.iron.curve, weight / step, state.H[q], change[q], dot(state.B[q], change[q])});
    } else {
      storage += state.permeability[q] * square;
      growth += state.permeability[q] * square;
    }

    const Conduction &law = state.conduction[q];
    if (is_superconductor && state.is_uniform && q > 0)
      superconducting.back().weight += weight;
    else if (is_superconductor)
      superconducting.push_back(
          {law, weight, state.J[q], curl[q], dot(law.electric_field(state.J[q]), curl[q])});
    else
      growth += weight * law.ohmic_resistivity * dot(curl[q], curl[q]);
  }
}

double EnergySlope::operator()(double s) const
{
  double rise = s * growth;
  for (const auto &[law, weight, J, change, at_start] : superconducting)
    rise += weight * (dot(law.electric_field(J + s * change), change) - at_start);
  for (const auto &[curve, weight, H, change, at_start] : saturating)
    rise +=
        weight * (dot(MagneticLaw{.curve = curve}.flux_density(H + s * change), change) - at_start);
  return first + parallel::sum(comm, rise);
}

} // namespace curlew::physics::eddy_h
