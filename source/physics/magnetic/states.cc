#include "states.h"

namespace curlew::physics::magnetic {
namespace {

class States {
public:
  States(Model the_model, const fem::Field &potential, const coils::CurrentDensity &J,
         double frequency)
      : model(std::move(the_model)), A(potential), omega(frequency), field(model),
        density(J, fem::CellValues(model.space).quadratures())
  {
  }

  void sample(const fem::CellValues &values, std::span<fem::PointState> states)
  {
    field.evaluate(values, A);
    const std::span<const Vector3> J = density.at(values.cell());
    const bool has_eddies = omega > 0 && model.media.has_eddy_currents(field.material);
    for (int q = 0; q < values.n_points(); ++q) {
      const Point &x = values.point(q);
      const auto [nu, slope, stored] = field.laws[q].at(field.B[q]);
      const double beta = has_eddies ? omega * model.media.conductivity(field.material, x) : 0;
      states[q] = {.flux = field.laws[q].field_strength(field.B[q]) - 1 / mu0 * model.applied_at(x),
                   .current = J[q],
                   .alpha = nu,
                   .beta = beta,
                   .energy = nu * dot(field.curl[q], field.curl[q]) +
                             (beta > 0 ? dot(J[q], J[q]) / beta : 0)};
      if (const Vector3 B = field.B[q] - field.laws[q].remanence; slope != nu && norm(B) > 0) {
        states[q].axis = 1 / norm(B) * B;
        states[q].slope = slope;
      }
    }
  }

private:
  Model model;
  const fem::Field &A;
  double omega;
  FieldValues field;
  coils::DensityValues density;
};

} // namespace

fem::StateSampler state_sampler(const Model &model, const fem::Field &A,
                                const coils::CurrentDensity &J, double omega)
{
  return std::bind_front(&States::sample, std::make_shared<States>(model, A, J, omega));
}

} // namespace curlew::physics::magnetic
