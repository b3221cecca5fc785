#include "magnets.h"
#include "physics/device/drives.h"
#include "physics/magnetic_field/step_equation.h"

#include <curlew/fem/cuts.h>
#include <curlew/fem/system.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

/// (B(H) + Br, v) = 0 among the fields without curl. In insulators, that is a time step of one
/// second from no field, with the remanence for a load.
class MagnetsAlone : public solvers::NonlinearEquation {
public:
  explicit MagnetsAlone(const Domain &domain)
      : everywhere(domain.cells_where([](int) { return true; })),
        joint(domain.space, everywhere, fem::cut_fields(domain.space, everywhere)),
        laws(domain.laws.insulating()), zero(domain.space.zero_field()),
        remanence(remanence_load(domain)), cells(joint, laws, domain.context.settings.solver, {})
  {
    cells.set_step({zero, 0, 1});
  }

  bool is_linear() const override { return cells.is_linear(); }
  std::vector<int> linearise(const fem::Field &H) override { return cells.linearise(H); }
  std::span<const bddc::Subdomain> jacobian() const override { return cells.jacobian(); }

  solvers::Residual residual(const fem::Field &H) override
  {
    solvers::Residual residual = cells.residual(H);
    linalg::add(residual.load, -1, remanence);
    return residual;
  }

  void find_direction(solvers::Residual &residual, const solvers::JacobianSolve &solve,
                      double forcing, bddc::SubdomainVectors &direction) override
  {
    bddc::SubdomainVectors x;
    solve(joint.reduce(residual.load), x, forcing);
    direction = joint.expand(x);
  }

  solvers::Line line(const fem::Field &H, const fem::Field &direction, double slope_at_start,
                     MPI_Comm comm) override
  {
    return cells.line(H, direction, slope_at_start, comm);
  }

private:
  const std::vector<bool> everywhere;
  const fem::JointSpace joint;
  const Laws laws;
  const fem::Field zero;
  const bddc::SubdomainVectors remanence;
  magnetic_field::StepEquation cells;
};

} // namespace

bddc::SubdomainVectors remanence_load(const Domain &domain)
{
  if (!domain.device.has_magnets())
    return domain.space.zero_vectors();
  const motion::MagnetField &magnets = domain.magnets;
  std::vector<Vector3> B;
  return fem::assemble_load(
      domain.space, [&](const fem::CellValues &cell, std::span<double> integrals) {
        const int material = domain.mesh.materials[cell.cell()];
        const bool is_magnetised = magnets.answer_of(cell.cell()) == motion::Answer::magnetism;
        B.assign(cell.n_points(), Vector3{}); // It holds H at first.
        if (is_magnetised)
          magnets.add_field_strength(cell, magnets.time(), B);
        for (int q = 0; q < cell.n_points(); ++q) {
          const MagneticLaw law = domain.media.magnetic_law(material, domain.media.site(cell, q));
          B[q] = is_magnetised
                     ? law.flux_density(B[q]) -
                           cell.geometry().across(q, magnets.samples(cell, magnets.time())[q].B)
                     : law.remanence;
        }
        cell.integrate_values(B, integrals);
      });
}

void add_moving_magnets(const Domain &domain, const solvers::EulerStep &step,
                        bddc::SubdomainVectors &load)
{
  const std::vector<motion::MagnetField::RateTerm> terms = domain.magnets.rate_in(step);
  if (terms.empty())
    return;

  fem::CellValues values(domain.space);
  std::vector<Vector3> H, flux, potential;
  std::vector<double> integrals;
  const auto add_term = [&](int material, double time, double factor) {
    const std::span<const motion::MagnetSample> samples = domain.magnets.samples(values, time);
    for (int q = 0; q < values.n_points(); ++q)
      potential[q] += factor * values.geometry().along(q, samples[q].A);
    if (domain.magnets.answer_of(values.cell()) != motion::Answer::magnetism)
      return;
    H.assign(values.n_points(), Vector3{});
    if (domain.media[material].has_scalar_permeability())
      domain.magnets.add_field_strength(values, time, H);
    for (int q = 0; q < values.n_points(); ++q)
      flux[q] += factor * (domain.laws.permeability(material, domain.media.site(values, q)) * H[q] -
                           values.geometry().across(q, samples[q].B));
  };
  parallel::collectively(domain.comm(), [&] {
    for (const int cell : domain.magnets.cells()) {
      const int material = domain.mesh.materials[cell];
      values.reinit(cell);
      flux.assign(values.n_points(), Vector3{});
      potential = flux;
      for (const auto &[time, factor] : terms)
        add_term(material, time, -factor);
      integrals.assign(values.n_functions(), 0.0);
      values.integrate_values(flux, integrals);
      if (domain.laws.has_eddy_currents(material) || domain.is_winding(material))
        values.integrate_curls(potential, integrals);
      domain.space.add(load, cell, integrals);
    }
  });
}

fem::Field field_of_magnets(const Domain &domain)
{
  MagnetsAlone equation(domain);
  solvers::NewtonOptions options;
  options.tolerance = 1e-6; // What is left of the error would stay as a divergence of B.
  results::Timings timings; // The caller counts the time.
  fem::Field H = domain.space.zero_field();
  solvers::Newton(domain.space, equation, options, domain.context.settings.solver, timings)
      .solve(H);
  return H;
}

} // namespace curlew::physics::magnetic_field::h_phi
