#pragma once

#include <curlew/driver/adaptation.h>
#include <curlew/fem/options.h>
#include <curlew/mesh/options.h>
#include <curlew/results/options.h>
#include <curlew/solvers/options.h>

namespace curlew::driver {

/// The settings that all kinds of problem share. Each layer is handed only its own part.
struct Settings {
  mesh::Options mesh;
  fem::Options space;
  solvers::LinearOptions solver;
  solvers::NewtonOptions newton;
  solvers::TimeOptions time;
  AdaptationOptions adaptation;
  results::Options output;

  bool finds_uncertainty = false; ///< the run estimates the errors of its results
};

} // namespace curlew::driver
