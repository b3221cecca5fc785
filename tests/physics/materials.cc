#include "../input/refusal.h"
#include "layers.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

// Anisotropic, laminated and lossy materials.
namespace curlew::testing::material_laws {
namespace {

using layers::Complex, layers::expect_near, layers::phasor, materials::mu0;

constexpr double pi = std::numbers::pi;

/// A sheet of one turn along z beside a core of 0.75 m^3. In the core, H is along y and equals the
/// current.
Overrides core_beside_sheet(const Overrides &keys)
{
  Overrides all{"Order=2",
                "Mesh/Cells=4,2,2",
                "Partition/Subdomains=2,1,2",
                "Materials/sheet/Region=x<0.25",
                "Materials/default/Relative permeability=1",
                "Coils/sheet/Terminals=zmin,zmax",
                "Boundary/Flux normal=xmin,ymin,ymax"};
  for (const std::string &key : keys)
    all.push_back("Materials/default/" + key);
  return all;
}

/// The sheet's flux linkage for 1 A, if the core has this relative permeability along y.
Complex linkage(Complex permeability)
{
  return mu0 * (0.75 * permeability + 0.25 / 3);
}

const std::array<std::string, 2> formulations{"Formulation=a", "Formulation=h-phi"};

/// At rest, and from the voltage of a ramp.
void expect_linkage(const Overrides &keys, double current, double expected)
{
  const Overrides core = core_beside_sheet(keys);
  const Outcome steady = run_case(
      core + Overrides{"Problem=magnetostatic", fmt::format("Coils/sheet/Current={}", current)});
  expect_near(steady["magnetic"]["flux_linkages"][0].get<double>(), expected, 1e-4);
  for (const std::string &formulation : formulations)
    expect_near(run_case(core + Overrides{"Problem=transient", formulation, "Time/End=1",
                                          "Time/Step=1", "Time/Adaptive=false",
                                          fmt::format("Coils/sheet/Current={}*t", current)})
                    .last("voltage_sheet"),
                expected, 1e-4);
}

TEST(Materials, APermeabilityActsAlongItsOwnAxis)
{
  expect_linkage({"Relative permeability=7; 300; 2"}, 1, linkage(300).real());
}

TEST(Materials, LaminationsAddUpInParallelAndInSeries)
{
  const Overrides steel{"Relative permeability=500", "Stacking factor=0.9"};
  const double along = 0.9 * 500 + 0.1, across = 1 / (0.9 / 500 + 0.1);
  expect_linkage(steel + Overrides{"Normal=1; 0; 1"}, 1, linkage(along).real());
  expect_linkage(steel + Overrides{"Normal=0; -2; 0"}, 1, linkage(across).real());
}

TEST(Materials, LaminationsSaturateAtTheFluxOfTheirMetal)
{
  // The table has 1.8 T at 9270 A/m.
  const ScratchFolder folder;
  if (parallel::rank(MPI_COMM_WORLD) == 0)
    std::ofstream(folder.path / "steel.csv") << "B,H\n1,300\n1.5,1500\n1.8,9270\n2,1e5\n";
  const Overrides steel{"BH curve=" + (folder.path / "steel.csv").string(), "Stacking factor=0.9"};
  expect_linkage(steel + Overrides{"Normal=0; 0; 1"}, 9270,
                 0.75 * 0.9 * 1.8 + 9270 * linkage(0.1).real());
  const double across = 0.9 * 9270 + 0.1 * 1.8 / mu0;
  expect_linkage(steel + Overrides{"Normal=0; 1; 0"}, across,
                 0.75 * 1.8 + across * linkage(0).real());
}

TEST(Materials, CurrentsMeetTheConductivityOfTheirOwnAxis)
{
  // They run along z, and the skin is as thick as the core.
  const Overrides sine{"Problem=harmonic", "Frequencies=1", "Coils/sheet/Current=1",
                       "Mesh/Cells=8,2,2"};
  const Overrides ramp{"Problem=transient", "Coils/sheet/Current=t", "Time/End=0.5",
                       "Time/Step=0.25",    "Time/Adaptive=false",   "Mesh/Cells=8,2,2"};
  const Overrides plain = core_beside_sheet({"Conductivity=4e5"});
  const double in_frequency = run_case(plain + sine)["harmonic"][0]["power"]["default"];
  for (const Overrides &keys :
       {Overrides{"Conductivity=1e7; 3e3; 4e5"}, Overrides{"Conductivity=0; 1e7; 4e5"},
        Overrides{"Resistivity=1; 1e-7; 2.5e-6"},
        Overrides{"Conductivity=8e5", "Stacking factor=0.5", "Normal=0; 1; 0"}}) {
    SCOPED_TRACE(keys.front());
    const Overrides core = core_beside_sheet(keys);
    expect_near(run_case(core + sine)["harmonic"][0]["power"]["default"].get<double>(),
                in_frequency, 1e-4);
    for (const std::string &formulation : formulations)
      expect_near(run_case(core + ramp + Overrides{formulation}).last("power_default"),
                  run_case(plain + ramp + Overrides{formulation}).last("power_default"), 1e-3);
  }
}

/// Sheets of two skin depths at 50 Hz, across which no current flows.
const Overrides thick_sheets{"Relative permeability=2000", "Stacking factor=0.95", "Normal=0; 0; 1",
                             "Conductivity=2.5e6", "Lamination thickness=2e-3"};

Complex permeability_of_thick_sheets()
{
  const Complex half = 1e-3 * std::sqrt(Complex(0, 100 * pi * 2000 * mu0 * 2.5e6));
  return 0.95 * 2000 * std::tanh(half) / half + 0.05;
}

TEST(Materials, LaminationsLoseWhatASingleSheetDoes)
{
  const Complex impedance = Complex(0, 100 * pi) * linkage(permeability_of_thick_sheets());
  // Distorted cells do not lie along the sheets.
  for (const char *cells : {"Mesh/Distortion=0", "Mesh/Distortion=0.001"}) {
    const Overrides core = core_beside_sheet(thick_sheets) + Overrides{cells};
    const Outcome sweep = run_case(
        core + Overrides{"Problem=harmonic", "Frequencies=1, 50", "Coils/sheet/Current=1"});
    expect_near(phasor(sweep["harmonic"][1]["voltages"][0]), impedance, 1e-3);
    expect_near(sweep["harmonic"][1]["power"]["default"].get<double>(), impedance.real() / 2, 1e-3);
    for (const std::string &formulation : formulations) {
      const Outcome run =
          run_case(core + Overrides{"Problem=transient", formulation, "Order=1", "Time/End=0.04",
                                    "Time/Period=0.02", "Coils/sheet/Current=sin(100*pi*t)"});
      expect_near(run["transient"]["loss_per_cycle"]["joule"]["default"].get<double>(),
                  impedance.real() / 100, 0.01);
    }
  }
}

TEST(Materials, ALossTangentLosesInACoilAndInAnAppliedField)
{
  const Overrides ferrite = core_beside_sheet({"Relative permeability=300", "Loss tangent=0.1"}) +
                            Overrides{"Problem=harmonic", "Frequencies=1e3"};
  const Complex impedance = Complex(0, 2e3 * pi) * linkage({300, -30});
  const Outcome driven = run_case(ferrite + Overrides{"Coils/sheet/Voltage=1"});
  expect_near(phasor(driven["harmonic"][0]["currents"][0]), 1.0 / impedance, 1e-5);
  const Outcome applied = run_case(ferrite + Overrides{"Boundary/Applied flux density=0; mu0; 0"});
  expect_near(applied["harmonic"][0]["power"]["default"].get<double>(), impedance.real() / 2, 1e-5);
}

TEST(Materials, TheCoreLossIsThatOfTheMetal)
{
  const Overrides core = core_beside_sheet({"Relative permeability=400", "Stacking factor=0.8",
                                            "Normal=1; 0; 0", "Steinmetz=2, 1.5, 2.4"});
  const double watts = 0.8 * 0.75 * 2 * std::pow(50, 1.5) * std::pow(400 * mu0 * 100, 2.4);
  expect_near(
      run_case(core + Overrides{"Problem=harmonic", "Frequencies=50", "Coils/sheet/Current=100",
                                "Coils/sheet/Phase=30"})["harmonic"][0]["core_loss"]["default"]
          .get<double>(),
      watts, 1e-5);
  for (const std::string &formulation : formulations) {
    const Outcome run =
        run_case(core + Overrides{"Problem=transient", formulation, "Order=1", "Time/End=0.027",
                                  "Time/Period=0.02", "Time/Initial field=applied",
                                  "Coils/sheet/Current=70+100*sin(100*pi*t)"});
    expect_near(run["transient"]["loss_per_cycle"]["core"]["default"].get<double>(), watts / 50,
                0.005);
  }
}

TEST(Materials, KeysWithoutAMeaningAreRefused)
{
  const auto expect_refused = [](const Overrides &keys, const std::string &word) {
    input::expect_refusal(
        [&] {
          check_case(core_beside_sheet(keys) +
                     Overrides{"Problem=transient", "Time/End=1", "Mesh/Distortion=0.1"});
        },
        {word});
  };
  expect_refused({"Stacking factor=0.9"}, "Normal");
  expect_refused({"Normal=0; 0; 0"}, "direction");
  expect_refused({"Normal=0; 0; 1", "Lamination thickness=1e-3"}, "Conductivity");
  expect_refused({"Normal=0; 0; 1", "Conductivity=1"}, "layers of hexahedra");
  expect_refused({"Normal=0; 0; 1", "Remanence=1; 0; 0"}, "magnet");
  expect_refused({"Loss tangent=0.1"}, "harmonic");
  expect_refused({"Relative permeability=1; 0; 1"}, "positive");
  expect_refused({"Relative permeability=1; 2"}, "three");
  expect_refused({"Steinmetz=1.5, 2.4, 300"}, "order");
}

} // namespace
} // namespace curlew::testing::material_laws
