#pragma once

#include <mpi.h>

#include <array>
#include <chrono>
#include <string>
#include <string_view>

/// The time and the memory that a run takes.
namespace curlew::results {

enum class Phase { mesh, cuts, sources, assembly, setup, solve, output };

inline constexpr std::array<std::string_view, 7> phase_names = {
    "mesh", "cuts", "sources", "assembly", "setup", "solve", "output"};

/// What a run has taken so far. The same on all ranks.
struct Usage {
  std::array<double, phase_names.size()> seconds{}; ///< wall time by Phase, on the slowest rank
  double total_seconds = 0;
  double cpu_seconds = 0;   ///< summed over the ranks
  double max_memory_mb = 0; ///< peak resident set of the largest rank, in units of 2^20 bytes
  double sum_memory_mb = 0;
};

/// Adds up the wall time of each phase. The total counts from construction.
class Timings {
public:
  using Clock = std::chrono::steady_clock;

  /// Charges its own lifetime to a phase, less that of the scopes opened within it.
  class [[nodiscard]] Scope {
  public:
    Scope(Timings &timings, Phase phase);
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope();

  private:
    Timings &timings;
    double *outer;
  };

  Timings() = default;
  Timings(const Timings &) = delete;
  Timings &operator=(const Timings &) = delete;

  Scope measure(Phase phase) { return {*this, phase}; }

  /// Calls `work`, charges it to the phase and returns its result.
  template <typename Work>
  decltype(auto) measure(Phase phase, Work &&work)
  {
    const Scope scope(*this, phase);
    return work();
  }

  /// Moves time that a scope has charged to one phase to another.
  void transfer(Phase from, Phase to, double amount);

  double elapsed_seconds() const;

  /// The usage so far. It counts only the scopes that have ended. Collective.
  Usage usage(MPI_Comm comm) const;

private:
  void switch_to(double *account);

  Clock::time_point start = Clock::now();
  Clock::time_point last_switch = start;
  std::array<double, phase_names.size()> seconds{};
  double *running = nullptr;
};

/// The table of timings and memory with which a log ends.
std::string usage_table(const Usage &usage);

} // namespace curlew::results
