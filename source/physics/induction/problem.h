#pragma once

#include "physics/common/waveforms.h"
#include "physics/magnetic/device.h"

#include <curlew/driver/problem.h>

namespace curlew::physics::induction {

/// The keys of a device in time.
struct Problem : driver::Problem {
  Problem(const input::Document &document, const driver::Settings &settings);

  magnetic::Device device;
  WaveformFile boundary_waveform;
  std::vector<WaveformFile> coil_waveforms, material_waveforms;

  enum class Applied { included, left_out };

  /// The device with its drives multiplied by those tables. Collective; throws InputError.
  magnetic::Device prepared_device(MPI_Comm comm, double end_time, results::Log &log,
                                   Applied field = Applied::included) const;

  void declare(input::Schema &schema, const driver::Settings &settings) override;
  void complete(const driver::Settings &settings) override;
  bool has_rough_coefficients() const override { return device.has_rough_coefficients(); }
};

} // namespace curlew::physics::induction
