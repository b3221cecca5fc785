// The heat equation, alone and coupled to the field, against closed forms.
#include "runs.h"

#include <curlew/parallel/errors.h>

#include <gmock/gmock.h>

namespace curlew::testing {
namespace {

using ::testing::HasSubstr, ::testing::ThrowsMessage;

/// 10 cm along x, without any field.
const Overrides idle_rod{"Mesh/Size=0.1, 0.01, 0.01", "Mesh/Cells=12, 1, 1",
                         "Partition/Subdomains=3", "Materials/default/Resistivity=1",
                         "Heat/Initial temperature=300"};

/// A wire of 1 mm^2 and 10 cm along z, with air between it and the wall that returns its current.
const Overrides warm_wire{"Mesh/Size=2e-3, 1e-3, 0.1",
                          "Mesh/Cells=4, 1, 4",
                          "Partition/Subdomains=3",
                          "Materials/wire/Region=x < 1e-3",
                          "Materials/air/Region=x > 1e-3",
                          "Boundary/Flux parallel=xmax, zmin, zmax",
                          "Boundary/Flux normal=xmin, ymin, ymax",
                          "Coils/wire/Terminals=zmin, zmax",
                          "Heat/Initial temperature=300"};

/// It conducts heat so well that its temperature is uniform, and holds 0.4 J/K.
const Overrides lumped_wire =
    warm_wire + Overrides{"Materials/wire/Thermal conductivity=1e5",
                          "Materials/wire/Specific heat=500", "Materials/wire/Density=8000",
                          "Materials/wire/Resistivity=1e-6*T/300"};

double mean_temperature(const Outcome &run, const char *material = "default")
{
  return run["heat"]["mean_temperature"][material];
}

// The integral of k dT is linear in x. The conductivities across the rod must not matter.
TEST(Heat, FollowsKirchhoffsTransformOverTwoDecades)
{
  const Outcome run = run_case(
      idle_rod + Overrides{"Problem=magnetostatic", "Order=2",
                           "Materials/default/Thermal conductivity=T^2; 7; 3*T",
                           "Heat/Surfaces/xmin/Temperature=300", "Heat/Surfaces/xmax/Temperature=4",
                           "Output/Probes=middle: 0.05, 0, 0"});
  EXPECT_NEAR(run.probe("middle", "T"), std::cbrt((27e6 + 64) / 2), 0.1);
}

TEST(Heat, LeavesByConvectionAndRadiation)
{
  const double T = 900, flux = 20 * (T - 300) + 0.5 * 5.670374419e-8 * (std::pow(T, 4) - 81e8);
  const Outcome run = run_case(
      idle_rod + Overrides{"Problem=magnetostatic", "Materials/default/Thermal conductivity=50",
                           "Materials/default/Heat source=" + std::to_string(flux / 0.1),
                           "Heat/Surfaces/xmax/Transfer coefficient=20",
                           "Heat/Surfaces/xmax/Emissivity=0.5", "Heat/Surfaces/xmax/Ambient=300",
                           "Output/Probes=end: 0.1, 0, 0"});
  EXPECT_NEAR(run.probe("end", "T"), T, 0.02);
  EXPECT_NEAR(run["heat"]["max_temperature"]["default"], T + flux * 0.1 / (2 * 50), 0.02);
  EXPECT_NEAR(run["heat"]["cooling_power"], flux * 1e-4, 1e-3);
}

// Nucleate boiling carries 1e5 W/m^2 at most, 10 K above the bath. Beyond that a film takes over.
TEST(Heat, FindsBothBranchesOfABoilingCurve)
{
  const auto excess_at = [](const std::string &source) {
    return mean_temperature(run_case(
               idle_rod +
               Overrides{"Problem=magnetostatic", "Heat/Initial temperature=77",
                         "Materials/default/Thermal conductivity=1e6",
                         "Materials/default/Heat source=" + source, "Heat/Surfaces/xmax/Ambient=77",
                         ("Heat/Surfaces/xmax/Transfer coefficient=T < 87 ? 100*(T - 77)^2 "
                          ": max(200, 1e4*(10/(T - 77))^3)")})) -
           77;
  };
  EXPECT_NEAR(excess_at("1.25e5"), 5, 0.01);
  EXPECT_NEAR(excess_at("1.2e6"), 600, 0.1);
}

TEST(Heat, KeepsItsSignAcrossAntiperiodicSides)
{
  const Outcome run = run_case(idle_rod + Overrides{"Problem=magnetostatic", "Mesh/Cells=6, 3, 1",
                                                    "Boundary/Antiperiodic=ymin to ymax",
                                                    "Materials/default/Thermal conductivity=1",
                                                    "Heat/Surfaces/xmin/Temperature=100",
                                                    "Heat/Surfaces/xmax/Temperature=200"});
  EXPECT_NEAR(mean_temperature(run), 150, 1e-3);
}

// With q = 1e6 x^3 / L^3 between cold ends, the mean rise is q L^2 / (60 k). No field needs the
// cells.
TEST(Heat, RefinesTheMeshForTheTemperature)
{
  const Outcome run = run_case(
      idle_rod +
      Overrides{"Problem=magnetostatic", "Mesh/Size=0.1, 0.025, 0.025", "Mesh/Cells=4, 1, 1",
                "Adaptation/Cycles=3", "Materials/default/Thermal conductivity=1",
                "Materials/default/Heat source=1e9*x^3", "Heat/Surfaces/xmin/Temperature=300",
                "Heat/Surfaces/xmax/Temperature=300"});
  const results::Json &cycles = run["adaptation"];
  const auto error_of = [](const results::Json &cycle) {
    return std::abs(cycle["heat"]["mean_temperature"]["default"].get<double>() - 300 - 1e4 / 60);
  };
  ASSERT_EQ(cycles.size(), 4U);
  EXPECT_LT(error_of(cycles.back()), error_of(cycles.front()) / 4);
  EXPECT_LT(cycles.back()["estimate"], cycles.front()["estimate"].get<double>() / 1.5);
}

TEST(Heat, DampsASineAtItsOwnRate)
{
  for (const auto &[order, tolerance] : {std::pair{"Order=1", 0.5}, {"Order=2", 0.15}}) {
    const Outcome run = run_case(
        idle_rod + Overrides{"Problem=transient", order, "Time/End=100",
                             "Heat/Initial temperature=300 + 100*sin(10*pi*x)",
                             "Materials/default/Thermal conductivity=40",
                             "Materials/default/Specific heat=500",
                             "Materials/default/Density=8000", "Heat/Surfaces/xmin/Temperature=300",
                             "Heat/Surfaces/xmax/Temperature=300"});
    EXPECT_NEAR(run.last("max_temperature_default"),
                300 + 100 * std::exp(-1e-3 * std::pow(10 * std::numbers::pi, 2)), tolerance);
    EXPECT_NEAR(run["heat"]["balance"]["defect"], 0, 1e-4);
  }
}

// One step from 4 K raises the specific heat eight thousand times, and crosses a latent heat.
TEST(Heat, StepsTheEnthalpy)
{
  const double enthalpy =
      (std::pow(80, 4) - std::pow(4, 4)) / 4 + 1e6 * std::sqrt(std::numbers::pi);
  for (const std::string position : {"", " + 0*x"}) {
    const Outcome run =
        run_case(idle_rod +
                 Overrides{"Problem=transient", "Time/End=1", "Time/Step=1", "Time/Adaptive=false",
                           "Heat/Initial temperature=4", "Materials/default/Density=1",
                           "Materials/default/Thermal conductivity=1",
                           "Materials/default/Specific heat=T^3 + 1e6*exp(-(T - 30)^2)" + position,
                           "Materials/default/Heat source=" + std::to_string(enthalpy)});
    EXPECT_NEAR(mean_temperature(run), 80, 1e-2);
  }
}

TEST(Heat, NoticesAShortPulseOfItsSource)
{
  const Outcome run = run_case(
      idle_rod + Overrides{"Problem=transient", "Time/End=100", "Materials/default/Density=1",
                           "Materials/default/Thermal conductivity=1",
                           "Materials/default/Specific heat=1",
                           "Materials/default/Heat source=t > 37 && t < 37.001 ? 1000*T : 0"});
  EXPECT_NEAR(mean_temperature(run), 300 * std::numbers::e, 8);
}

// The wire has 0.1 ohm at 300 K, and 1 cm^2 on the air. So I^2 R T / 300 = h A (T - 300).
TEST(Heat, BalancesTheLossOfACoilInBothPotentials)
{
  for (const std::string formulation : {"a", "h-phi"})
    for (const std::string cooled : {"wire", "air"}) {
      const Outcome run =
          run_case(lumped_wire + Overrides{"Problem=magnetostatic", "Formulation=" + formulation,
                                           "Coils/wire/Current=3",
                                           "Heat/Surfaces/" + cooled + "/Ambient=300",
                                           "Heat/Surfaces/" + cooled + "/Transfer coefficient=40"});
      EXPECT_NEAR(mean_temperature(run, "wire"), 1200, 0.5);
      EXPECT_NEAR(run["magnetic"]["resistances"][0], 0.4, 2e-4);
    }
}

// At a fixed voltage C dT/dt = 300 V^2 / (R T), so T^2 grows evenly.
TEST(Heat, WarmsACoilInTimeInEveryFormulation)
{
  for (const std::string formulation : {"a", "h-phi"})
    for (const std::string type : {"solid", "stranded"}) {
      SCOPED_TRACE(::testing::Message() << formulation << ' ' << type);
      const Outcome run =
          run_case(lumped_wire + Overrides{"Problem=transient", "Formulation=" + formulation,
                                           "Coils/wire/Type=" + type, "Coils/wire/Voltage=1",
                                           "Time/Initial field=applied", "Time/End=18"});
      EXPECT_NEAR(mean_temperature(run, "wire"), 600, 1);
      EXPECT_NEAR(run.last("current_wire"), 5, 0.02);
      EXPECT_NEAR(run["heat"]["balance"]["stored"], run["transient"]["energy"]["wire"], 0.3);
    }
}

// The same wire under a phasor, whose mean loss is that of 1 V, and whose reactance is negligible.
TEST(Heat, FollowsAPhasorWithFewerSolvesThanSteps)
{
  for (const std::string formulation : {"a", "h-phi"}) {
    const Outcome run =
        run_case(lumped_wire + Overrides{"Problem=harmonic", "Frequencies=50",
                                         "Formulation=" + formulation, "Coils/wire/Type=solid",
                                         "Coils/wire/Voltage=sqrt(2)", "Time/End=1.26"});
    EXPECT_NEAR(mean_temperature(run, "wire"), 330, 0.3);
    EXPECT_LT(run["transient"]["field_solves"], run["transient"]["steps"].get<int>() / 3);
  }
}

TEST(Heat, TakesTheCoreLossOfEachFrequency)
{
  const Outcome run =
      run_case({"Problem=harmonic", "Frequencies=50, 100", "Mesh/Cells=3, 2, 2",
                "Boundary/Applied flux density=0; 0; 0.5", "Materials/default/Steinmetz=8, 1, 2",
                "Materials/default/Thermal conductivity=1e9", "Heat/Initial temperature=300",
                "Heat/Surfaces/xmin/Ambient=300", "Heat/Surfaces/xmin/Transfer coefficient=10"});
  EXPECT_NEAR(run["harmonic"][0]["heat"]["mean_temperature"]["default"], 310, 1e-3);
  EXPECT_NEAR(run["harmonic"][1]["heat"]["mean_temperature"]["default"], 320, 1e-3);
}

// A plate in a steady H passes its Curie point, and mu falls from 101 to 1 in a second. The flux
// that leaves it induces E = x dB/dt, and so a loss of sigma (dB/dt)^2 d^2 / 3 per volume.
TEST(Heat, InducesCurrentsAsAMagnetisationFades)
{
  for (const std::string formulation : {"a", "h-phi"}) {
    const Outcome run = run_case(
        {"Problem=transient", "Formulation=" + formulation, "Order=2", "Mesh/Size=1e-3, 1e-3, 1e-3",
         "Mesh/Cells=3, 1, 1", "Boundary/Flux parallel=xmin, ymin, ymax",
         "Boundary/Flux normal=xmax, zmin, zmax", "Boundary/Applied flux density=0; 0; 0.01",
         "Materials/default/Conductivity=1e6", "Materials/default/Relative permeability=101",
         "Materials/default/Magnetisation factor=max(0, 1 - (T - 300)/100)",
         "Materials/default/Thermal conductivity=1", "Materials/default/Specific heat=1",
         "Materials/default/Density=1e6", "Materials/default/Heat source=1e8",
         "Heat/Initial temperature=300", "Time/Initial field=applied", "Time/End=0.5"});
    EXPECT_NEAR(run.last("power_default"), 1e-9 / 3, 1e-12) << formulation;
  }
}

TEST(Heat, AResistivityFollowsTheFieldWithoutAnyTemperature)
{
  const Overrides in_field{"Materials/wire/Resistivity=1e-6*(1 + B^2)", "Coils/wire/Voltage=0.5",
                           "Coils/wire/Type=solid", "Boundary/Applied flux density=0; 2; 0"};
  EXPECT_NEAR(run_case(warm_wire + in_field +
                       Overrides{"Problem=magnetostatic"})["magnetic"]["resistances"][0],
              0.5, 1e-3);
  EXPECT_NEAR(run_case(warm_wire + in_field +
                       Overrides{"Problem=transient", "Time/Initial field=applied", "Time/End=1"})
                  .last("current_wire"),
              1, 2e-3);
}

TEST(Heat, NamesWhatStandsInItsWay)
{
  const Overrides at_rest =
      lumped_wire + Overrides{"Problem=magnetostatic", "Coils/wire/Current=3"};
  const auto is_refused = [](const Overrides &keys, const char *cause) {
    EXPECT_THAT([&] { run_case(keys); }, ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  is_refused(at_rest, "no steady state");
  is_refused(at_rest + Overrides{"Heat/Initial temperature="}, "Heat/Initial temperature");
  is_refused(at_rest + Overrides{"Heat/Surfaces/xmin/Emissivity=1"}, "has no Ambient");
  is_refused(at_rest + Overrides{"Heat/Surfaces/xmax/Temperature=4"}, "has no face");
  is_refused(at_rest + Overrides{"Materials/wire/Resistivity=1 + Bperp"}, "Normal");
  const Overrides in_time = lumped_wire + Overrides{"Problem=transient", "Time/End=1"};
  is_refused(in_time + Overrides{"Materials/wire/Density="}, "without its Density");
  is_refused(in_time + Overrides{"Materials/wire/Heat source=-2e9"}, "turns negative");

  // The loss grows by 3 mW/K, and the cooling by 2.9 mW/K.
  EXPECT_THAT(
      [&] {
        run_case(at_rest + Overrides{"Heat/Surfaces/wire/Transfer coefficient=29",
                                     "Heat/Surfaces/wire/Ambient=300"});
      },
      ThrowsMessage<ConvergenceError>(HasSubstr("no steady state")));
}

} // namespace
} // namespace curlew::testing
