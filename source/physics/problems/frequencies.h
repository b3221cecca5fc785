#pragma once

#include <curlew/input/binding.h>

#include <string>
#include <vector>

namespace curlew::physics::problems {

struct Frequencies {
  std::string text;
  input::Location location;
  std::vector<double> values; ///< Hz
};

/// Takes numbers and ranges with commas between them, as in "50, 100 to 1e4 samples 5".
input::Binding list_of(Frequencies &frequencies);

} // namespace curlew::physics::problems
