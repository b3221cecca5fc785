#include "lifting.h"
#include "relaxation.h"
#include "steady_state.h"

namespace curlew::physics::eddy_h {
namespace {

class EdgeRelaxation : public Relaxation {
public:
  EdgeRelaxation(const fem::Space &the_space, const Media &the_media, const Settings &settings,
                 const solvers::LinearOptions &options)
      : Relaxation(the_space, the_media, settings.source), space(the_space), media(the_media),
        source(settings.source), solver(options), values(space)
  {
  }

private:
  void use(const Media &stand_ins, bool with_source) override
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

  double norm(const fem::Field &H) override { return magnetic_norm(space, media, values, H); }

  const fem::Space &space;
  const Media &media;
  const input::VectorExpression &source;
  const solvers::LinearOptions &solver;
  fem::CellValues values;
  results::Timings timings;
  std::optional<StepEquation> equation;
  std::optional<solvers::Newton> newton;
};

} // namespace

fem::Field find_steady_state(const fem::Space &space, const Media &media, const Settings &settings,
                             const solvers::LinearOptions &solver)
{
  return EdgeRelaxation(space, media, settings, solver)
      .settle({space.zero_vectors(), BoundaryData(space, settings).at(0)});
}

} // namespace curlew::physics::eddy_h
