#include "linear_problem.h"
#include "unscreened.h"

namespace curlew::physics::magnetic_field::h_phi {

Unscreened::Unscreened(const Discretisation &discretisation)
    : model(discretisation), stand_ins(model.space, model.laws, model.context.settings.time),
      zero(model.space.zero_field()), equation(model, stand_ins.laws), solver(set_up())
{
}

solvers::LinearSolver Unscreened::set_up()
{
  equation.set_step({zero, 0, stand_ins.step_size}, zero.free);
  equation.linearise(zero);
  return {model.comm(), equation.jacobian(), auxiliary_options(model.context.settings.solver),
          equation.advice().round_off};
}

bddc::SubdomainVectors Unscreened::completion(const fem::Field &H, bddc::SubdomainVectors flux)
{
  linalg::scale(flux, 1 / stand_ins.step_size);
  equation.set_step({zero, 0, stand_ins.step_size}, std::move(flux));
  bddc::SubdomainVectors x =
      solve_closely(solver, model.joint, equation.residual(H).load, "the field of a drive");
  linalg::scale(x, stand_ins.step_size);
  return x;
}

} // namespace curlew::physics::magnetic_field::h_phi
