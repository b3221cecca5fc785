#pragma once

#include "device.h"
#include "physics/circuits/stepped.h"
#include "physics/coils/winding.h"

#include <curlew/solvers/drives.h>
#include <curlew/solvers/euler_step.h>

namespace curlew::physics::device {

/// Multiplies the drives by their tables. Collective; throws InputError for one that is wrong.
void apply_waveforms(Device &device, MPI_Comm comm, double end_time, results::Log &log);

/// The drives within the mesh, which are the impressed densities, the magnets and the circuits.
std::vector<solvers::Drive> inner_drives(const Device &device, const mesh::Mesh &mesh);

/// The components of the applied field as drives, with the centres of all cells as their points.
std::vector<solvers::Drive> applied_drives(const Device &device, const mesh::Mesh &mesh);

/// The resistance of each coil at DC, including its key Resistance, in ohms.
std::vector<double> resistances_at_rest(const Device &device,
                                        std::span<const coils::Measures> measures);

/// Picks and scales the coils' currents for solvers::TimeEquation::free_currents().
class FreeCurrents {
public:
  /// Collective.
  FreeCurrents(const Device &device, const fem::Space &space);

  /// Reads the values of the circuit's last step. Its own unknowns follow those of the coils.
  std::vector<double> operator()(const circuits::SteppedCircuit &circuit) const;

private:
  /// For each coil with a free current: its number, and the root of a rough inductance in vacuum.
  std::vector<std::pair<std::size_t, double>> weights;
};

} // namespace curlew::physics::device
