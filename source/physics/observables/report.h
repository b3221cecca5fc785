#pragma once

#include "meter.h"
#include "physics/circuits/ports.h"

#include <curlew/results/summary.h>

/// The results of a problem without time, as an entry of the summary. The log's lines and the rows
/// of the tables are made from that entry.
namespace curlew::physics::observables {

/// What a steady field does in the coils. All lists are by coil.
struct SteadyCoils {
  std::vector<std::optional<double>> linkages;    ///< empty for a coil without a way back
  std::vector<std::optional<double>> resistances; ///< empty without a conductivity
  std::vector<std::vector<double>> inductances;   ///< the whole matrix may be empty
  std::vector<double> circuit;                    ///< parallel to circuits::Netlist::result_names()
};

/// The same for phasors.
struct CoilPhasors {
  circuits::Reading<linalg::Complex> reading;
  circuits::Couplings impedances; ///< may be empty
};

/// The power of each material, with what the skin effect adds within the strands of each coil.
std::vector<double> with_skin_losses(const device::Device &device, std::vector<double> power,
                                     std::span<const double> skin_losses);

/// Adds the results to the summary's `magnetic`.
void add_results(results::Json &entry, const device::Model &model, const Totals &totals,
                 const SteadyCoils &coils);

/// Adds them to an entry of its `harmonic`.
void add_results(results::Json &entry, const device::Model &model, const Totals &totals,
                 const CoilPhasors &coils);

/// These take either kind of entry. One that is yet to get its uncertainty is not logged.
void log_results(const results::Json &entry, const driver::Context &context);
results::Table row_of(const results::Json &entry);

/// Gives a text such as " +- 0.01" for a result of an entry, or none if it has no uncertainty.
std::string uncertainty_text(const results::Json &entry, const results::Json::json_pointer &result);

} // namespace curlew::physics::observables
