#include "layers.h"

#include <curlew/solvers/history.h>

#include <gmock/gmock.h>

namespace curlew::testing::layers {
namespace {

constexpr const char *iron =
    "Materials/default/BH curve=" CURLEW_SOURCE_DIR "/data/team20_steel.csv";

Overrides in_time()
{
  return cube("transient") + Overrides{"Mesh/Cells=16,1,1", "Partition/Subdomains=4,1,1"};
}

TEST(VectorPotential, ACoilChargesAsItsCircuitSaysAndIsFactoredOnce)
{
  expect_charging(in_time(), 1e-6);
}

TEST(VectorPotential, SettlesOnTheHarmonicAnswer)
{
  for (const std::string drive : {"Coils/bar/Current=", "Coils/bar/Voltage=1e-5*"}) {
    const Overrides device = in_time() + bar("solid") + shield() +
                             Overrides{"Coils/bar/Resistance=2e-5", "Output/Forces=shield"};
    const results::Json steady =
        run_case(device + Overrides{"Problem=harmonic", "Frequencies=20", drive + "1",
                                    "Coils/bar/Phase=-90"})["harmonic"][0];
    const Outcome run =
        run_case(device + Overrides{drive + "sin(40*pi*t)", "Time/End=0.15", "Time/Period=0.05",
                                    "Time/Adaptive=false", "Time/Step=2.5e-4"});
    for (const char *material : {"bar", "shield"})
      expect_near(run["transient"]["loss_per_cycle"]["joule"][material].get<double>(),
                  0.05 * steady["power"][material].get<double>(), 0.02);
    expect_near(solvers::time_integral(run.history(), "force_x_shield", 0.1),
                0.05 * steady["forces"]["shield"][0].get<double>(), 0.03);
    for (const std::string quantity : {"current", "voltage"}) {
      const Complex peak = phasor(steady[quantity + "s"][0]);
      EXPECT_NEAR(run.last(quantity + "_bar"), peak.real(), 0.01 * std::abs(peak));
    }
  }
}

TEST(VectorPotential, AgreesWithTheHFormulationOnAPulseInAdaptiveSteps)
{
  const Overrides pulse =
      in_time() + Overrides{"Materials/default/Conductivity=1e7", "Boundary/Natural=ymin,ymax",
                            "Boundary/Applied flux density=0;0;exp(-((t-3)/0.02)^2)",
                            "Time/End=10"};
  const Outcome in_a = run_case(pulse + Overrides{"Formulation=a"}), in_h = run_case(pulse);
  expect_near(in_a["transient"]["energy"]["default"].get<double>(),
              in_h["transient"]["energy"]["default"].get<double>(), 0.01);
  EXPECT_LE(in_a["transient"]["steps"], 1.2 * in_h["transient"]["steps"].get<double>());
  EXPECT_THAT(in_a.log, ::testing::HasSubstr("Formulation: a"));
  EXPECT_THAT(in_h.log, ::testing::Not(::testing::HasSubstr("Formulation: a")));
}

TEST(VectorPotential, AVoltageAcrossNoResistanceDrivesIronIntoSaturation)
{
  const Overrides core = in_time() + bar("stranded") +
                         Overrides{"Materials/bar/Conductivity=0", "Coils/bar/Turns=50", iron};
  const Outcome run = run_case(core + Overrides{"Coils/bar/Voltage=10", "Time/Adaptive=false",
                                                "Time/Step=0.011", "Time/End=0.055"});
  const Outcome steady =
      run_case(core + Overrides{"Problem=magnetostatic",
                                "Coils/bar/Current=" + std::to_string(run.last("current_bar"))});
  expect_near(steady["magnetic"]["flux_linkages"][0].get<double>(), 10 * 0.055, 1e-5);
  EXPECT_GT(run.last("current_bar"), 50 * run.history().at(0, "current_bar"));
  EXPECT_LE(run["transient"]["newton_iterations"], 40);
}

TEST(VectorPotential, MagnetsAndSteadyDrivesLeaveTheInitialFieldAtRest)
{
  const Overrides device =
      in_time() + bar("solid") + shield() +
      Overrides{iron, "Materials/shield/Remanence=0;0.5;0", "Coils/bar/Voltage=1e-4", "Time/End=1"};
  const Outcome run = run_case(device + Overrides{"Time/Initial field=applied"});
  for (std::size_t row = 0; row < run.history().rows.size(); ++row) {
    expect_near(run.history().at(row, "current_bar"), 1e-4 * sigma * width / 2, 1e-5);
    EXPECT_LT(run.history().at(row, "power_shield"), 1e-9 * run.last("power_bar"));
  }
  EXPECT_EQ(run["transient"]["rejected_steps"], 0);
}

TEST(VectorPotential, ASolidPairOnARampNeedsItsResistanceAndInductance)
{
  const Outcome run = run_case(in_time() + solid_pair("t") + Overrides{"Time/End=1"});
  const double resistance = (1 / 0.05 + 1 / 0.01875) / sigma,
               inductance = mu0 * (0.06875 / 3 + 0.0125);
  expect_near(run.last("voltage_bar") - run.last("voltage_back") - resistance, inductance, 1e-3);
}

TEST(VectorPotential, TheInrushOfAConstantVoltageCountsInALongRun)
{
  const auto loss = [](const std::string &end) {
    return run_case(in_time() + bar("solid") + shield() +
                    Overrides{"Order=1", "Coils/bar/Voltage=1e-3",
                              "Time/End=" + end})["transient"]["energy"]["shield"]
        .get<double>();
  };
  expect_near(loss("1000"), loss("1"), 0.02);
}

TEST(VectorPotential, AnImpressedDensityInTimeActsAsACoilDoes)
{
  const Overrides common =
      in_time() + shield() + Overrides{"Time/Adaptive=false", "Time/Step=1e-3", "Time/End=5e-3"};
  const Outcome by_coil = run_case(common + bar("stranded") + Overrides{"Coils/bar/Current=5e3*t"});
  const Outcome impressed = run_case(common + Overrides{"Materials/bar/Region=x<0.05",
                                                        "Materials/bar/Current density=0;0;1e6*t",
                                                        "Boundary/Flux parallel=xmax,zmin,zmax"});
  expect_near(impressed.last("power_shield"), by_coil.last("power_shield"), 1e-5);
}

TEST(VectorPotential, KeysOfTheOtherFormulationAreRefusedByName)
{
  const Overrides valid = in_time() + bar("solid") + Overrides{"Coils/bar/Current=t", "Time/End=1"};
  const std::vector<Fault> faults{
      {{"Formulation=h"}, "Coils/bar needs Formulation = a"},
      {{"Formulation=a", "Materials/bar/Critical current density=1e8"},
       "density needs Formulation = h"},
      {{"Formulation=a", "Source=0;0;1"}, "Source needs Formulation = h"},
      {{"Materials/bar/Remanence=0;0;t"}, "permanent"},
      {{"Materials/bar/Waveform=pulse.csv"}, "zero or not set"},
      {{"Coils/bar/Waveform=missing.csv"}, "cannot read"}};
  expect_refusals(valid, faults);
}

} // namespace
} // namespace curlew::testing::layers
