#include "state_sampler.h"

namespace curlew::physics::vector_potential {

fem::StateSampler state_sampler(const Discretisation &model, std::shared_ptr<RealView> view,
                                double omega)
{
  return [&model, view = std::move(view), omega](const fem::CellValues &values,
                                                 std::span<fem::PointState> states) {
    view->evaluate_magnetic(values);
    view->evaluate_electric(values);
    const int material = view->laws().material();
    const bool has_eddies = omega > 0 && model.device.has_eddy_currents[material];
    for (int q = 0; q < values.n_points(); ++q) {
      const materials::MagneticLaw &law = view->laws()[q];
      const Vector3 &J = view->J[q], &curl = view->curl()[q];
      const double nu = law.secant(view->B[q]);
      const double beta =
          has_eddies
              ? omega * model.media.conductivity(material, model.media.site(values, q)).greatest()
              : 0;
      states[q] = {.flux = view->H[q] - 1 / mu0 * view->vacuum_flux_density(values, q),
                   .current = J,
                   .alpha = nu,
                   .beta = beta,
                   .energy = nu * dot(curl, curl) + (beta > 0 ? dot(J, J) / beta : 0)};
      if (const Vector3 B = view->B[q] - law.remanence;
          model.media[material].saturates() && norm(B) > 0) {
        states[q].axis = 1 / norm(B) * B;
        states[q].slope = dot(states[q].axis, product(law.derivative(view->B[q]), states[q].axis));
      }
    }
  };
}

} // namespace curlew::physics::vector_potential
