#include <curlew/parallel/collectives.h>
#include <curlew/results/resources.h>

#include <fmt/format.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <numeric>

namespace curlew::results {
namespace {

double to_seconds(Timings::Clock::duration duration)
{
  return std::chrono::duration<double>(duration).count();
}

double to_seconds(const timeval &time)
{
  return static_cast<double>(time.tv_sec) + 1e-6 * static_cast<double>(time.tv_usec);
}

/// The figure of getrusage() would include the peak of the process that started the program.
double peak_resident_kib()
{
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  double peak = 0;
  status >> peak;
  return peak;
}

} // namespace

Timings::Scope::Scope(Timings &owner, Phase phase) : timings(owner), outer(owner.running)
{
  timings.switch_to(&timings.seconds[static_cast<int>(phase)]);
}

Timings::Scope::~Scope()
{
  timings.switch_to(outer);
}

void Timings::switch_to(double *account)
{
  const Clock::time_point now = Clock::now();
  if (running != nullptr)
    *running += to_seconds(now - last_switch);
  last_switch = now;
  running = account;
}

void Timings::transfer(Phase from, Phase to, double amount)
{
  const double moved = std::min(amount, seconds[static_cast<int>(from)]);
  seconds[static_cast<int>(from)] -= moved;
  seconds[static_cast<int>(to)] += moved;
}

double Timings::elapsed_seconds() const
{
  return to_seconds(Clock::now() - start);
}

Usage Timings::usage(MPI_Comm comm) const
{
  rusage process{};
  getrusage(RUSAGE_SELF, &process);
  const double memory_mb = peak_resident_kib() / 1024;

  Usage result{.seconds = seconds};
  parallel::reduce<double>(comm, result.seconds, MPI_MAX);
  result.total_seconds = parallel::max(comm, elapsed_seconds());
  result.cpu_seconds =
      parallel::sum(comm, to_seconds(process.ru_utime) + to_seconds(process.ru_stime));
  result.max_memory_mb = parallel::max(comm, memory_mb);
  result.sum_memory_mb = parallel::sum(comm, memory_mb);
  return result;
}

std::string usage_table(const Usage &usage)
{
  std::string table = fmt::format("{:<12}{:>10}{:>8}\n", "Time", "seconds", "share");
  const auto add_row = [&](std::string_view name, double seconds) {
    const double fraction = usage.total_seconds > 0 ? seconds / usage.total_seconds : 0;
    table += fmt::format("  {:<10}{:>10.2f}{:>7.0f}%\n", name, seconds, 100 * fraction);
  };
  for (std::size_t phase = 0; phase < phase_names.size(); ++phase)
    if (usage.seconds[phase] > 0)
      add_row(phase_names[phase], usage.seconds[phase]);
  const double counted = std::accumulate(usage.seconds.begin(), usage.seconds.end(), 0.0);
  add_row("other", std::max(0.0, usage.total_seconds - counted));
  add_row("total", usage.total_seconds);
  return table + fmt::format("Peak memory: {:.0f} MB on the largest rank, {:.0f} MB in all",
                             usage.max_memory_mb, usage.sum_memory_mb);
}

} // namespace curlew::results
