#include "phasor_view.h"

#include <curlew/input/text.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

/// The most that the resistive term may outweigh the magnetic one in a cell.
constexpr double greatest_phasor_stiffness = 1e12;

/// A direction that does not conduct gets `usual_contrast` times the least resistivity, or less if
/// the stiffness demands it. A material that could not get `least_contrast` is refused.
constexpr double usual_contrast = 1e9, least_contrast = 1e5;

/// Gives the product a b c, for factors that make it symmetric.
fem::SymmetricTensor triple_product(const fem::SymmetricTensor &a, const fem::SymmetricTensor &b,
                                    const fem::SymmetricTensor &c)
{
  const auto times = [&](const Vector3 &v) { return product(a, product(b, product(c, v))); };
  const Vector3 x = times({1, 0, 0}), y = times({0, 1, 0}), z = times({0, 0, 1});
  return {x[0], y[1], z[2], x[1], x[2], y[2]};
}

} // namespace

PhasorLaws::PhasorLaws(const Domain &domain, double lowest_omega)
    : omega(lowest_omega), media(domain.media)
{
  std::vector<double> stiffnesses(media.size());
  fem::CellValues values(domain.space, 1);
  for_each_cell(values, [&](int cell) {
    const int m = domain.mesh.materials[cell];
    if (!domain.laws.has_eddy_currents(m))
      return;
    // A film shares its unknowns with whole cells, whose magnetic term then counts.
    const auto [shortest, longest] = values.geometry().edge_lengths();
    const bool is_film = values.geometry().film() != nullptr;
    const double width =
        (is_film ? std::sqrt(shortest * longest) : shortest) / domain.space.order();
    const double diffusivity = 1 / (media.conductivity(m, values.point(0)).greatest() *
                                    domain.laws.permeability(m, values.point(0)));
    stiffnesses[m] = std::max(stiffnesses[m], diffusivity / (lowest_omega * width * width));
  });
  parallel::reduce<double>(domain.comm(), stiffnesses, MPI_MAX);
  for (int m = 0; m < media.size(); ++m) {
    contrasts.push_back(greatest_phasor_stiffness /
                        std::max(stiffnesses[m], greatest_phasor_stiffness / usual_contrast));
    if (contrasts[m] <
        (domain.laws.has_excess_resistivity(m) && !media[m].contact ? least_contrast : 1))
      refuse(
          media[m].ohms_law.formulas().location(),
          fmt::format("gives a skin depth of {:.2g} cells at {:g} Hz. Under Formulation = h-phi, "
                      "round-off would hide the field in so poor a conductor.\nSet Formulation "
                      "= a, or make the material an insulator.",
                      std::sqrt(2 * stiffnesses[m]) / domain.space.order(),
                      lowest_omega / (2 * std::numbers::pi)));
  }
}

// (R + i I)^-1 = (1 - i R^-1 I) (R + I R^-1 I)^-1
PhasorLaws::Permeability PhasorLaws::permeability(int material, const Site &site) const
{
  const auto [R, I] = media.reluctivity(material, site, omega);
  const fem::SymmetricTensor lossless = inverse(R);
  if (!media.is_lossy(material))
    return {lossless, {}};
  const fem::SymmetricTensor real = inverse(R + triple_product(I, lossless, I));
  return {real, triple_product(lossless, I, real)};
}

fem::SymmetricTensor PhasorLaws::resistivity(int material, const Site &site) const
{
  return media.conductivity(material, site).resistivity(contrasts[material]);
}

PhasorView::PhasorView(const TimelessModel &the_model, const PhasorLaws &the_laws,
                       const linalg::Split<fem::Field> &h, const coils::CurrentDensity &windings,
                       int part, bool with_applied)
    : SteadyView(the_model, h[part], windings, with_applied && part == 0), phasor_laws(the_laws),
      other(the_model, h[1 - part], windings, with_applied && part == 1), sign(part == 0 ? 1 : -1)
{
}

void PhasorView::evaluate_magnetic(const fem::CellValues &values)
{
  SteadyView::evaluate_magnetic(values);
  const int material = laws().material();
  if (!model.media.is_lossy(material))
    return;
  other.evaluate_strength(values);
  for (int q = 0; q < values.n_points(); ++q) {
    const auto [real, lossy] = phasor_laws.permeability(material, model.media.site(values, q));
    B[q] = product(real, H[q]) + sign * product(lossy, other.H[q]);
  }
}

void PhasorView::evaluate_electric(const fem::CellValues &values)
{
  SteadyView::evaluate_electric(values);
  const int material = laws().material();
  if (model.laws.has_eddy_currents(material)) {
    values.curls(coefficients, J);
    E.resize(J.size());
    fem::SymmetricTensor rho;
    for (int q = 0; q < values.n_points(); ++q) {
      if (q == 0 || !model.media.has_uniform_conductivity(material))
        rho = phasor_laws.resistivity(material, model.media.site(values, q));
      E[q] = product(rho, J[q]);
      loss[q] = dot(E[q], J[q]);
    }
  }
  for (int q = 0; model.media.is_lossy(material) && q < values.n_points(); ++q) {
    const auto [real, lossy] = phasor_laws.permeability(material, model.media.site(values, q));
    loss[q] += phasor_laws.omega * dot(H[q], product(lossy, H[q]));
  }
}

} // namespace curlew::physics::magnetic_field::h_phi
