#pragma once

#include <curlew/input/schema.h>
#include <curlew/input/units.h>
#include <curlew/results/log.h>

#include <string>

namespace curlew::physics {

/// A table of time and value, by which a drive's formulas are multiplied.
struct WaveformFile {
  std::string path; ///< ready to open; empty if there is none
  input::Location location;
};

/// `drive` names the keys that the table multiplies.
input::Key waveform_key(const std::string &name, WaveformFile &file, const std::string &drive);

/// Multiplies the drive by the table, if there is one. Collective; throws InputError for a table
/// that is wrong or has another quantity than the drive's, and for a drive that is zero.
void apply_waveform(MPI_Comm comm, const WaveformFile &file, double end_time,
                    input::Expression &drive, input::Quantity quantity, results::Log &log);
void apply_waveform(MPI_Comm comm, const WaveformFile &file, double end_time,
                    input::VectorExpression &drive, input::Quantity quantity, results::Log &log);

} // namespace curlew::physics
