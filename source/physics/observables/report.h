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

/// What phasors do in the coils.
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

/// Adds the results of one frequency to its entry in the summary's `harmonic`.
void add_results(results::Json &entry, const device::Model &model, const Totals &totals,
                 const CoilPhasors &coils);

/// Logs a static or a harmonic entry, unless that has yet to get its uncertainty.
void log_results(const results::Json &entry, const driver::Context &context);

/// Turns a static or a harmonic entry into the row of a table.
results::Table row_of(const results::Json &entry);

/// Gives a text such as " +- 0.01" for a result of an entry, or none if it has no uncertainty.
std::string uncertainty_text(const results::Json &entry, const results::Json::json_pointer &result);

} // namespace curlew::physics::observables
