#include "layers.h"

// Forces beside walls and superconductors.
namespace curlew::testing::forces {
namespace {

using layers::expect_near;

TEST(Forces, AMagnetOnAWallFeelsItsImage)
{
  const Overrides magnet{"Problem=magnetostatic",
                         "Partition/Subdomains=4",
                         "Order=2",
                         "Materials/default/Relative permeability=1",
                         "Materials/magnet/Region=min(x,y,z)>0.5 && z<1",
                         "Materials/magnet/Remanence=0;0;1",
                         "Output/Forces=magnet"};
  for (const bool attracts : {true, false}) {
    const auto force_on = [&](const std::string &cells) -> double {
      const char *wall = attracts ? "Boundary/Flux normal=zmax" : "Boundary/Flux parallel=zmax";
      return run_case(magnet +
                      Overrides{"Mesh/Cells=" + cells, wall})["magnetic"]["forces"]["magnet"][2];
    };
    const Outcome whole =
        run_case(magnet + Overrides{"Mesh/Size=1,1,2", "Mesh/Cells=4,4,8",
                                    "Materials/image/Region=min(x,y)>0.5 && z>1 && z<1.5",
                                    attracts ? "Materials/image/Remanence=0;0;1"
                                             : "Materials/image/Remanence=0;0;-1"});
    // The stress on the wall converges like the cells' width.
    const double force = 2 * force_on("8,8,8") - force_on("4,4,4");
    EXPECT_EQ(force > 0, attracts);
    expect_near(force, whole["magnetic"]["forces"]["magnet"][2].get<double>(), 0.03);
  }
}

TEST(Forces, ANormalStateThatCarriesNothingChangesNothing)
{
  const Overrides iron_over_plate{"Problem=transient",
                                  "Time/End=1",
                                  "Time/Step=1",
                                  "Time/Adaptive=false",
                                  "Mesh/Cells=6,6,12",
                                  "Partition/Subdomains=4",
                                  "Boundary/Applied flux density=0;0;0.01*t",
                                  "Materials/default/Relative permeability=1",
                                  "Materials/iron/Region=max(x,y)<0.5 && abs(z-0.67)<0.17",
                                  "Materials/iron/Relative permeability=100",
                                  "Materials/plate/Region=max(x,y)<0.67 && abs(z-0.29)<0.125",
                                  "Materials/plate/Critical current density=1e6",
                                  "Output/Forces=iron"};
  expect_near(
      run_case(iron_over_plate).last("force_z_iron"),
      run_case(iron_over_plate + Overrides{"Materials/plate/Resistivity=1"}).last("force_z_iron"),
      1e-3);
}

} // namespace
} // namespace curlew::testing::forces
