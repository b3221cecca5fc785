#pragma once

#include <curlew/input/table.h>
#include <curlew/input/time_bounds.h>
#include <curlew/input/units.h>

#include <span>
#include <string>
#include <vector>

namespace curlew::input {

/// A function of time that is straight between its samples, and constant before and after them. Two
/// samples at one time make a jump, and at that very time the function still has the first value.
class Waveform {
public:
  struct Sample {
    double time = 0; ///< s
    double value = 0;
  };

  /// What the table is to multiply.
  struct Drive {
    Quantity quantity = Quantity::number;

    /// Whether the drive's formula is a direction alone, so that it holds no factor of its own.
    /// Only then may an applied B come from a table of H, by B = mu0 H.
    bool may_convert = false;
  };

  /// Reads a column of times and one of the drive's quantity, in the units of their headings. The
  /// times come first unless a heading says otherwise. Throws InputError.
  Waveform(const Table &table, const Drive &drive);

  double operator()(double time) const;
  Enclosure within(Interval time) const;

  std::span<const Sample> samples() const { return points; }

  /// How the table was read, for the log.
  const std::string &description() const { return reading; }

private:
  std::vector<Sample> points;
  std::string reading;
};

} // namespace curlew::input
