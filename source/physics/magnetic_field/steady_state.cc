#include "lifting.h"
#include "relaxation.h"
#include "steady_state.h"

namespace curlew::physics::magnetic_field {
namespace {

class EdgeRelaxation : public Relaxation {
public:
  explicit EdgeRelaxation(const Domain &model)
      : Relaxation(model.space, model.laws, model.device.field_data.source), space(model.space),
        laws(model.laws), source(model.device.field_data.source),
        solver(model.context.settings.solver), values(space)
  {
  }

private:
  void use(const Laws &stand_ins, bool with_source) override
  {
    newton.reset();
    equation.emplace(space, stand_ins, with_source ? source : input::VectorExpression(),
                     solvers::needs_mass(solver));
    newton.emplace(space, *equation, solvers::NewtonOptions(), solver, timings);
  }

  Powers solve(const solvers::EulerStep &step, bool, fem::Field &H) override
  {
    equation->set_step(step);
    equation->set_stiffness_limit(greatest_stiffness);
    newton->solve(H);
    return equation->powers();
  }

  double norm(const fem::Field &H) override { return magnetic_norm(laws, values, H); }

  const fem::Space &space;
  const Laws &laws;
  const input::VectorExpression &source;
  const solvers::LinearOptions &solver;
  fem::CellValues values;
  results::Timings timings;
  std::optional<StepEquation> equation;
  std::optional<solvers::Newton> newton;
};

} // namespace

fem::Field find_steady_state(const Domain &model)
{
  return EdgeRelaxation(model).settle({model.space.zero_vectors(), BoundaryData(model).at(0)});
}

} // namespace curlew::physics::magnetic_field
