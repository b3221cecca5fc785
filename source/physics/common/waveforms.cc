#include "waveforms.h"

#include <curlew/input/file.h>
#include <curlew/input/text.h>
#include <curlew/input/waveform.h>

#include <fmt/format.h>

#include <cmath>

namespace curlew::physics {
namespace {

std::shared_ptr<const input::Waveform> read_waveform(MPI_Comm comm, const WaveformFile &file,
                                                     bool has_drive,
                                                     const input::Waveform::Drive &drive,
                                                     double end_time, results::Log &log)
{
  if (!has_drive)
    refuse(file.location, "multiplies a drive that is zero or not set. Give that drive too: 1, "
                          "along an axis if it is a vector, takes the table's values as they are.");
  auto waveform = std::make_shared<const input::Waveform>(
      input::read_table(comm, file.path, file.location), drive);
  log.info("{}: {}", file.location.key, waveform->description());

  const auto samples = waveform->samples();
  const auto &last = samples.back();
  if (last.time < end_time * (1 - 1e-6) && last.value != 0 && last.value != samples.end()[-2].value)
    log.warning(fmt::format("{} ends at t = {:.6g} s, before Time/End, and keeps its last value "
                            "from then on.\nExtend the table, or check the unit of its times.",
                            file.location.describe(), last.time));
  return waveform;
}

} // namespace

input::Key waveform_key(const std::string &name, WaveformFile &file, const std::string &drive)
{
  return {name, input::path(file.path).at(file.location),
          fmt::format("A table of time and value, by which {} is multiplied.", drive)};
}

void apply_waveform(MPI_Comm comm, const WaveformFile &file, double end_time,
                    input::Expression &drive, input::Quantity quantity, results::Log &log)
{
  if (!file.path.empty())
    drive = drive.times(read_waveform(comm, file, !drive.is_zero(), {quantity}, end_time, log));
}

void apply_waveform(MPI_Comm comm, const WaveformFile &file, double end_time,
                    input::VectorExpression &drive, input::Quantity quantity, results::Log &log)
{
  const bool is_direction = drive.is_constant() && std::abs(norm(drive({})) - 1) < 0.02;
  if (!file.path.empty())
    drive = drive.times(
        read_waveform(comm, file, !drive.is_zero(), {quantity, is_direction}, end_time, log));
}

} // namespace curlew::physics
