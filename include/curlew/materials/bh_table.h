#pragma once

#include <curlew/input/table.h>
#include <curlew/materials/bh_curve.h>

namespace curlew::materials {

/// A curve, and how its table was understood.
struct BHReading {
  BHCurve curve;
  std::string description; ///< such as "B in T from column 1, H in kA/m from column 2"
};

/// Reads the initial curve of iron, or a magnet's demagnetisation curve in the second quadrant. It
/// tells B from H by the headings, or else by their sizes. Throws InputError, with the line, for a
/// table that is ambiguous, is not monotone, or belongs to no material in the units that it has.
BHReading read_bh_curve(const input::Table &table);

} // namespace curlew::materials
