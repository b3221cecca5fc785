#include "memory_limits.h"

#include <curlew/mesh/mesh.h>

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <fstream>
#include <iterator>
#include <sstream>

namespace curlew::mesh {
namespace {

bool lists_memory(const std::string &controllers)
{
  return ("," + controllers + ",").find(",memory,") != std::string::npos;
}

/// The path of this process's group in one version's hierarchy, or an empty one. The lines of the
/// file are "ID:CONTROLLERS:PATH", and version 2 names no controllers.
std::filesystem::path own_control_group(const std::filesystem::path &root, bool is_version_2)
{
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);)
    if (is_version_2 ? controllers.empty() : lists_memory(controllers))
      return path;
  return {};
}

/// The first rank on this machine that has the same group stands for all that have it.
bool stands_for_group(MPI_Comm machine, const ControlGroup &group)
{
  MPI_Comm sharing = MPI_COMM_NULL;
  const auto colour = static_cast<int>(hash_value(group.folder) & unsigned{INT_MAX});
  MPI_Comm_split(machine, colour, 0, &sharing);
  const bool is_first = parallel::rank(sharing) == 0;
  MPI_Comm_free(&sharing);
  return is_first;
}

double room_under_ulimit()
{
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  return limit.rlim_cur == RLIM_INFINITY ? HUGE_VAL : room_in_address_space(double(limit.rlim_cur));
}

} // namespace

ControlGroup tightest_control_group(const std::filesystem::path &root)
{
  ControlGroup tightest;
  std::ifstream mounts(root / "proc/self/mountinfo");
  for (std::string line; std::getline(mounts, line);) {
    // The fourth word is the group that is mounted, and the fifth is where. The last three are the
    // type of the file system, its source and its options.
    std::istringstream stream(line);
    const std::vector<std::string> words(std::istream_iterator<std::string>(stream), {});
    if (words.size() < 10)
      continue;
    const std::string &type = words[words.size() - 3];
    const bool is_version_2 = type == "cgroup2";
    if (!is_version_2 && !(type == "cgroup" && lists_memory(words.back())))
      continue;

    const auto below_mount = own_control_group(root, is_version_2).lexically_relative(words[3]);
    if (below_mount.empty() || *below_mount.begin() == "..")
      continue;
    std::filesystem::path folder = root / std::filesystem::path(words[4]).relative_path();
    for (const std::filesystem::path &step : "." / below_mount) {
      if (step != ".")
        folder /= step;
      std::ifstream limit(folder / (is_version_2 ? "memory.max" : "memory.limit_in_bytes"));
      if (double bytes = 0; limit >> bytes && bytes < tightest.bytes)
        tightest = {folder, bytes};
    }
  }
  return tightest;
}

double room_in_address_space(double limit, const std::filesystem::path &root)
{
  constexpr double buffer_of_openblas = 1 << 27; // It is reserved at the first product.
  double reserved_pages = 0, resident_pages = 0;
  std::ifstream(root / "proc/self/statm") >> reserved_pages >> resident_pages;
  const double untouched = (reserved_pages - resident_pages) * double(sysconf(_SC_PAGESIZE));
  return std::max(0.0, limit - untouched - buffer_of_openblas);
}

double total_memory_in_bytes(MPI_Comm comm)
{
  // The room is measured once, before there is a mesh. Later, the spare capacity of its arrays
  // would count as untouched addresses.
  static const double under_ulimit = room_under_ulimit();
  static const ControlGroup group = tightest_control_group();

  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const double physical = double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
  const double group_limits =
      parallel::sum(machine, stands_for_group(machine, group) ? group.bytes : 0);
  const double usable = std::min({physical, group_limits, parallel::sum(machine, under_ulimit)});
  const bool is_first = parallel::rank(machine) == 0;
  MPI_Comm_free(&machine);
  return parallel::sum(comm, is_first ? usable : 0.0);
}

} // namespace curlew::mesh
