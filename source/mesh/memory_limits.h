#pragma once

#include <cmath>
#include <filesystem>

// What Linux lets this process use. `root` stands for "/", so that tests can supply /proc and /sys.

namespace curlew::mesh {

/// A control group, such as a container or a batch job, whose processes share a limit on memory.
struct ControlGroup {
  std::filesystem::path folder; ///< empty if no group has a limit
  double bytes = HUGE_VAL;
};

/// The group with the lowest limit, among that of this process and all those above it. Both
/// versions of control groups are read.
ControlGroup tightest_control_group(const std::filesystem::path &root = "/");

/// How many bytes this process can keep resident under that limit on its address space, of which
/// libraries take a part that they never touch.
double room_in_address_space(double limit, const std::filesystem::path &root = "/");

} // namespace curlew::mesh
