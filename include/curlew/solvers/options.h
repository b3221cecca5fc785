#pragma once

#include <curlew/bddc/options.h>
#include <curlew/input/location.h>

#include <memory>
#include <optional>
#include <string>

// docs/reference/parameters.md says what each value means. Unless noted, an empty optional stands
// for `auto`.

namespace curlew::input {
class Schema;
}

namespace curlew::solvers {

enum class Method { bddc, direct };

struct LinearOptions {
  Method method = Method::bddc;
  double tolerance = 1e-6;
  int max_iterations = 500;

  /// Its `sparse_factor` is left empty, since LinearSolver makes that from `factorization`.
  bddc::Options bddc;
  std::optional<std::string> factorization; ///< "cholmod" or an Amesos2 solver, in lower case

  input::Location factorization_location, coarse_ranks_location;
};

enum class InitialField { zero, applied };

/// Times are in seconds.
struct TimeOptions {
  double end = 0;
  double step = 0; ///< the first one, if steps are adaptive
  int order = 2;   ///< 1 is backward Euler, and 2 is BDF2
  bool adaptive = true;
  double tolerance = 1e-3; ///< on an adaptive step's relative error
  std::optional<double> min_step, max_step;
  std::optional<double> period;           ///< empty if the drive is not periodic
  std::optional<int> checkpoint_interval; ///< in steps; empty goes by wall time alone
  double checkpoint_minutes = 10;
  InitialField initial_field = InitialField::zero;

  input::Location end_location, step_location, order_location;
};

class OtherSolver;

struct NewtonOptions {
  double tolerance = 1e-4;
  int max_iterations = 500;
  std::optional<double> linear_tolerance; ///< empty follows Newton's progress
  bool reuse = true;                      ///< false rebuilds the solver at each iteration

  std::shared_ptr<OtherSolver> other_solver{}; ///< has no key; see newton.h
};

/// Whether the chosen solver wants bddc::Subdomain::mass.
inline bool needs_mass(const LinearOptions &options)
{
  return options.method == Method::bddc && bddc::needs_mass(options.bddc);
}

/// Adds the subsection Solver. Newton's method may overrule its tolerance.
void declare(input::Schema &schema, LinearOptions &solver, bool tolerance_is_overruled);
void declare(input::Schema &schema, TimeOptions &time);
void declare(input::Schema &schema, NewtonOptions &newton);

/// Chooses the first step if it was left out. Throws InputError for steps that do not fit together.
void complete(TimeOptions &time);

/// Lets a tolerance that the user gave the linear solver hold for each of Newton's solves.
void complete(NewtonOptions &newton, const LinearOptions &solver);

} // namespace curlew::solvers
