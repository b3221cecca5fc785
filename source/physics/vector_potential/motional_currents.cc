#include "motional_currents.h"
#include "rotor_sketch.h"

#include <curlew/fem/cuts.h>
#include <curlew/linalg/vectors.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::vector_potential {
namespace {

/// Evaluates v x B at the points that a flow is asked for.
class MotionalField {
public:
  MotionalField(const Discretisation &discretisation, const AppliedField &applied,
                fem::Field potential, std::shared_ptr<fem::CellValues> first_values)
      : model(discretisation), A(std::move(potential)), field(model.space, model.media, applied),
        values(std::move(first_values))
  {
  }

  void operator()(const fem::CellValues &at, std::span<Vector3> E)
  {
    const motion::Spin &spin = model.device.spins[model.mesh.materials[at.cell()]];
    if (!spin.turns())
      return std::fill(E.begin(), E.end(), Vector3{});
    const mesh::CellType type = model.mesh.cell_types[at.cell()];
    if (values->quadratures()[type].points != at.quadrature().points)
      values = std::make_shared<fem::CellValues>(model.space, at.quadratures());
    values->reinit(at.cell());
    field.evaluate_flux_density(*values, A);
    for (int q = 0; q < values->n_points(); ++q)
      E[q] = cross(spin.velocity(values->point(q)), field.B[q]);
  }

private:
  const Discretisation &model;
  fem::Field A;
  FieldValues field;
  std::shared_ptr<fem::CellValues> values;
};

} // namespace

MotionalCurrents::MotionalCurrents(const Discretisation &discretisation, Conductors &its_conductors)
    : model(discretisation), conductors(its_conductors),
      usual_values(std::make_shared<fem::CellValues>(model.space))
{
  const std::vector<motion::Spin> &spins = model.device.spins;
  cells = fem::marked_cells(model.cells_where([&](int m) { return model.device.turns(m); }));
  std::vector<Vector3> speeds;
  double peclet = 0;
  for (int m = 0; m < model.media.size(); ++m) {
    const Vector3 &speed = spins[m].angular_velocity;
    if (!model.device.turns(m) || std::ranges::count(speeds, speed) > 0)
      continue;
    speeds.push_back(speed);
    std::vector<int> together;
    std::ranges::copy_if(cells, std::back_inserter(together), [&](int cell) {
      return spins[model.mesh.materials[cell]].angular_velocity == speed;
    });
    stabilisations.push_back(std::make_unique<motion::Stabilisation>(
        model.space, model.media, spins[m], std::move(together)));
    peclet = std::max(peclet, stabilisations.back()->peclet_number());
  }
  model.context.log.info("Rotation: the cell Peclet number reaches {:.{}f}{}", peclet,
                         peclet < 10 ? 2 : 0, peclet > 1 ? ", and is stabilised above 1" : "");
}

coils::CellField MotionalCurrents::electric_field(fem::Field A, const AppliedField &applied) const
{
  return MotionalField(model, applied, std::move(A), usual_values);
}

void MotionalCurrents::stabilise(double factor, const fem::Field &A, const AppliedField &applied,
                                 bddc::SubdomainVectors &load)
{
  FieldValues field(model.space, model.media, applied);
  const motion::FluxDensity B = [&](const fem::CellValues &values) -> std::span<const Vector3> {
    field.evaluate_flux_density(values, A);
    return field.B;
  };
  for (const auto &stabilisation : stabilisations)
    stabilisation->subtract(factor, B, load);
}

void MotionalCurrents::add_currents(double factor, const fem::Field &A, const AppliedField &applied,
                                    Field kind, bddc::SubdomainVectors &load)
{
  if (kind == Field::steady)
    return linalg::add(load, factor, coils::load(model.space, density(A, applied, kind)));

  FieldValues field(model.space, model.media, applied);
  fem::CellValues &values = *usual_values;
  std::vector<Vector3> J;
  std::vector<double> integrals;
  parallel::collectively(model.comm(), [&] {
    for (const int cell : cells) {
      const int m = model.mesh.materials[cell];
      values.reinit(cell);
      field.evaluate_flux_density(values, A);
      J.resize(values.n_points());
      for (int q = 0; q < values.n_points(); ++q)
        J[q] = model.media.conductivity(m, model.media.site(values, q))
                   .current_density(
                       factor * cross(model.device.spins[m].velocity(values.point(q)), field.B[q]));
      integrals.assign(values.n_functions(), 0.0);
      values.integrate_values(J, integrals);
      model.space.add(load, cell, integrals);
    }
  });
}

void MotionalCurrents::add_load(const fem::Field &A, const AppliedField &applied, Field kind,
                                bddc::SubdomainVectors &load)
{
  add_currents(1, A, applied, kind, load);
  stabilise(1, A, applied, load);
}

solvers::Remainder MotionalCurrents::remainder(linalg::Complex rate)
{
  const Field kind = rate == 0.0 ? Field::steady : Field::changing;
  solvers::Remainder term{
      .add_product =
          [this, kind](const bddc::SubdomainVectors &x, bddc::SubdomainVectors &product) {
            const fem::Field A{x, model.space.zero_field().fixed};
            add_currents(-1, A, no_applied_field, kind, product);
            stabilise(-1, A, no_applied_field, product);
          },
      .rate = rate};
  const auto offer = [&](Fidelity fidelity) {
    term.sketches.emplace_back([this, kind, fidelity] {
      return sketch_rotors(model, stabilisations, fidelity, kind == Field::steady);
    });
  };
  offer(Fidelity::likeness);
  if (std::ranges::any_of(stabilisations, &motion::Stabilisation::acts))
    offer(Fidelity::exact);
  return term;
}

coils::CurrentDensity MotionalCurrents::density(fem::Field A, const AppliedField &applied,
                                                Field kind)
{
  coils::CellField E = electric_field(std::move(A), applied);
  return kind == Field::steady ? conductors.currents_of_steady_field(std::move(E))
                               : conductors.currents_of_field(std::move(E));
}

std::unique_ptr<MotionalCurrents> motional_currents(const Discretisation &model,
                                                    Conductors &conductors)
{
  return model.device.has_rotation() ? std::make_unique<MotionalCurrents>(model, conductors)
                                     : nullptr;
}

} // namespace curlew::physics::vector_potential
