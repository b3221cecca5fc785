#pragma once

#include <curlew/input/location.h>

#include <optional>

namespace curlew::input {
class Schema;
}

namespace curlew::driver {

/// The keys that let a run without time refine its mesh: Accuracy, and the subsection Adaptation.
struct AdaptationOptions {
  int cycles = 0;
  std::optional<double> tolerance, max_unknowns; ///< empty if there is no such limit
  std::optional<double> accuracy;                ///< empty unless the user has set it
  input::Location cycles_location, max_unknowns_location, accuracy_location;

  /// Whether the search for an accuracy may refine the mesh locally after the coming solve.
  bool may_refine_locally = false;

  bool is_on() const { return cycles > 0; }

  /// Whether a solve must estimate the errors of its cells, by which they are marked.
  bool needs_cell_errors() const { return is_on() || may_refine_locally; }

  double goal() const { return accuracy.value_or(0.02); }
};

/// Adds the subsection Adaptation.
void declare(input::Schema &schema, AdaptationOptions &options);

/// Adds the key Accuracy.
void declare_accuracy(input::Schema &schema, AdaptationOptions &options);

/// Throws InputError if the options ask for two ways of refining.
void complete(const AdaptationOptions &options);

} // namespace curlew::driver
