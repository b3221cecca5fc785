#pragma once

#include <curlew/input/location.h>
#include <curlew/linalg/vector3.h>

#include <optional>
#include <string>
#include <vector>

namespace curlew::input {
class Schema;
}

namespace curlew::results {

enum class FieldFormat { vtu, hdf5 };

/// Equally spaced samples from `from` to `to`, in scaled coordinates. A point has one sample.
struct Probe {
  std::string name; ///< unique; made of letters, digits, `_` and `-`, so that it may name a file
  Point from{}, to{};
  int samples = 1;
};

struct Options {
  std::optional<FieldFormat> fields = FieldFormat::vtu; ///< empty if none are written
  std::optional<int> subdivisions;
  std::optional<int> field_interval; ///< in steps
  std::vector<Probe> probes;
  input::Location fields_location, probes_location;
};

/// Adds the keys of Output that every kind of problem has.
void declare(input::Schema &schema, Options &options);

/// Adds the keys of Output that only a run in time has.
void declare_series(input::Schema &schema, Options &options);

} // namespace curlew::results
