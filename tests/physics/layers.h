#pragma once

#include "../input/refusal.h"
#include "runs.h"

#include <curlew/materials/constants.h>

#include <gtest/gtest.h>

#include <complex>
#include <numbers>

/// Problems in layers along x, in a cube of 10 cm, whose eddy currents have closed forms.
namespace curlew::testing::layers {

using Complex = std::complex<double>;
using materials::mu0;

inline constexpr double width = 0.1, sigma = 1e7;

inline Overrides cube(const std::string &problem)
{
  return {"Problem=" + problem,
          "Order=2",
          "Mesh/Scale=0.1",
          "Mesh/Cells=16,2,2",
          "Partition/Subdomains=4,1,2",
          "Materials/default/Relative permeability=1"};
}

/// The whole cube conducts, and the applied field Bz enters it from both sides.
inline Overrides slab(const std::string &field)
{
  return {"Materials/default/Conductivity=1e7", "Boundary/Applied flux density=0;0;" + field,
          "Boundary/Flux parallel=ymin,ymax", "Boundary/Unnamed=flux normal"};
}

/// A coil along z in the first half, whose current returns along the far side.
inline Overrides bar(const std::string &type)
{
  return {"Materials/bar/Region=x<0.05",
          "Materials/bar/Conductivity=1e7",
          "Coils/bar/Type=" + type,
          "Coils/bar/Terminals=zmin,zmax",
          "Boundary/Flux normal=xmin,ymin,ymax",
          "Boundary/Unnamed=flux parallel"};
}

/// A conducting plate in the way of that return.
inline Overrides shield()
{
  return {"Materials/shield/Region=abs(x-0.075)<0.0125", "Materials/shield/Conductivity=1e7"};
}

/// The solid bar, and a thinner one that takes its current back, inside flux-normal walls.
inline Overrides solid_pair(const std::string &current)
{
  return bar("solid") + Overrides{"Boundary/Flux normal=xmin,xmax,ymin,ymax",
                                  "Coils/bar/Current=" + current,
                                  "Materials/back/Region=abs(x-0.072)<0.009",
                                  "Materials/back/Conductivity=1e7",
                                  "Coils/back/Type=solid",
                                  "Coils/back/Terminals=zmin,zmax",
                                  "Coils/back/Current=-" + current};
}

inline Complex wave_number(double frequency)
{
  return std::sqrt(Complex(0, 2 * std::numbers::pi * frequency * mu0 * sigma));
}

/// The mean loss of the slab in an applied field of this peak, in tesla.
inline double slab_loss(double field, double frequency)
{
  const double H = field / mu0, depth = 1 / wave_number(frequency).real(), u = width / depth;
  return width * width * H * H / (sigma * depth) * (std::sinh(u) - std::sin(u)) /
         (std::cosh(u) + std::cos(u));
}

/// The limit of that loss at low frequencies, where the formula above loses its digits.
inline double unscreened_slab_loss(double field, double frequency)
{
  const double rate = 2 * std::numbers::pi * frequency * field;
  return sigma * rate * rate * std::pow(width, 5) / 24;
}

inline Complex impedance_of_solid_bar(double frequency)
{
  const Complex k = wave_number(frequency);
  return k / (sigma * std::tanh(k * width / 2.0)) + k * k / sigma * width / 2.0;
}

inline Complex phasor(const results::Json &pair)
{
  return {pair[0], pair[1]};
}

inline void expect_near(Complex value, Complex expected, double tolerance)
{
  EXPECT_LE(std::abs(value - expected), tolerance * std::abs(expected))
      << value << " and " << expected;
}

/// Some keys that spoil a valid case, and a part of the message that must refuse them.
using Fault = std::pair<Overrides, std::string>;

inline void expect_refusals(const Overrides &valid, const std::vector<Fault> &faults)
{
  for (const Fault &fault : faults)
    input::expect_refusal([&] { check_case(valid + fault.first); }, {fault.second});
}

/// A stranded bar on 2 V and 1 ohm charges as its circuit says, and four subdomains are factored
/// once.
inline void expect_charging(const Overrides &problem, double tolerance)
{
  const Outcome run =
      run_case(problem + bar("stranded") +
               Overrides{"Coils/bar/Turns=100", "Coils/bar/Voltage=2", "Coils/bar/Resistance=0.98",
                         "Time/Order=1", "Time/Adaptive=false", "Time/Step=1e-4", "Time/End=1e-3"});
  const double inductance = 1e4 * mu0 * width * (1.0 / 6 + 0.5), resistance = 1;
  const double current = 2 * (1 - std::pow(1 + 1e-4 * resistance / inductance, -10));
  expect_near(run.last("current_bar"), current, tolerance);
  expect_near(run.last("power_bar"), 0.02 * current * current, tolerance);
  expect_near(run.last("magnetic_energy"), inductance * current * current / 2, 1e-5);
  EXPECT_EQ(run["transient"]["factored_subdomains"], 4);
}

} // namespace curlew::testing::layers
