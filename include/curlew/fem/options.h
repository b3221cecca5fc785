#pragma once

#include <curlew/input/location.h>

namespace curlew::input {
class Schema;
}

namespace curlew::fem {

struct Options {
  int order = 1;
  bool is_order_automatic = true; ///< the program may then raise it
  bool prefers_basix = false;     ///< also where deal.II's element would serve

  input::Location order_location;
};

/// Adds Order and Mesh/Element.
void declare(input::Schema &schema, Options &options);

} // namespace curlew::fem
