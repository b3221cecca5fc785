#pragma once

#include "eddy_a/problem.h"
#include "eddy_h/problem.h"
#include "h_phi/problem.h"
#include "magnetic/doubtful_walls.h"

#include <map>
#include <string>

/// Problem = transient, which has several formulations.
namespace curlew::physics::transient {

enum class Formulation { automatic, h, h_phi, a };

/// Reads the keys of all formulations, and then acts as the one that is chosen.
class Problem : public driver::Problem {
public:
  Problem(const input::Document &document, const driver::Settings &settings)
      : in_h(settings), in_a(document, settings), in_both(in_h, in_a)
  {
  }

  void declare(input::Schema &schema, const driver::Settings &settings) override;
  void complete(const driver::Settings &settings) override;
  bool has_rough_coefficients() const override { return chosen().has_rough_coefficients(); }
  std::vector<int> distinct_materials() const override { return chosen().distinct_materials(); }
  bool is_rest_nodal() const override { return chosen().is_rest_nodal(); }

  std::unique_ptr<driver::Simulation> discretise(const mesh::Mesh &mesh,
                                                 const driver::Context &context) const override
  {
    magnetic::refuse_doubtful_walls(mesh, in_a.device.boundary);
    return chosen().discretise(mesh, context);
  }

  /// After complete().
  const driver::Problem &chosen() const;

private:
  /// Makes a key that only one of h and a has note when it leaves its default.
  void restrict(input::Key &key, Formulation owner);
  Formulation choose(const solvers::TimeOptions &time) const;

  eddy_h::Problem in_h;
  eddy_a::Problem in_a;
  h_phi::Problem in_both;
  Formulation wanted = Formulation::automatic, used = Formulation::automatic;
  std::map<Formulation, input::Location> needs; ///< the first such key of each
};

driver::Kind kind();

} // namespace curlew::physics::transient
