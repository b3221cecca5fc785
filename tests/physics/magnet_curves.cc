#include "runs.h"

#include <curlew/parallel/collectives.h>

#include <gtest/gtest.h>

#include <fstream>

namespace curlew::testing {
namespace {

// A magnet and a gap of a tenth of its length lie between two plates of ideal iron, so that
// mu0 H = -B / 10 in the magnet. That line meets the curve at its point of 0.8 T, below the knee.
TEST(Magnets, WorkWhereTheirCurveMeetsTheLoadLine)
{
  const ScratchFolder folder;
  const std::string table = folder.path / "magnet.csv";
  if (parallel::rank(MPI_COMM_WORLD) == 0)
    std::ofstream(table) << "H (Oe),B (kG)\n-850,0\n-800,8\n-600,11\n0,13\n";
  const Overrides device{"Mesh/Size=20,0.2,0.11",
                         "Mesh/Cells=20,1,11",
                         "Mesh/Grading=0.002,1,1",
                         "Materials/default/Relative permeability=1",
                         "Materials/magnet/Region=z<0.1",
                         "Materials/magnet/BH curve=" + table,
                         "Materials/magnet/Remanence=0;0;1",
                         "Boundary/Unnamed=flux parallel",
                         "Boundary/Flux normal=zmin,zmax,xmax",
                         "Output/Probes=gap: 3.1,0.1,0.105"};
  const Outcome at_rest = run_case(device + Overrides{"Problem=magnetostatic"});
  EXPECT_NEAR(at_rest.probe("gap", "B_z"), 0.8, 1e-3);

  const double energy = at_rest["magnetic"]["energy"];
  const Overrides in_time{"Problem=transient", "Time/End=1", "Time/Step=1", "Time/Adaptive=false"};
  for (const char *formulation : {"Formulation=a", "Formulation=h-phi"})
    EXPECT_NEAR(run_case(device + in_time + Overrides{formulation}).last("magnetic_energy"), energy,
                1e-3 * energy)
        << formulation;
}

} // namespace
} // namespace curlew::testing
