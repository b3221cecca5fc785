#include "layers.h"

#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace curlew::testing::layers {
namespace {

using ::testing::HasSubstr;

/// A frame and a solid ring around the z axis, a lopsided conductor, and iron.
Overrides transformer()
{
  const auto ring = [](double height) {
    return fmt::format("Region=abs(max(abs(x-0.5),abs(y-0.5))-0.19)<0.06 && abs(z-{})<0.06",
                       height);
  };
  return {"Problem=harmonic",
          "Frequencies=30",
          "Mesh/Cells=8,8,8",
          "Partition/Subdomains=7",
          "Materials/default/Relative permeability=1",
          "Materials/frame/" + ring(0.31),
          "Materials/frame/Conductivity=1e6",
          "Materials/ring/" + ring(0.56),
          "Materials/ring/Resistivity=1e-5",
          "Materials/plate/Region=abs(z-0.81)<0.06 && abs(x-0.4)<0.3 && abs(y-0.5)<0.3",
          "Materials/plate/Conductivity=1e4*(1+x)",
          "Materials/plate/Relative permeability=5",
          "Coils/frame/Turns=10",
          "Coils/frame/Current=2",
          "Coils/frame/Phase=40",
          "Coils/ring/Type=solid",
          "Coils/ring/Voltage=1e-3",
          "Coils/ring/Resistance=2e-4",
          "Output/Coil matrix=true"};
}

TEST(Harmonic, ASlabInAnAppliedFieldHasItsLossAndPhaseFromDirectCurrentUp)
{
  const Outcome run =
      run_case(cube("harmonic") + slab("0.01") +
               Overrides{"Frequencies=100, 1e-4, 1e-9", "Output/Probes=middle: 0.05, 0.04, 0.03"});
  expect_near(run["harmonic"][0]["power"]["default"].get<double>(), slab_loss(0.01, 100), 1e-3);
  expect_near({run.probe("middle", "B_z_re"), run.probe("middle", "B_z_im")},
              0.01 / std::cosh(wave_number(100) * width / 2.0), 0.03);
  for (const int row : {1, 2})
    expect_near(run["harmonic"][row]["power"]["default"].get<double>(),
                unscreened_slab_loss(0.01, run["harmonic"][row]["frequency"].get<double>()), 1e-5);
  EXPECT_THAT(run.log, ::testing::Not(HasSubstr("warning")));
}

TEST(Harmonic, ASolidBarHasItsImpedanceAndPressureByEitherDriveAndAtEveryOrder)
{
  for (const int order : {1, 2, 3, 4}) {
    const Outcome run = run_case(
        cube("harmonic") + bar("solid") +
        Overrides{"Frequencies=1e-4 to 100 samples 3", fmt::format("Order={}", order),
                  "Mesh/Cells=16,1,2",
                  order % 2 == 0 ? "Coils/bar/Voltage=1e-3" : "Coils/bar/Current=3",
                  "Coils/bar/Phase=-70", "Coils/bar/Resistance=1e-6", "Output/Forces=bar"});
    for (const results::Json &entry : run["harmonic"]) {
      const Complex I = phasor(entry["currents"][0]), V = phasor(entry["voltages"][0]);
      const Complex exact = impedance_of_solid_bar(entry["frequency"]);
      const double tolerance = order == 1 ? 0.03 : 2e-4;
      expect_near((V / I).real() - 1e-6, exact.real(), tolerance);
      expect_near((V / I).imag(), exact.imag(), tolerance);
      expect_near(entry["forces"]["bar"][0].get<double>(), -mu0 * std::norm(I) / 4, tolerance);
      EXPECT_NEAR(std::arg(order % 2 == 0 ? V : I), -70 * std::numbers::pi / 180, 1e-12);
    }
  }
}

TEST(Harmonic, PowerBalancesAndTheImpedancesGiveTheVoltages)
{
  const Outcome run = run_case(transformer());
  const results::Json &entry = run["harmonic"][0];
  const auto Z = [&](int i, int j) { return phasor(entry["impedance"][i][j]); };
  const std::array I{phasor(entry["currents"][0]), phasor(entry["currents"][1])};
  Complex supplied = 0;
  for (const int c : {0, 1}) {
    expect_near(Z(c, 0) * I[0] + Z(c, 1) * I[1], phasor(entry["voltages"][c]), 1e-9);
    supplied += phasor(entry["voltages"][c]) * std::conj(I[c]) / 2.0;
  }
  double lost = 2e-4 * std::norm(I[1]) / 2;
  for (const double power : entry["power"])
    lost += power;
  expect_near(supplied.real(), lost, 1e-6);
  expect_near(supplied.imag(), 2 * 60 * std::numbers::pi * entry["energy"].get<double>(), 1e-5);
  EXPECT_LE(entry["iterations"], 25);

  // Reciprocity, from two runs that each leave a coil open.
  const Overrides open = transformer() + Overrides{"Output/Coil matrix=false",
                                                   "Coils/ring/Voltage=", "Coils/frame/Phase=0"};
  expect_near(phasor(run_case(open)["harmonic"][0]["voltages"][1]), 2.0 * Z(0, 1), 1e-5);
  expect_near(
      phasor(run_case(open + Overrides{"Coils/frame/Current=",
                                       "Coils/ring/Current=1"})["harmonic"][0]["voltages"][0]),
      Z(1, 0), 1e-5);
  expect_near(Z(0, 1), Z(1, 0), 1e-12);
}

TEST(Harmonic, EverySolverGivesTheSameImpedanceAtTheEndOfASweep)
{
  const auto impedance = [](const Overrides &more) {
    return phasor(run_case(transformer() + more)["harmonic"].back()["impedance"][0][1]);
  };
  const Complex expected = impedance({"Solver/Method=direct"});
  const std::string coarse_ranks =
      fmt::format("Solver/Coarse ranks={}", parallel::size(MPI_COMM_WORLD) - 1);
  for (const Overrides &solver :
       {Overrides{"Solver/Levels=3", coarse_ranks, "Partition/Subdomains=16"},
        Overrides{"Solver/Scaling=omega"}, Overrides{"Solver/Factorization=klu2"}})
    expect_near(impedance(solver + Overrides{"Frequencies=1e3, 1e-3, 30"}), expected, 1e-7);
}

TEST(Harmonic, OppositePhasesCancelInsideAFluxNormalBoundary)
{
  const Overrides pair = cube("harmonic") + bar("stranded") + shield() +
                         Overrides{"Frequencies=50",
                                   "Boundary/Flux normal=xmin,xmax,ymin,ymax",
                                   "Coils/bar/Current=1",
                                   "Coils/bar/Phase=30",
                                   "Coils/shield/Terminals=zmin,zmax",
                                   "Coils/shield/Current=1"};
  const Outcome run = run_case(pair + Overrides{"Coils/shield/Phase=210"});
  expect_near(run["harmonic"][0]["energy"].get<double>(), mu0 / 4 * (0.075 / 3 + 0.0125), 1e-6);
  EXPECT_THAT([&] { check_case(pair + Overrides{"Coils/shield/Phase=150"}); },
              ::testing::ThrowsMessage<InputError>(HasSubstr("no way back")));
}

TEST(Harmonic, ASolidPairHasItsLoopImpedanceWithOrWithoutAnIdleConductor)
{
  const Overrides pair = cube("harmonic") + solid_pair("1") + Overrides{"Frequencies=1e-4, 100"};
  for (const Overrides &more : {Overrides{}, Overrides{"Materials/idle/Region=x>0.09",
                                                       "Materials/idle/Conductivity=1e7"}}) {
    const Outcome run = run_case(pair + more);
    for (const results::Json &entry : run["harmonic"]) {
      const Complex k = wave_number(entry["frequency"]);
      const Complex exact =
          k / sigma * (1.0 / std::tanh(k * 0.05) + 1.0 / std::tanh(k * 0.01875) + k * 0.0125);
      const Complex loop = phasor(entry["voltages"][0]) - phasor(entry["voltages"][1]);
      expect_near(loop.real(), exact.real(), 2e-4);
      expect_near(loop.imag(), exact.imag(), 2e-4);
      expect_near(entry["power"]["bar"].get<double>() + entry["power"]["back"].get<double>(),
                  exact.real() / 2, 2e-4);
    }
  }
}

TEST(Harmonic, APoorConductorBesideGoodOnesLosesInProportion)
{
  // The second touches the plate.
  for (const char *region : {"abs(z-0.06)<0.06 && abs(x-0.4)<0.3 && abs(y-0.5)<0.2",
                             "abs(z-0.69)<0.06 && abs(x-0.2)<0.06 && abs(y-0.5)<0.2"}) {
    const auto loss_by_sigma = [&](double conductivity) {
      return run_case(transformer() +
                      Overrides{"Coils/ring/Type=stranded", "Boundary/Unnamed=flux normal",
                                fmt::format("Materials/poor/Region={}", region),
                                fmt::format("Materials/poor/Conductivity={}",
                                            conductivity)})["harmonic"][0]["power"]["poor"]
                 .get<double>() /
             conductivity;
    };
    expect_near(loss_by_sigma(1e-12), loss_by_sigma(1), 2e-3);
  }
}

TEST(Harmonic, WarnsOfWallsThatShortAConductorInAnAppliedField)
{
  const Overrides passive = cube("harmonic") + shield() +
                            Overrides{"Frequencies=1", "Boundary/Applied flux density=0;1;0"};
  EXPECT_THAT(run_case(passive + Overrides{"Boundary/Flux normal=ymin,ymax",
                                           "Boundary/Unnamed=flux parallel"})
                  .log,
              HasSubstr("They short it"));
  EXPECT_THAT(run_case(passive + Overrides{"Boundary/Flux normal=ymin,ymax"}).log,
              ::testing::Not(HasSubstr("warning")));
}

TEST(Harmonic, WarnsOfCellsThatAreThickerThanTheSkin)
{
  const Overrides driven = cube("harmonic") + bar("solid") + Overrides{"Coils/bar/Current=1"};
  EXPECT_THAT(run_case(driven + Overrides{"Frequencies=2500"}).log,
              ::testing::Not(HasSubstr("skin depth")));
  EXPECT_THAT(run_case(driven + Overrides{"Frequencies=2700, 50"}).log,
              HasSubstr("not reliable above 2.6e+03 Hz"));
}

TEST(Harmonic, RefusesByName)
{
  const Overrides valid =
      cube("harmonic") + bar("solid") + Overrides{"Frequencies=50", "Coils/bar/Current=1"};
  const std::vector<Fault> faults{
      {{"Frequencies="}, "Frequencies is missing"},
      {{"Frequencies=0, 5"}, "a frequency is a number"},
      {{"Frequencies=50 Hz"}, "neither a number nor a range"},
      {{"Frequencies=1 to 2 samples 1e9"}, "limit of 10000"},
      {{"Materials/bar/BH curve=steel.csv"}, "Materials/bar/BH curve"},
      {{"Materials/bar/Critical current density=1e8"}, "superconductor"},
      {{"Materials/bar/Remanence=0;0;1"}, "Materials/bar/Remanence"},
      {{"Coils/bar/Current=sin(t)"}, "uses the time t"},
      {{"Coils/bar/Voltage=1"}, "both drive the coil"},
      {{"Materials/bar/Conductivity=0"}, "does not conduct"},
      {{"Materials/default/Conductivity=1"}, "its current would leave there"},
      {{"Boundary/Flux normal=xmin,xmax,ymin,ymax"}, "no way back"},
      {{"Boundary/Flux normal=xmin,xmax,ymin,ymax", "Coils/bar/Current=", "Coils/bar/Voltage=1"},
       "cannot carry a current alone"},
      {{"Boundary/Applied flux density=0;0;1"}, "Flux normal"}};
  expect_refusals(valid, faults);
}

} // namespace
} // namespace curlew::testing::layers
