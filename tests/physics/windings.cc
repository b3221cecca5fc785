#include "../input/refusal.h"
#include "layers.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

// Coils of several solid turns or of round strands, and those with unusual paths.
namespace curlew::testing::windings {
namespace {

using layers::Complex;
using layers::expect_near;
using layers::phasor;
using materials::mu0;
using std::numbers::pi;

const Overrides under_a{"Formulation=a"}, under_h_phi{"Formulation=h-phi"};

/// A coil along z in a cube of 10 cm, whose field rises from xmin on.
Overrides window(const std::string &region, int cells)
{
  return {"Order=2",
          "Mesh/Scale=0.1",
          fmt::format("Mesh/Cells={},1,1", cells),
          "Partition/Subdomains=3",
          "Materials/default/Relative permeability=1",
          "Materials/coil/Region=" + region,
          "Materials/coil/Conductivity=1e7",
          "Coils/coil/Terminals=zmin,zmax",
          "Boundary/Flux normal=xmin,ymin,ymax",
          "Boundary/Unnamed=flux parallel"};
}

Complex voltage_at(double frequency, const Overrides &keys)
{
  const Overrides drive{"Problem=harmonic", fmt::format("Frequencies={}", frequency),
                        "Coils/coil/Current=1"};
  return phasor(run_case(keys + drive)["harmonic"][0]["voltages"][0]);
}

/// The resistance that the loss in the last of two cycles gives.
double resistance_in_time(double frequency, const Overrides &keys)
{
  const Outcome run =
      run_case(keys + Overrides{"Problem=transient", "Time/Adaptive=false",
                                fmt::format("Coils/coil/Current=sin(2*pi*{}*t)", frequency),
                                fmt::format("Time/End={}", 2 / frequency),
                                fmt::format("Time/Step={}", 1 / (50 * frequency))});
  double sum = 0;
  for (std::size_t row = 50; row < 100; ++row)
    sum += run.history().at(row, "power_coil");
  return 2 * sum / 50;
}

TEST(SolidTurns, SeparateFoilsFollowDowell)
{
  const Overrides foils = window("x<0.075 && mod(x,0.025)>0.00625", 16) +
                          Overrides{"Coils/coil/Type=solid", "Coils/coil/Turns=3"};
  const double thickness = 0.01875, d = thickness * std::sqrt(pi * 200 * mu0 * 1e7);
  const double skin = (std::sinh(2 * d) + std::sin(2 * d)) / (std::cosh(2 * d) - std::cos(2 * d));
  const double proximity = (std::sinh(d) - std::sin(d)) / (std::cosh(d) + std::cos(d));
  const double at_rest = 3 / (1e7 * thickness),
               expected = at_rest * d * (skin + 16 * proximity / 3);
  for (const Overrides &formulation : {under_a, under_h_phi}) {
    expect_near(voltage_at(200, foils + formulation).real(), expected, 2e-3);
    expect_near(resistance_in_time(200, foils + formulation), expected, 0.02);
    const Outcome run =
        run_case(foils + formulation + Overrides{"Problem=magnetostatic", "Coils/coil/Current=1"});
    expect_near(run["magnetic"]["resistances"][0].get<double>(), at_rest, 1e-6);
  }
  input::expect_refusal(
      [&] {
        check_case(foils + Overrides{"Problem=magnetostatic", "Coils/coil/Turns=4"});
      },
      {"Coils/coil/Turns"});
}

TEST(SolidTurns, EachFoilOfAStackCarriesTheSameCurrent)
{
  // Thin foils in a field along them: Dowell's factor is 1 + N^2 d^4 / 9.
  const Overrides stack =
      window("x<0.05", 12) +
      Overrides{"Coils/coil/Type=solid", "Coils/coil/Turns=50", "Materials/coil/Normal=1;0;0"};
  const double d = 1e-3 * std::sqrt(pi * 1e3 * mu0 * 1e7);
  const double resistance = 50 / (1e7 * 1e-3) * (1 + 2500 * std::pow(d, 4) / 9);
  const Complex voltage = voltage_at(1e3, stack);
  expect_near(voltage.real(), resistance, 0.01);
  expect_near(voltage.imag(), 2e3 * pi * 2500 * mu0 * (0.05 / 3 + 0.05), 0.01);
  for (const Overrides &formulation : {under_a, under_h_phi})
    expect_near(resistance_in_time(1e3, stack + formulation), resistance, 0.03);
}

/// Bessel's function J_n by its series.
Complex bessel_series(int n, Complex z)
{
  Complex sum = 0, term = std::pow(z / 2.0, n) / std::tgamma(n + 1);
  for (int k = 1; k < 60; ++k) {
    sum += term;
    term *= -z * z / (4.0 * k * (k + n));
  }
  return sum;
}

TEST(Strands, ThinAndThickOnesHaveTheLossesOfRoundWire)
{
  // The strands are dipoles in a field whose mean square is (N I / breadth)^2 / 3.
  const double radius = 1e-3, turns = 40;
  const Overrides wire =
      window("x<0.05", 4) + Overrides{"Coils/coil/Turns=40", "Coils/coil/Strand diameter=2e-3"};
  for (const double frequency : {1e4, 3e5}) {
    const double omega = 2 * pi * frequency, section = pi * radius * radius;
    const Complex z = radius * std::sqrt(Complex(0, -omega * mu0 * 1e7));
    const double skin = std::real(z * bessel_series(0, z) / (2.0 * bessel_series(1, z)));
    const Complex dipole = bessel_series(2, z) / bessel_series(0, z);
    const double fill = turns * section / 0.005;
    const double proximity = -2 * omega * mu0 * section *
                             std::imag(dipole / (1.0 - fill * dipole)) * std::pow(turns / 0.1, 2) /
                             3;
    const double expected = turns * 0.1 * (skin / (1e7 * section) + proximity);
    for (const Overrides &formulation : {under_a, under_h_phi}) {
      expect_near(voltage_at(frequency, wire + formulation).real(), expected, 0.01);
      expect_near(resistance_in_time(frequency, wire + formulation), expected, 0.03);
    }
  }
}

TEST(SolidCoils, ShareTheirCurrentWithTheConductorsThatTheyTouch)
{
  const Overrides whole = window("x<0.05", 8) + Overrides{"Coils/coil/Type=solid"};
  const Overrides parted =
      whole + Overrides{"Materials/coil/Region=x<0.025", "Materials/clad/Region=x>0.025 && x<0.05",
                        "Materials/clad/Conductivity=1e7"};
  for (const Overrides &formulation : {under_a, under_h_phi})
    expect_near(voltage_at(50, parted + formulation), voltage_at(50, whole + formulation), 1e-5);
}

/// A slice of a frame from 0.1 to 0.4 m about the middle, with one ampere in each square metre.
Overrides square_winding()
{
  return {"Problem=magnetostatic",
          "Order=2",
          "Mesh/Size=1,1,0.1",
          "Mesh/Cells=20,20,1",
          "Partition/Subdomains=4",
          "Materials/default/Relative permeability=1",
          "Materials/frame/Region=abs(max(abs(x-0.5),abs(y-0.5))-0.25)<0.15",
          "Materials/frame/Conductivity=1",
          "Coils/frame/Current=0.03",
          "Output/Probes=inner: 0.605, 0.501, 0.05; outer: 0.895, 0.501, 0.05"};
}

TEST(Windings, TurnsLieEvenlyInASquareFrame)
{
  const Outcome run = run_case(square_winding());
  expect_near(run.probe("inner", "J_y"), 1, 0.02);
  expect_near(run.probe("outer", "J_y"), 1, 0.02);
  expect_near(run["magnetic"]["resistances"][0].get<double>(), 2 / 0.03, 0.05);
}

TEST(Windings, OneSolidPieceOfSeveralTurnsNeedsANormal)
{
  input::expect_refusal(
      [] {
        check_case(square_winding() + Overrides{"Coils/frame/Type=solid", "Coils/frame/Turns=4"});
      },
      {"Coils/frame/Turns", "Normal", "stranded"});
}

TEST(Toroids, TheirFluxCirclesTheAxis)
{
  // A square ring of iron in a shell. The field in so permeable a core is that of a thin winding.
  const Overrides toroid{
      "Problem=magnetostatic",
      "Mesh/Cells=14,14,6",
      "Mesh/Size=1,1,0.42857142857",
      "Partition/Subdomains=4",
      "Materials/default/Relative permeability=1",
      "Materials/core/Region=max(abs(max(abs(x-0.5),abs(y-0.5))-0.25),abs(z-0.214)-0.03)<0.03",
      ("Materials/coil/"
       "Region=abs(max(abs(max(abs(x-0.5),abs(y-0.5))-0.25),abs(z-0.214)-0.036)-0.0714)<0.03"),
      "Coils/coil/Turns=20",
      "Coils/coil/Current=1",
      "Output/Probes=core: 0.75, 0.49, 0.2"};
  for (const Overrides &formulation : {under_a, under_h_phi}) {
    const Outcome run =
        run_case(toroid + formulation + Overrides{"Materials/core/Relative permeability=1e4"});
    // Each of the four corners counts as 0.559 squares, and each side has 6. The core is only one
    // cell wide, which accounts for the tolerance.
    expect_near(run.probe("core", "H_y"), 20 / (4 * 6.559 / 14), 0.05);
  }
}

TEST(Antiperiodicity, ACoilMayCrossTheSides)
{
  const auto energy = [](const std::string &x, const Overrides &formulation) {
    const Overrides keys{"Problem=magnetostatic",
                         "Mesh/Cells=8,8,4",
                         "Partition/Subdomains=4",
                         "Boundary/Antiperiodic=xmin to xmax",
                         "Boundary/Unnamed=flux parallel",
                         "Materials/default/Relative permeability=1",
                         "Materials/coil/Region=abs(max(" + x +
                             ",abs(y-0.5))-0.3125)<0.05 && abs(z-0.5)<0.25",
                         "Coils/coil/Current=1"};
    return run_case(keys + formulation)["magnetic"]["energy"].get<double>();
  };
  for (const Overrides &formulation : {under_a, under_h_phi})
    expect_near(energy("min(x,1-x)", formulation), energy("abs(x-0.5)", formulation), 1e-4);
}

TEST(ManyCoils, LeaveTheLogShort)
{
  const auto lines_of_log = [](int coils) {
    Overrides keys{"Problem=harmonic",
                   "Frequencies=50",
                   "Mesh/Cells=60,1,1",
                   "Materials/default/Relative permeability=1",
                   "Boundary/Flux normal=xmin,ymin,ymax",
                   "Boundary/Unnamed=flux parallel"};
    for (int c = 0; c < coils; ++c)
      keys = keys + Overrides{fmt::format("Materials/c{0}/Region=floor(60*x)=={0}", c),
                              fmt::format("Materials/c{}/Conductivity=1e7", c),
                              fmt::format("Coils/c{}/Terminals=zmin,zmax", c),
                              fmt::format("Coils/c{}/Current=1", c)};
    return std::ranges::count(run_case(keys).log, '\n');
  };
  EXPECT_LE(lines_of_log(59), lines_of_log(8));
}

} // namespace
} // namespace curlew::testing::windings
