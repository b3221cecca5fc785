#include "../input/refusal.h"
#include "runs.h"

#include <curlew/materials/constants.h>

#include <fmt/format.h>
#include <gmock/gmock.h>

namespace curlew::physics::magnetostatic {
namespace {

using materials::mu0;
using testing::Outcome, testing::Overrides, testing::run_case, testing::operator+;

constexpr const char *steel = CURLEW_SOURCE_DIR "/data/team20_steel.csv";

void expect_close(double value, double expected, double tolerance)
{
  EXPECT_NEAR(value, expected, tolerance * std::abs(expected));
}

Overrides cube_of_air(double width, int cells)
{
  return {"Problem=magnetostatic", fmt::format("Mesh/Scale={}", width),
          fmt::format("Mesh/Cells={0},{0},{0}", cells), "Partition/Subdomains=4",
          "Materials/default/Relative permeability=1"};
}

/// Layers along x, each a quarter of the width: a sheet of 20 turns along z, air, a core and air.
/// H_y rises through the sheet to 20 I / width, whatever the core is made of.
Overrides sheet_and_core(double width, double current)
{
  return cube_of_air(width, 4) +
         Overrides{"Order=2",
                   fmt::format("Materials/sheet/Region=x<{}", width / 4),
                   fmt::format("Materials/core/Region=abs(x/{}-0.625)<0.1", width),
                   "Coils/sheet/Turns=20",
                   fmt::format("Coils/sheet/Current={}", current),
                   "Coils/sheet/Terminals=zmin,zmax",
                   "Boundary/Flux normal=xmin,ymin,ymax",
                   fmt::format("Output/Probes=core: {0},{0},{0}", 0.6 * width)};
}

/// A square frame about the z axis, in the middle of a cube of 1 m.
Overrides frame_in_air()
{
  return cube_of_air(1, 8) +
         Overrides{"Materials/frame/Region=abs(max(abs(x-0.5),abs(y-0.5))-0.19)<0.06 && "
                   "abs(z-0.5)<0.1",
                   "Coils/frame/Turns=10"};
}

TEST(Magnetostatics, ASheetHasItsEnergyInductanceAndPressureAtAnyScaleAndContrast)
{
  for (const auto &[width, mu] : {std::pair{1e-7, 1e3}, {0.1, 1e6}, {1e3, 1.0}}) {
    const Outcome run =
        run_case(sheet_and_core(width, 3) +
                 Overrides{fmt::format("Materials/core/Relative permeability={}", mu),
                           "Materials/sheet/Conductivity=5e7", "Output/Forces=sheet",
                           "Output/Coil matrix=true"});
    const results::Json &magnetic = run["magnetic"];
    const double inductance = 400 * mu0 * width * (1.0 / 3 + 2 + mu) / 4;
    expect_close(magnetic["inductance"][0][0], inductance, 1e-6);
    expect_close(magnetic["flux_linkages"][0], 3 * inductance, 1e-5);
    expect_close(magnetic["energy"], 4.5 * inductance, 1e-5);
    expect_close(magnetic["resistances"][0], 400 * 4 / (5e7 * width), 1e-8);
    expect_close(magnetic["forces"]["sheet"][0], -mu0 * 3600 / 2, 1e-4);
    expect_close(run.probe("core", "H_y"), 60 / width, 1e-5);
    expect_close(run.probe("core", "relative_permeability"), mu, 1e-12);
    EXPECT_LE(run.results.summary.iterations, 25);
    EXPECT_THAT(run.log, ::testing::Not(::testing::HasSubstr("warning")));
  }
}

TEST(Magnetostatics, IronFollowsItsTableAndThenTheSlopeOfVacuum)
{
  for (const auto &[H, B] : {std::pair{100.0, 0.05}, {2130, 1.5}, {235e3, 2.3 + mu0 * 1e5}}) {
    const Outcome run = run_case(sheet_and_core(0.02, H / 1000) +
                                 Overrides{fmt::format("Materials/core/BH curve={}", steel)});
    expect_close(run.probe("core", "B_y"), B, 1e-4);
    EXPECT_LE(run["magnetic"]["newton_iterations"], 12);
  }
}

TEST(Magnetostatics, TheInductanceOfSaturatedIronIsTheSlopeOfTheFluxLinkage)
{
  const auto solve = [](double current) {
    return run_case(sheet_and_core(0.02, current) +
                    Overrides{fmt::format("Materials/core/BH curve={}", steel),
                              "Output/Coil matrix=true", "Newton/Tolerance=1e-9"})["magnetic"];
  };
  const auto linkage = [&](double current) -> double { return solve(current)["flux_linkages"][0]; };
  const double slope = (linkage(5.01) - linkage(4.99)) / 0.02;
  expect_close(solve(5)["inductance"][0][0], slope, 1e-4);
  EXPECT_LT(slope, 0.2 * linkage(5) / 5);
}

TEST(Magnetostatics, ASpeckOfIronConvergesBesideALargeMagnet)
{
  const Overrides speck =
      cube_of_air(1, 10) + Overrides{"Mesh/Grading=1e4,1e4,1e4",
                                     "Materials/magnet/Region=z>0.3",
                                     "Materials/magnet/Remanence=0;0;2*(x<0.6)",
                                     "Materials/iron/Region=max(x,y,z/4)<3e-4",
                                     fmt::format("Materials/iron/BH curve={}", steel),
                                     "Boundary/Flux normal=zmin",
                                     "Output/Probes=p: 1e-5,1e-5,1e-5"};
  expect_close(run_case(speck).probe("p", "H_z"),
               run_case(speck + Overrides{"Newton/Tolerance=1e-8"}).probe("p", "H_z"), 1e-3);
}

TEST(Magnetostatics, AKinkIsReportedOnlyIfTheFieldReachesIt)
{
  const testing::ScratchFolder folder;
  if (parallel::rank(MPI_COMM_WORLD) == 0)
    std::ofstream(folder.path / "short.csv") << "B,H\n0.5,200\n1,500\n";
  const Overrides table{"Materials/core/BH curve=" + (folder.path / "short.csv").string()};
  EXPECT_THAT(run_case(sheet_and_core(0.02, 0.4) + table).log,
              ::testing::Not(::testing::HasSubstr("kink")));
  const Outcome beyond = run_case(sheet_and_core(0.02, 100.5) + table);
  EXPECT_THAT(beyond.log, ::testing::HasSubstr("kink"));
  expect_close(beyond.probe("core", "B_y"), 1 + mu0 * 1e5, 1e-4);
}

/// The walls keep the applied flux, so the magnet changes H and not B. The stress in each gap is
/// then the same, and the forces on the two sides of a layer cancel, also where one is a wall.
TEST(Magnetostatics, LayersInAUniformFluxFeelNoForceAtAnyOrder)
{
  for (const std::string variant :
       {"Order=1", "Order=2", "Order=3", "Order=4", "Solver/Method=direct", "Solver/Levels=3"}) {
    SCOPED_TRACE(variant);
    const Outcome run = run_case(
        cube_of_air(1, 3) +
        Overrides{variant, "Materials/magnet/Region=z<0.3", "Materials/magnet/Remanence=0;0;1.2",
                  "Materials/iron/Region=z>0.7", "Materials/iron/Relative permeability=50",
                  "Boundary/Flux normal=zmin,zmax", "Boundary/Applied flux density=0;0;0.5",
                  "Output/Forces=iron,magnet", "Output/Probes=magnet: 0.1,0.2,0.1"});
    const double pull = 0.25 / (2 * mu0);
    expect_close(run.probe("magnet", "H_z"), -0.7 / mu0, 1e-6);
    EXPECT_NEAR(run["magnetic"]["forces"]["iron"][2], 0, 1e-4 * pull);
    EXPECT_NEAR(run["magnetic"]["forces"]["magnet"][2], 0, 1e-4 * pull);
    EXPECT_NEAR(run["magnetic"]["torques"]["iron"][1], 0, 1e-4 * pull);
  }
}

TEST(Magnetostatics, NetFluxPassesOnlyBetweenFluxNormalFacesThatAreJoined)
{
  const Overrides magnet =
      cube_of_air(1, 3) + Overrides{"Materials/default/Remanence=0;0;1", "Output/Probes=p: 0,0,0"};
  const Outcome parted = run_case(magnet + Overrides{"Boundary/Flux normal=zmin,zmax"});
  EXPECT_EQ(parted.probe("p", "B_z"), 0);
  EXPECT_THAT(parted.log, ::testing::HasSubstr("separate patches"));
  const Outcome joined = run_case(magnet + Overrides{"Boundary/Flux normal=zmin,zmax,xmax"});
  expect_close(joined.probe("p", "B_z"), 1, 1e-5);
  EXPECT_THAT(joined.log, ::testing::Not(::testing::HasSubstr("warning")));
}

TEST(Magnetostatics, AFieldTurnsAMagnetLikeADipole)
{
  const Outcome run = run_case(
      cube_of_air(1, 8) +
      Overrides{"Materials/magnet/Region=max(abs(x-0.5),abs(y-0.5),abs(z-0.5))<0.1",
                "Materials/magnet/Remanence=1;0;0", "Boundary/Applied flux density=0;0.2;0",
                "Order=2", "Output/Forces=magnet"});
  expect_close(run["magnetic"]["torques"]["magnet"][2], 0.2 / (64 * mu0), 0.01);
}

/// The flux of a uniform field through a coil and the torque on the coil both give its area.
TEST(Magnetostatics, AnAppliedFieldLinksAndTurnsALoopByOneArea)
{
  const Outcome linked = run_case(
      frame_in_air() + Overrides{"Coils/frame/Current=0", "Boundary/Applied flux density=0;0;0.5"});
  const double area = linked["magnetic"]["flux_linkages"][0].get<double>() / (10 * 0.5);
  EXPECT_GT(area, 0.25 * 0.25);
  EXPECT_LT(area, 0.5 * 0.5);
  const Outcome turned =
      run_case(frame_in_air() + Overrides{"Coils/frame/Current=2", "Output/Forces=frame",
                                          "Boundary/Applied flux density=0.5;0;0"});
  expect_close(turned["magnetic"]["torques"]["frame"][1], 20 * area * 0.5, 1e-6);
}

TEST(Magnetostatics, TheInductanceMatrixGivesTheLinkagesAndTheEnergy)
{
  for (const std::string walls : {"flux parallel", "flux normal"}) {
    const results::Json magnetic =
        run_case(frame_in_air() +
                 Overrides{("Materials/top/Region=abs(max(abs(x-0.5),abs(y-0.5))-0.31)<0.06 && "
                            "abs(z-0.81)<0.06"),
                           "Materials/core/Region=max(abs(x-0.5),abs(y-0.5))<0.1 && abs(z-0.5)<0.4",
                           "Materials/core/Relative permeability=1e4", "Coils/frame/Current=2",
                           "Coils/top/Type=solid", "Coils/top/Current=-7",
                           "Boundary/Unnamed=" + walls, "Output/Coil matrix=true"})["magnetic"];
    const std::vector<std::vector<double>> L = magnetic["inductance"];
    const std::vector<double> linkages = magnetic["flux_linkages"];
    EXPECT_GT(L[0][1], 0);
    EXPECT_LT(L[0][1] * L[1][0], L[0][0] * L[1][1]);
    for (int c = 0; c < 2; ++c)
      expect_close(linkages[c], 2 * L[c][0] - 7 * L[c][1], 1e-4);
    expect_close(magnetic["energy"], (2 * linkages[0] - 7 * linkages[1]) / 2, 1e-5);
  }
}

TEST(Magnetostatics, TheDryRunRefusesWhatCannotBeSolved)
{
  const auto expect_refused = [](const Overrides &overrides, const std::string &words) {
    input::expect_refusal([&] { testing::check_case(overrides); }, {words});
  };
  const Overrides air = cube_of_air(1, 4);
  const Overrides bar = air + Overrides{"Materials/bar/Region=max(abs(x-0.5),abs(y-0.5))<0.2"};
  expect_refused(bar + Overrides{"Materials/bar/Current density=1;0;0"}, "divergence");
  expect_refused(bar + Overrides{"Coils/bar/Current=1"}, "Terminals");
  expect_refused(bar + Overrides{"Coils/bar/Current=1", "Coils/bar/Terminals=zmin,zmax",
                                 "Boundary/Flux normal=xmin,xmax,ymin,ymax"},
                 "no way back");
  expect_refused(air + Overrides{"Boundary/Applied flux density=0;0;z"}, "divergence");
  expect_refused(air + Overrides{"Boundary/Applied flux density=0;0;x"}, "curl");
  expect_refused(air + Overrides{"Boundary/Applied flux density=0;0;t"}, "time");
  expect_refused(air + Overrides{"Boundary/Flux normal=xmin", "Boundary/Flux parallel=xmin"},
                 "same faces");
  expect_refused(air + Overrides{"Output/Forces=rotor"}, "rotor");
  expect_refused(air + Overrides{"Output/Coil matrix=true"}, "there is none");
  expect_refused(air + Overrides{"Materials/default/BH curve=absent.csv"}, "absent.csv");
  expect_refused(bar + Overrides{fmt::format("Materials/bar/BH curve={}", steel),
                                 "Materials/bar/Relative permeability=5"},
                 "Keep one");
}

} // namespace
} // namespace curlew::physics::magnetostatic
