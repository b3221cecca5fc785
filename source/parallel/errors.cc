#include <curlew/parallel/collectives.h>
#include <curlew/parallel/errors.h>

#include <string>

namespace curlew::parallel {

void collectively(MPI_Comm comm, const std::function<void()> &work)
{
  enum class Kind { none, input, breakdown, convergence, other };
  Kind kind = Kind::none;
  std::string message;
  const auto note = [&](Kind found, const char *text) {
    kind = found;
    message = text;
  };
  try {
    work();
  } catch (const InputError &error) {
    note(Kind::input, error.what());
  } catch (const BreakdownError &error) {
    note(Kind::breakdown, error.what());
  } catch (const ConvergenceError &error) {
    note(Kind::convergence, error.what());
  } catch (const std::bad_alloc &) {
    note(Kind::other, "out of memory. Use more nodes, or a smaller problem.");
  } catch (const std::exception &error) {
    note(Kind::other, error.what());
  }

  const int first = min(comm, kind == Kind::none ? size(comm) : rank(comm));
  if (first == size(comm))
    return;
  MPI_Bcast(&kind, sizeof kind, MPI_BYTE, first, comm);
  broadcast(comm, message, first);
  switch (kind) {
  case Kind::input:
    throw InputError(message);
  case Kind::breakdown:
    throw BreakdownError(message);
  case Kind::convergence:
    throw ConvergenceError(message);
  default:
    throw Error(message);
  }
}

void on_first_rank(MPI_Comm comm, const std::function<void()> &work)
{
  collectively(comm, [&] {
    if (rank(comm) == 0)
      work();
  });
}

} // namespace curlew::parallel
