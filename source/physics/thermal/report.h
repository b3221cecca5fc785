#pragma once

#include "state.h"

#include <curlew/results/csv.h>
#include <curlew/results/log.h>
#include <curlew/results/quantities.h>
#include <curlew/results/summary.h>

/// How temperatures appear among the results.
namespace curlew::physics::thermal {

/// Gives the start of the summary's `heat`: the highest and the mean temperature of each material
/// that has one. Collective.
results::Json measure_temperatures(const Body &body, const fem::Field &T);

/// These turn that entry into the row of a table, and into lines of the log.
results::Table temperature_row(const results::Json &heat);
void log_temperatures(const results::Json &heat, results::Log &log);

/// Appends the columns of one row to another.
void append_columns(results::Table &row, const results::Table &more);

/// Adds the field T. A material without a temperature shows the initial one, as its laws see it.
/// The body and the temperature must outlive the result.
results::Quantities with_temperature(results::Quantities quantities, const Body &body,
                                     const fem::Field &T);

} // namespace curlew::physics::thermal
