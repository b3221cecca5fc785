#pragma once

#include "meter.h"
#include "physics/circuits/circuit.h"

#include <curlew/results/summary.h>

/// The results of a problem without time, as an entry of the summary. The log's lines and the rows
/// of the tables are made from that entry.
namespace curlew::physics::observables {

/// What a steady field does in the coils. All lists are by coil.
struct SteadyCoils {
  std::vector<std::optional<double>> linkages;    ///< empty for a coil without a way back
  std::vector<std::optional<double>> resistances; ///< empty without a conductivity
  std::vector<std::vector<double>> inductances;   ///< the whole matrix may be empty
};

/// The same for phasors.
struct CoilPhasors {
  std::vector<linalg::Complex> currents, voltages; ///< a voltage that has no meaning is NaN
  circuits::Couplings impedances;                  ///< may be empty
};

/// Adds the results to the summary's `magnetic`.
void add_results(results::Json &entry, const device::Model &model, const Totals &totals,
                 const SteadyCoils &coils);

/// Adds them to an entry of its `harmonic`.
void add_results(results::Json &entry, const device::Model &model, const Totals &totals,
                 const CoilPhasors &coils);

/// These take either kind of entry. One that is yet to get its uncertainty is not logged.
void log_results(const results::Json &entry, const driver::Context &context);
results::Table row_of(const results::Json &entry);

} // namespace curlew::physics::observables
