#pragma once

#include <mpi.h>

#include <array>
#include <csignal>
#include <optional>
#include <string_view>

namespace curlew::driver {

/// Blocks SIGTERM and SIGUSR1 while it lives. Threads that start meanwhile never receive them.
class HeldSignals {
public:
  HeldSignals();
  HeldSignals(const HeldSignals &) = delete;
  HeldSignals &operator=(const HeldSignals &) = delete;
  ~HeldSignals();

private:
  sigset_t earlier_mask{};
};

/// While it lives, SIGTERM and SIGUSR1 ask the run to stop, and do not end the process. The signals
/// are blocked and polled, because METIS takes SIGTERM for an error of its own while it works.
class StopSignals {
public:
  StopSignals();
  StopSignals(const StopSignals &) = delete;
  StopSignals &operator=(const StopSignals &) = delete;
  ~StopSignals();

  /// The name of a signal that any rank has received. Collective.
  static std::optional<std::string_view> received(MPI_Comm comm);

private:
  HeldSignals held;
  std::array<struct sigaction, 2> replaced{};
};

} // namespace curlew::driver
