#include <curlew/driver/signals.h>
#include <curlew/parallel/collectives.h>

#include <pthread.h>

#include <atomic>
#include <ctime>

namespace curlew::driver {
namespace {

constexpr std::array<int, 2> stop_signals = {SIGTERM, SIGUSR1};

// This is atomic because the handler may run on a thread that a library has started.
std::atomic<int> last_signal = 0;
static_assert(std::atomic<int>::is_always_lock_free);

sigset_t set_of_stop_signals()
{
  sigset_t set;
  sigemptyset(&set);
  for (const int number : stop_signals)
    sigaddset(&set, number);
  return set;
}

void note_signal(int number);

/// Returns the action that note_signal() replaces.
struct sigaction install_handler(int number)
{
  struct sigaction action = {}, replaced = {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  sigaction(number, &action, &replaced);
  return replaced;
}

/// Installs itself again, because METIS restores a handler as one that is called only once.
void note_signal(int number)
{
  last_signal = number;
  install_handler(number);
}

void collect_held_signals()
{
  const sigset_t set = set_of_stop_signals();
  const timespec no_wait{};
  for (int number = 0; (number = sigtimedwait(&set, nullptr, &no_wait)) > 0;)
    last_signal = number;
}

} // namespace

HeldSignals::HeldSignals()
{
  const sigset_t set = set_of_stop_signals();
  pthread_sigmask(SIG_BLOCK, &set, &earlier_mask);
}

HeldSignals::~HeldSignals()
{
  pthread_sigmask(SIG_SETMASK, &earlier_mask, nullptr);
}

StopSignals::StopSignals()
{
  last_signal = 0;
  for (std::size_t i = 0; i < stop_signals.size(); ++i)
    replaced[i] = install_handler(stop_signals[i]);
}

StopSignals::~StopSignals()
{
  collect_held_signals();
  last_signal = 0;
  for (std::size_t i = 0; i < stop_signals.size(); ++i)
    sigaction(stop_signals[i], &replaced[i], nullptr);
}

std::optional<std::string_view> StopSignals::received(MPI_Comm comm)
{
  collect_held_signals();
  const int number = parallel::max(comm, last_signal.load());
  if (number == 0)
    return std::nullopt;
  return number == SIGTERM ? "SIGTERM" : "SIGUSR1";
}

} // namespace curlew::driver
