#pragma once

#include <mpi.h>

#include <functional>
#include <stdexcept>

namespace curlew {

/// A failure whose message is written for the user: the cause, and where known the cure.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The parameters, the mesh or the command line are at fault.
struct InputError : Error {
  using Error::Error;
};

/// An iteration did not reach its tolerance.
struct ConvergenceError : Error {
  using Error::Error;
};

/// A factorisation met a matrix that is not positive definite in floating point.
struct BreakdownError : ConvergenceError {
  using ConvergenceError::ConvergenceError;
};

namespace parallel {

/// Runs `work`, which may throw on some ranks only. If it does, every rank throws the error of the
/// lowest of them, so that none is left waiting for a message. Collective.
void collectively(MPI_Comm comm, const std::function<void()> &work);

/// Calls `work` on the first rank alone, and throws its error on all ranks. Collective.
void on_first_rank(MPI_Comm comm, const std::function<void()> &work);

} // namespace parallel
} // namespace curlew
