#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/bddc/options.h>

namespace curlew::bddc {

/// The options with nothing left open.
struct Strategy {
  Objects objects = Objects::geometric;
  Scaling scaling = Scaling::deluxe;
  bool perturbation = false;

  /// A coarse edge with no more inner potentials than this has no primal first moment.
  int short_edge = 0;

  std::optional<double> adaptive_threshold; ///< empty if no object gets an eigenproblem
  std::vector<bool> needs_eigenproblem;     ///< for the object at each slot
};

/// Collective.
Strategy choose_strategy(const Interface &interface, std::span<const Subdomain> subdomains,
                         const Options &options);

} // namespace curlew::bddc
