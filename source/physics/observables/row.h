#pragma once

#include <curlew/linalg/vector3.h>
#include <curlew/results/csv.h>

#include <complex>
#include <string>
#include <string_view>

namespace curlew::physics::observables {

/// Joins a result and the material or the coil that it belongs to, as in "power_plate".
inline std::string column_name(std::string_view result, std::string_view owner)
{
  return std::string(result) + (owner.empty() ? "" : "_") + std::string(owner);
}

/// Names one component of a vector, as in "force_x_plate".
inline std::string column_name(std::string_view result, int axis, std::string_view owner)
{
  return column_name(std::string(result) + '_' + "xyz"[axis], owner);
}

/// A table of one row, which grows by a result at a time.
struct Row {
  results::Table table{{}, {{}}};

  void add(std::string_view result, std::string_view owner, double value)
  {
    append(column_name(result, owner), value);
  }

  void add(std::string_view result, std::string_view owner, const Vector3 &value)
  {
    for (int axis = 0; axis < 3; ++axis)
      append(column_name(result, axis, owner), value[axis]);
  }

  void add(std::string_view result, std::string_view owner, const std::complex<double> &value)
  {
    append(column_name(result, owner) + "_re", value.real());
    append(column_name(result, owner) + "_im", value.imag());
  }

private:
  void append(std::string column, double value)
  {
    table.columns.push_back(std::move(column));
    table.rows[0].push_back(value);
  }
};

} // namespace curlew::physics::observables
