#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/bddc/options.h>

namespace curlew::bddc {

/// One cell that stands for all of a subdomain's: their whole volume, and their extremes.
/// Where no cells are given, it has the worst of shapes.
Cell summarize(std::span<const Cell> cells);

/// The options with nothing left open.
struct Strategy {
  Objects objects = Objects::geometric;
  Scaling scaling = Scaling::deluxe;
  bool perturbation = false;

  /// A coarse edge with no more inner potentials than this has no primal first moment.
  int short_edge = 0;

  /// Set if some slot is `suspect`, in which case its object gets an eigenproblem.
  std::optional<double> adaptive_threshold;
  std::vector<bool> suspect;
};

/// Collective.
Strategy choose_strategy(const Interface &interface, std::span<const Subdomain> subdomains,
                         const Options &options);

} // namespace curlew::bddc
