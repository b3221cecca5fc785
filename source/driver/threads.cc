#include <curlew/driver/threads.h>
#include <curlew/linalg/process.h>

#include <sched.h>

namespace curlew::driver {
namespace {

cpu_set_t allowed_cores;
bool confined = false;

/// As soon as it is loaded, and so before main(), OpenBLAS starts a thread for each core that it
/// may use. With a rank on each core, the number of threads is the square of that of the cores, and
/// can exceed the limit on processes.
void confine_to_one_core(int /*argc*/, char ** /*argv*/, char ** /*environment*/)
{
  const int core = sched_getcpu();
  if (core < 0 || sched_getaffinity(0, sizeof allowed_cores, &allowed_cores) != 0)
    return;
  cpu_set_t one_core;
  CPU_ZERO(&one_core);
  CPU_SET(core, &one_core);
  confined = sched_setaffinity(0, sizeof one_core, &one_core) == 0;
}

/// The loader calls what this section lists before it starts any library.
[[gnu::used, gnu::section(".preinit_array")]] const auto before_libraries = &confine_to_one_core;

} // namespace

void keep_to_one_thread()
{
  if (confined)
    sched_setaffinity(0, sizeof allowed_cores, &allowed_cores);
  linalg::use_one_thread();
}

} // namespace curlew::driver
