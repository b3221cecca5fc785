#include "layers.h"
#include "tetrahedra.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

// These tests cover Formulation = h-phi at rest and in frequency.
namespace curlew::testing::layers {
namespace {

using results::Json;
using ::testing::HasSubstr;

Overrides steady_cube()
{
  return cube("magnetostatic") + Overrides{"Formulation=h-phi"};
}

Overrides phasor_cube()
{
  return cube("harmonic") + Overrides{"Formulation=h-phi"};
}

Json entry_of(const Outcome &run)
{
  return run.results.summary.entries.contains("magnetic") ? run["magnetic"]
                                                          : run["harmonic"].back();
}

/// Each key's numbers are compared as one vector, and must be missing in the same places.
void expect_both_agree(const Overrides &device, const std::vector<std::string> &keys,
                       double tolerance)
{
  const Json own = entry_of(run_case(device)),
             in_a = entry_of(run_case(device + Overrides{"Formulation=a"}));
  const auto number = [](const Json &value) {
    return value.is_null() ? std::nan("") : value.get<double>();
  };
  for (const std::string &key : keys) {
    double gap = 0, size = 0;
    const Json expected = in_a[key].flatten(), found = own[key].flatten();
    for (const auto &item : expected.items()) {
      const double a = number(item.value()), h = number(found.at(item.key()));
      EXPECT_EQ(std::isnan(a), std::isnan(h)) << key << item.key();
      gap = std::hypot(gap, std::isnan(a) ? 0 : a - h);
      size = std::hypot(size, std::isnan(a) ? 0 : a);
    }
    EXPECT_LT(gap, tolerance * size) << key << ": " << own[key] << " and " << in_a[key];
  }
}

/// Two windings that touch each other and the core between them and the axis.
Overrides wound_core(double permeability)
{
  const std::string ring = "Region=abs(max(x,y)-0.375)<0.125 && ";
  return {"Problem=magnetostatic",
          "Mesh/Cells=4,4,4",
          "Partition/Subdomains=2,1,2",
          "Boundary/Flux normal=zmin",
          "Boundary/Unnamed=flux parallel",
          "Materials/default/Relative permeability=1",
          "Materials/core/Region=max(x,y)<0.25 && z<0.5",
          fmt::format("Materials/core/Relative permeability={}", permeability),
          "Materials/low/" + ring + "z<0.25",
          "Materials/high/" + ring + "abs(z-0.375)<0.125",
          "Coils/low/Current=2",
          "Coils/high/Current=-1",
          "Output/Coil matrix=true"};
}

TEST(SteadyPotential, ABarHasItsInductanceAndPressure)
{
  for (const Overrides &drive :
       {bar("stranded") + Overrides{"Coils/bar/Current=3", "Solver/Method=direct"},
        bar("solid") + Overrides{"Coils/bar/Voltage=6e-6"}}) {
    const Overrides device = steady_cube() + drive + Overrides{"Output/Forces=bar"};
    for (const Outcome &run : {run_case(device), run_on_tetrahedra(device)}) {
      const double inductance = mu0 * width * (1.0 / 6 + 0.5);
      expect_near(run["magnetic"]["flux_linkages"][0].get<double>(), 3 * inductance, 1e-5);
      expect_near(run["magnetic"]["energy"].get<double>(), 4.5 * inductance, 1e-5);
      expect_near(run["magnetic"]["forces"]["bar"][0].get<double>(), -4.5 * mu0, 1e-4);
    }
  }
}

TEST(SteadyPotential, EnclosesTheInductancesWithTheVectorPotential)
{
  for (const double permeability : {1e3, 1e8}) {
    std::vector<Json> runs;
    for (const auto &[formulation, order] :
         {std::pair{"a", 1}, {"a", 2}, {"h-phi", 2}, {"h-phi", 1}})
      runs.push_back(run_case(
          wound_core(permeability) +
          Overrides{fmt::format("Formulation={}", formulation), fmt::format("Order={}", order),
                    formulation[0] == 'a' ? "Solver/Tolerance=1e-5"
                                          : "Solver/Tolerance=1e-6"})["magnetic"]);
    for (const int c : {0, 1}) {
      for (const int k : {0, 1, 2})
        EXPECT_LT(runs[k]["inductance"][c][c], runs[k + 1]["inductance"][c][c]);
      const Json &row = runs[2]["inductance"][c];
      expect_near(row[c].get<double>(), runs[1]["inductance"][c][c].get<double>(), 0.1);
      expect_near(runs[2]["flux_linkages"][c].get<double>(),
                  2 * row[0].get<double>() - row[1].get<double>(), 2e-4);
    }
  }
}

TEST(SteadyPotential, IronSaturatesAsUnderTheVectorPotential)
{
  const std::string curve = "BH curve=" CURLEW_SOURCE_DIR "/data/team20_steel.csv";
  expect_both_agree(steady_cube() + bar("stranded") +
                        Overrides{"Materials/core/Region=x>0.075", "Materials/core/" + curve,
                                  "Coils/bar/Current=800", "Output/Coil matrix=true",
                                  "Output/Forces=bar"},
                    {"energy", "flux_linkages", "inductance", "forces"}, 1e-3);
  expect_both_agree(steady_cube() + Overrides{"Materials/core/Region=abs(x-0.05)<0.025",
                                              "Materials/core/" + curve,
                                              "Boundary/Applied flux density=1.5;0;0.01",
                                              "Boundary/Unnamed=flux normal"},
                    {"energy"}, 0.02);
}

// Ampere's law gives H beside the bar, and so the table gives B.
TEST(SteadyPotential, FollowsTheCurveFromAWeakFieldToDeepSaturation)
{
  for (const auto &[amperes, tesla] : {std::pair{5.8, 0.025}, {6170.0, 2.15}, {13500.0, 2.3}}) {
    const Json results =
        run_case(steady_cube() + bar("stranded") +
                 Overrides{"Order=1", "Materials/core/Region=x>0.05",
                           "Materials/core/BH curve=" CURLEW_SOURCE_DIR "/data/team20_steel.csv",
                           fmt::format("Coils/bar/Current={}", amperes)})["magnetic"];
    const double in_bar = mu0 * width * amperes / 6;
    expect_near(results["flux_linkages"][0].get<double>(), tesla * width * width / 2 + in_bar,
                1e-3);
    EXPECT_LE(results["newton_iterations"], 4);
  }
}

TEST(SteadyPotential, MagnetsAndImpressedCurrentsActAsUnderTheVectorPotential)
{
  const Overrides slice = steady_cube() + Overrides{"Mesh/Cells=8,8,1",
                                                    "Order=3",
                                                    "Partition/Subdomains=2,2,1",
                                                    "Boundary/Unnamed=flux parallel",
                                                    "Materials/bar/Region=max(x,y)<0.025",
                                                    "Materials/bar/Conductivity=1e6"};
  expect_both_agree(slice + Overrides{"Materials/bar/Current density=0;0;1e6*(1+40*x)",
                                      "Boundary/Applied flux density=0.01*y;0.01*x;0",
                                      "Output/Forces=bar"},
                    {"energy", "forces"}, 2e-3);
  expect_both_agree(slice + Overrides{"Materials/magnet/Region=max(abs(x-0.06),abs(y-0.05))<0.02",
                                      "Materials/magnet/Remanence=1;0.5;0",
                                      "Materials/magnet/Relative permeability=1.05;1.2;1",
                                      "Coils/bar/Terminals=zmin,zmax", "Coils/bar/Current=100"},
                    {"energy", "flux_linkages"}, 0.01);
}

TEST(SteadyPotential, FluxPassesPeriodicSides)
{
  const Outcome run = run_case(steady_cube() + bar("stranded") +
                               Overrides{"Boundary/Flux normal=xmin",
                                         "Boundary/Periodic=ymin to ymax", "Coils/bar/Current=1"});
  expect_near(run["magnetic"]["flux_linkages"][0].get<double>(), mu0 * width * 2 / 3, 1e-5);
}

TEST(SteadyPotential, AdaptationLowersTheUpperBound)
{
  const Overrides core = wound_core(100) + Overrides{"Formulation=h-phi"};
  const auto inductance = [](const Overrides &keys) {
    return run_case(keys)["magnetic"]["inductance"][0][0].get<double>();
  };
  const double adapted = inductance(core + Overrides{"Adaptation/Cycles=2"});
  EXPECT_LT(adapted, 0.97 * inductance(core));
  EXPECT_GT(adapted, inductance(core + Overrides{"Formulation=a", "Order=2"}));
}

TEST(PhasorPotential, ASlabHasItsLossFromDirectCurrentUp)
{
  const Outcome run = run_case(phasor_cube() + slab("0.01") + Overrides{"Frequencies=100, 1e-3"});
  expect_near(run["harmonic"][0]["power"]["default"].get<double>(), slab_loss(0.01, 100), 1e-3);
  expect_near(run["harmonic"][1]["power"]["default"].get<double>(),
              unscreened_slab_loss(0.01, 1e-3), 1e-3);
}

TEST(PhasorPotential, ASolidBarHasItsImpedanceByEitherDrive)
{
  for (const bool has_voltage : {true, false}) {
    const char *drive = has_voltage ? "Coils/bar/Voltage=1e-3" : "Coils/bar/Current=3";
    const Overrides device = phasor_cube() + bar("solid") +
                             Overrides{"Frequencies=0.01, 100", drive, "Coils/bar/Phase=-70",
                                       "Coils/bar/Resistance=1e-6"};
    const Outcome run = has_voltage ? run_case(device) : run_on_tetrahedra(device);
    for (const Json &entry : run["harmonic"]) {
      const Complex exact = impedance_of_solid_bar(entry["frequency"]);
      const Complex Z = phasor(entry["voltages"][0]) / phasor(entry["currents"][0]) - 1e-6;
      expect_near(Z.real(), exact.real(), 2e-3);
      expect_near(Z.imag(), exact.imag(), 2e-3);
      EXPECT_LE(entry["iterations"], 30);
    }
  }
}

TEST(PhasorPotential, CoilsAndLossyMaterialsActAsUnderTheVectorPotential)
{
  const Overrides at_50 = phasor_cube() + Overrides{"Frequencies=50", "Mesh/Cells=16,1,1",
                                                    "Partition/Subdomains=4,1,1", "Order=3"};
  const std::vector<std::string> keys{"energy", "power", "currents", "voltages"};
  expect_both_agree(at_50 + solid_pair("1"), keys, 1e-3);
  expect_both_agree(at_50 + solid_pair("1") +
                        Overrides{"Coils/bar/Type=stranded", "Coils/back/Type=stranded"},
                    {"energy", "power"}, 1e-3);
  expect_both_agree(
      at_50 + bar("stranded") + shield() +
          Overrides{"Coils/bar/Turns=5", "Coils/bar/Voltage=1e-3", "Coils/shield/Type=solid",
                    "Coils/shield/Terminals=zmin,zmax", "Coils/shield/Current=2",
                    "Coils/shield/Phase=40", "Boundary/Applied flux density=0;1e-5;0",
                    "Output/Coil matrix=true", "Output/Forces=shield", "Solver/Method=direct"},
      {"energy", "power", "currents", "voltages", "impedance", "forces"}, 1e-3);
  for (const Overrides &core :
       {Overrides{"Materials/core/Loss tangent=0.2"},
        Overrides{"Materials/core/Normal=1;0;0", "Materials/core/Conductivity=2e5",
                  "Materials/core/Stacking factor=0.9",
                  "Materials/core/Lamination thickness=6e-3"}})
    expect_both_agree(at_50 + bar("stranded") + core +
                          Overrides{"Materials/core/Region=x>0.075", "Coils/bar/Current=1",
                                    "Materials/core/Relative permeability=300"},
                      keys, 1e-3);
}

TEST(PhasorPotential, RefusesWhatItCannotSolve)
{
  const Overrides device = phasor_cube() + Overrides{"Frequencies=1"};
  const std::vector<Fault> faults{
      {slab("1") + Overrides{"Materials/default/Conductivity=1e-6"}, "so poor a conductor"},
      {slab("0") + Overrides{"Materials/default/Current density=0;0;1"}, "on insulators only"},
      {solid_pair("1") + Overrides{"Output/Coil matrix=true"}, "cannot carry a current alone"},
      {solid_pair("1") + Overrides{"Coils/back/Current=1"}, "no way back"},
      {slab("1") + Overrides{"Formulation=h"}, "Formulation"}};
  expect_refusals(device, faults);
}

} // namespace
} // namespace curlew::testing::layers
