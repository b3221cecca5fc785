#pragma once

#include <curlew/results/log.h>
#include <curlew/results/summary.h>
#include <curlew/solvers/history.h>

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace curlew::physics {

/// For each material: its power, and the magnetic moment of its currents.
inline constexpr std::size_t columns_per_material = 4;
std::vector<std::string> material_columns(std::span<const std::string> materials);

/// From a history with those columns, adds `energy` to the summary's `transient`, and
/// `loss_per_cycle` if there is a cycle. Logs them. Returns the heat of each material in joules:
/// that of the cycle if there is one, and else that of the whole run.
std::vector<double> summarise_heat(const results::Table &history,
                                   std::span<const std::string> materials,
                                   const std::optional<solvers::Cycle> &cycle,
                                   results::Json &entries, results::Log &log);

} // namespace curlew::physics
