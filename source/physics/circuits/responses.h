#pragma once

#include <curlew/fem/sparse_field.h>
#include <curlew/solvers/newton.h>

namespace curlew::physics::circuits {

/// Makes the drives of some ports further unknowns of Newton's method, and keeps them out of the
/// subdomains.
///
/// A unit of drive k adds the load b_k, to which the field *responds* by w_k = K^-1 b_k for the
/// Jacobian K. The circuit sees a direction d only through its *works* b_k . d. Each direction
/// meets the circuit exactly, however well the responses are known.
///
/// When K changes, the responses are not all solved for again. They are corrected as in the method
/// of Broyden, Fletcher, Goldfarb and Shanno, by one solve for each combination of drives that a
/// direction turns out to need. All functions are collective.
class Responses {
public:
  using Vector = std::vector<double>;
  using Matrix = std::vector<Vector>;

  /// Given the works of a direction for unchanged drives, and the `couplings` b_i . w_k as entry
  /// [k][i], this returns the changes of the drives that meet the circuit.
  using Closure = std::function<Vector(const Vector &works, const Matrix &couplings)>;

  struct Solves {
    /// Solves for the field itself. It may drop a load that is round-off.
    std::function<void(bddc::SubdomainVectors &load, bddc::SubdomainVectors &x)> field;
    solvers::JacobianSolve response;
    double tolerance = 0; ///< of both
  };

  /// The loads are additive. The space must outlive this.
  Responses(const fem::Space &space, std::vector<fem::SparseField> loads);

  bool empty() const { return loads.empty(); }
  const Vector &drives() const { return values; }
  const Vector &last_changes() const { return changes; }
  const Matrix &couplings() const { return gram; }
  Vector works(const bddc::SubdomainVectors &x) const;

  /// Adds the load of the drives.
  void add_load(bddc::SubdomainVectors &load) const;

  /// A step keeps the drives of the last one as a guess. Unless those meet the circuit, with the
  /// field that it starts from, its first direction is taken in full.
  void begin_step(bool meets_circuit) { is_met = meets_circuit || empty(); }
  void change_drives(const Vector &changes_of_drives);

  /// Notes that the Jacobian has changed, so that the responses are now only estimates.
  void outdate();

  /// Drops the responses, and takes new loads.
  void start_afresh(std::vector<fem::SparseField> new_loads);

  /// Changes the drives, and adds that change to the residual's load.
  void find_direction(bddc::SubdomainVectors &load, const Solves &solves, const Closure &close,
                      bddc::SubdomainVectors &direction);

  /// Lets the drives change along the line of a line search, which on entry holds them at their new
  /// values.
  void follow(solvers::Line &line, const bddc::SubdomainVectors &direction);

private:
  void solve_all(const Solves &solves);
  bool correct(Vector combination, double negligible_energy, const Solves &solves);
  Vector coupled(const Vector &combination) const;
  void add_loads(bddc::SubdomainVectors &load, const Vector &factors) const;

  const fem::Space &space;
  std::vector<fem::SparseField> loads;
  Vector values, changes; ///< of the drives; the second belongs to the last direction
  bool is_met = true;

  std::vector<bddc::SubdomainVectors> responses;
  Matrix gram;
  Matrix known; ///< the combinations whose responses are those of the present Jacobian
  bool knows_all = false;
};

} // namespace curlew::physics::circuits
