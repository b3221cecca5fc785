#include "fields.h"

#include <cassert>
#include <cmath>

namespace curlew::physics::observables {
namespace {

/// Appends all components at one point, for views that have been evaluated.
using PointWriter = std::function<void(const Views &views, int q, std::vector<double> &values)>;

/// A view leaves the field of the unmeshed magnets out of the air, where a field file must show it.
void add_magnets_in_air(const fem::CellValues &values, FieldView &view)
{
  const motion::MagnetField *magnets = view.magnets;
  if (magnets == nullptr || magnets->empty() || magnets->reaches(values.cell()))
    return;
  for (int q = 0; q < values.n_points(); ++q) {
    const motion::MagnetSample sample = magnets->field(values.point(q), magnets->time());
    view.B[q] += sample.B;
    view.H[q] += sample.H;
  }
}

std::function<results::CellNumbers(const fem::Field &)> numbers_of(ViewMaker make_views,
                                                                   PointWriter write)
{
  return [make_views = std::move(make_views),
          write = std::move(write)](const fem::Field &solution) -> results::CellNumbers {
    return [views = std::make_shared<Views>(make_views(solution)), write,
            numbers = std::vector<double>()](const fem::CellValues &values) mutable {
      for (const auto &view : *views) {
        view->evaluate_magnetic(values);
        view->evaluate_electric(values);
        add_magnets_in_air(values, *view);
      }
      numbers.clear();
      for (int q = 0; q < values.n_points(); ++q)
        write(*views, q, numbers);
      return std::span<const double>(numbers);
    };
  };
}

results::Quantities quantities_of(const fem::Space &space, std::vector<results::Quantity> fields,
                                  ViewMaker make_views, PointWriter write)
{
  results::Quantities quantities;
  quantities.fields = std::move(fields);
  quantities.effects = effects_of(make_views);
  quantities.extras = numbers_of(std::move(make_views), std::move(write));
  quantities.append = [](const results::Sample &sample, std::vector<double> &values) {
    values.insert(values.end(), sample.extras.begin(), sample.extras.end());
  };
  quantities.needs_only_extras = true;
  return results::with_cell_labels(space, std::move(quantities));
}

void append_vector(std::vector<double> &values, const Vector3 &vector)
{
  for (const double component : vector)
    values.push_back(component);
}

void append_field(Shown field, const FieldView &view, int q, std::vector<double> &values)
{
  const materials::Conduction *law = view.conduction(q);
  switch (field) {
  case Shown::B:
    return append_vector(values, view.B[q]);
  case Shown::H:
    return append_vector(values, view.H[q]);
  case Shown::J:
    return append_vector(values, view.J[q]);
  case Shown::relative_permeability:
    return values.push_back(1 / (materials::mu0 * view.laws()[q].secant(view.B[q])));
  case Shown::J_over_Jc:
    assert(law != nullptr);
    return values.push_back(
        law->critical_current_density > 0 ? norm(view.J[q]) / law->critical_current_density : 0);
  case Shown::resistivity:
    assert(law != nullptr);
    return values.push_back(law->resistivity(norm(view.J[q])).secant);
  case Shown::E:
    return append_vector(values, view.E[q]);
  case Shown::loss_density:
    return values.push_back(view.loss[q]);
  }
}

} // namespace

std::function<results::CellNumbers(const fem::Field &)> effects_of(ViewMaker views)
{
  return numbers_of(std::move(views), [](const Views &own, int q, std::vector<double> &values) {
    double loss = 0;
    for (const auto &view : own)
      loss += view->loss[q];
    values.push_back(loss / static_cast<double>(own.size()));
    for (const auto &view : own)
      append_vector(values, view->B[q]);
  });
}

results::Quantities real_fields(const fem::Space &space, std::vector<Shown> shown, ViewMaker views)
{
  // These are in the order of Shown.
  const std::array<results::Quantity, 8> all{{{"B", 3},
                                              {"H", 3},
                                              {"J", 3},
                                              {"relative_permeability"},
                                              {"J_over_Jc"},
                                              {"resistivity"},
                                              {"E", 3},
                                              {"loss_density"}}};
  std::vector<results::Quantity> fields;
  fields.reserve(shown.size());
  for (const Shown field : shown)
    fields.push_back(all[static_cast<int>(field)]);
  return quantities_of(
      space, std::move(fields), std::move(views),
      [shown = std::move(shown)](const Views &own, int q, std::vector<double> &values) {
        for (const Shown field : shown)
          append_field(field, *own.front(), q, values);
      });
}

results::Quantities phasor_fields(const fem::Space &space, ViewMaker views)
{
  std::vector<results::Quantity> fields;
  for (const std::string name : {"B", "H", "J"})
    fields.insert(fields.end(), {{.name = name + "_re", .components = 3, .has_suffix = true},
                                 {.name = name + "_im", .components = 3, .has_suffix = true},
                                 {.name = name + "_abs"}});
  fields.push_back({"loss_density"});
  const auto write = [](const Views &parts, int q, std::vector<double> &values) {
    const FieldView &real = *parts[0], &imaginary = *parts[1];
    for (const auto field : {&FieldView::B, &FieldView::H, &FieldView::J}) {
      append_vector(values, (real.*field)[q]);
      append_vector(values, (imaginary.*field)[q]);
      values.push_back(std::hypot(norm((real.*field)[q]), norm((imaginary.*field)[q])));
    }
    values.push_back((real.loss[q] + imaginary.loss[q]) / 2);
  };
  return quantities_of(space, std::move(fields), std::move(views), write);
}

} // namespace curlew::physics::observables
