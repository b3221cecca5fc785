#pragma once

#include "linear_problem.h"
#include "physics/common/superposition.h"
#include "physics/magnetic_field/domain.h"

namespace curlew::physics::magnetic_field::h_phi {

/// Continues the field on the flux-normal boundary into the domain, without a curl in the
/// insulators.
///
/// It is the field of least energy among those that are free on that boundary too, under a heavy
/// penalty on its misfit there. The cuts of that freer space carry any current that the data
/// enclose.
class BoundaryExtension {
public:
  /// The domain must outlive this.
  explicit BoundaryExtension(const Domain &domain) : model(domain) {}

  /// Gives a field that has these fixed unknowns and no curl in the insulators. Collective; throws
  /// InputError if no such field has them.
  fem::Field extend(const bddc::SubdomainVectors &fixed);

private:
  struct Penalised {
    explicit Penalised(const Domain &domain);

    const fem::Space free; ///< fixed nowhere
    double penalty = 0;
    std::optional<LinearProblem> problem;
  };

  fem::Field solve(const bddc::SubdomainVectors &fixed);
  fem::Field solve_twice(const bddc::SubdomainVectors &fixed);
  void require_fit(const bddc::SubdomainVectors &reached,
                   const bddc::SubdomainVectors &wanted) const;

  const Domain &model;
  std::unique_ptr<Penalised> penalised;
  Superposition shapes;
};

} // namespace curlew::physics::magnetic_field::h_phi
