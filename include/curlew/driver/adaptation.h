#pragma once

#include <curlew/input/location.h>

#include <optional>

namespace curlew::input {
class Schema;
}

namespace curlew::driver {

struct AdaptationOptions {
  int cycles = 0;
  std::optional<double> tolerance, max_unknowns; ///< empty for none
  input::Location cycles_location, max_unknowns_location;

  bool is_on() const { return cycles > 0; }
};

/// Adds the subsection Adaptation.
void declare(input::Schema &schema, AdaptationOptions &options);

} // namespace curlew::driver
