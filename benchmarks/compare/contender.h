#pragma once

#include "distributed_rows.h"

#include <curlew/fem/system.h>
#include <curlew/solvers/options.h>

#include <memory>

namespace curlew::benchmark {

/// What every solver is given.
struct Problem {
  const fem::Space &space;
  std::span<const bddc::Subdomain> subdomains;
  const bddc::SubdomainVectors &load;
  const solvers::LinearOptions &settings;
  Distribution unknowns;
  bool is_complex = false; ///< whether the matrix is complex; the load is always real

  /// Returns the load, with a zero imaginary part if the matrix is complex.
  bddc::ComplexVectors whole_load() const
  {
    return is_complex ? bddc::ComplexVectors(load, space.zero_vectors()) : load;
  }
};

/// A solver in the comparison. Only set_up() and solve() are timed: the constructor puts the
/// problem into the form that the library wants. All functions are collective.
class Contender {
public:
  virtual ~Contender() = default;

  virtual void set_up() = 0;

  /// Reduces the residual's 2-norm by the tolerance, from a zero start. Returns the iterations.
  virtual int solve() = 0;

  virtual bddc::ComplexVectors solution() const = 0;

  /// Further members of the JSON record, each after a comma.
  virtual std::string details() const { return {}; }
};

std::unique_ptr<Contender> make_curlew(const Problem &problem);
std::unique_ptr<Contender> make_cholmod(const Problem &problem);
std::unique_ptr<Contender> make_ams(const Problem &problem, int cycle_type);

/// The factor is that of the matrix with its diagonal multiplied by `shift`. With `reorders`, its
/// rows are in the reverse order of Cuthill and McKee.
std::unique_ptr<Contender> make_iccg(const Problem &problem, double shift, bool reorders);

enum class ComplexMethod { cocg, presb };
std::unique_ptr<Contender> make_complex_ams(const Problem &problem, int cycle_type,
                                            ComplexMethod method);

std::unique_ptr<Contender> make_pcbddc(const Problem &problem);

} // namespace curlew::benchmark
