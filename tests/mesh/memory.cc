#include "../scratch_folder.h"
#include "fixtures.h"
#include "forest/forecast.h"
#include "memory_limits.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <map>

namespace curlew::mesh {
namespace {

/// A stand-in for /proc and /sys, of this rank's own.
class MockSystem {
public:
  explicit MockSystem(const std::map<std::string, std::string> &files)
      : root(scratch.path / std::to_string(parallel::rank(MPI_COMM_WORLD)))
  {
    for (const auto &[name, text] : files) {
      create_directories((root / name).parent_path());
      std::ofstream(root / name) << text << '\n';
    }
  }

  curlew::testing::ScratchFolder scratch;
  std::filesystem::path root;
};

constexpr const char *mount_of_version_2 = "30 24 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw";

TEST(MemoryLimits, AJobsLimitHoldsForTheGroupsWithinIt)
{
  const MockSystem system({{"proc/self/cgroup", "0::/slurm/job_7/step_0/task_1"},
                           {"proc/self/mountinfo", mount_of_version_2},
                           {"cg/slurm/memory.max", "9000"},
                           {"cg/slurm/job_6/memory.max", "1000"},
                           {"cg/slurm/job_7/memory.max", "4000"},
                           {"cg/slurm/job_7/step_0/memory.max", "5000"},
                           {"cg/slurm/job_7/step_0/task_1/memory.max", "max"}});
  const ControlGroup group = tightest_control_group(system.root);
  EXPECT_EQ(group.bytes, 4000);
  EXPECT_EQ(group.folder, system.root / "cg/slurm/job_7");
}

TEST(MemoryLimits, AContainerSeesItsOwnGroupAsTheRoot)
{
  const MockSystem system({{"proc/self/cgroup", "0::/"},
                           {"proc/self/mountinfo", mount_of_version_2},
                           {"cg/memory.max", "3000"}});
  EXPECT_EQ(tightest_control_group(system.root).bytes, 3000);
}

TEST(MemoryLimits, Version1HasAHierarchyForMemoryOfWhichAPartMayBeMounted)
{
  const MockSystem system(
      {{"proc/self/cgroup", "5:cpu,cpuacct:/box/other\n4:blkio,memory:/box/job\n0::/"},
       {"proc/self/mountinfo", "37 36 0:33 /box /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
                               "40 36 0:36 /box /cg/memory rw - cgroup cgroup rw,blkio,memory\n"
                               "46 36 0:42 / /cg/unified rw - cgroup2 cgroup2 rw"},
       {"cg/memory/memory.limit_in_bytes", "9223372036854771712"},
       {"cg/memory/other/memory.limit_in_bytes", "1000"},
       {"cg/memory/job/memory.limit_in_bytes", "2000"}});
  EXPECT_EQ(tightest_control_group(system.root).bytes, 2000);
}

TEST(MemoryLimits, ASystemWithoutGroupsHasNoLimit)
{
  const MockSystem system(std::map<std::string, std::string>{});
  EXPECT_EQ(tightest_control_group(system.root).bytes, HUGE_VAL);
}

TEST(MemoryLimits, UntouchedAddressesCountAgainstUlimit)
{
  const MockSystem system({{"proc/self/statm", "3000 1000 0 0 0 0 0"},
                           {"proc/self/cgroup", ""},
                           {"proc/self/mountinfo", ""}});
  EXPECT_EQ(room_in_address_space(1e9, system.root),
            1e9 - 2000.0 * double(sysconf(_SC_PAGESIZE)) - (1 << 27));
  EXPECT_EQ(room_in_address_space(1e6, system.root), 0);
}

// The cells at the side x = 0 of one cube are cut at each of n steps, and there are 4^k at step k.
TEST(Forecast, CountsTheCellsOfABodyAndOfALayer)
{
  const Mesh cube = make_mesh(MPI_COMM_SELF, box_options({1, 1, 1}, {1, 1, 1}));
  EXPECT_NEAR(forecast_cells(cube, input::Expression(16.0)) / std::pow(8, 16), 1, 1e-12);
  const double in_layer = 1 + 7 * (std::pow(4, 9) - 1) / 3;
  EXPECT_NEAR(forecast_cells(cube, input::Expression("x < 0.0011 ? 9 : 0")) / in_layer, 1, 0.15);

  const Mesh tetrahedra = make_mesh(MPI_COMM_SELF, {}, scrambled_cube(Filling::tetrahedra, 1));
  EXPECT_NEAR(forecast_cells(tetrahedra, input::Expression(5.0)) / tetrahedra.n_cells(),
              std::pow(8, 5), 1e-6);
}

} // namespace
} // namespace curlew::mesh
