#include "survey.h"

#include <fmt/format.h>

#include <algorithm>

namespace curlew::physics::magnetic {
namespace {

/// A curve's slope may jump by this factor at its end without a warning.
constexpr double slight_kink = 2;

/// At each point: J, and the applied field's part of B.
class SourceValues {
public:
  SourceValues(const Model &the_model, const coils::CurrentDensity &J,
               const fem::Quadratures &points)
      : model(the_model), densities(J, points), values(model.space, points)
  {
  }

  std::span<const Vector3> at(int cell)
  {
    const std::span<const Vector3> J = densities.at(cell);
    applied.assign(J.size(), Vector3{});
    if (model.applied) {
      values.reinit(cell);
      model.applied_part(values, applied);
    }
    both.clear();
    for (std::size_t q = 0; q < J.size(); ++q)
      both.insert(both.end(), {J[q], applied[q]});
    return both;
  }

private:
  const Model &model;
  coils::DensityValues densities;
  fem::CellValues values;
  std::vector<Vector3> applied, both;
};

} // namespace

Survey survey_field(const Model &model, const fem::Field &A)
{
  Survey survey{.largest_B = std::vector<double>(model.media.size())};
  fem::CellValues values(model.space);
  FieldValues field(model);
  for_each_cell(values, [&](int) {
    field.evaluate(values, A);
    double &largest = survey.largest_B[field.material];
    for (int q = 0; q < values.n_points(); ++q) {
      survey.energy += values.JxW(q) * field.laws[q].at(field.B[q]).energy;
      largest = std::max(largest, norm(field.B[q] - field.laws[q].remanence));
    }
  });
  survey.energy = parallel::sum(model.space.comm(), survey.energy);
  parallel::reduce<double>(model.space.comm(), survey.largest_B, MPI_MAX);
  return survey;
}

void warn_of_kinks(const Media &media, std::span<const double> largest_B, results::Log &log)
{
  for (int m = 0; m < media.size(); ++m) {
    const auto &table = media.table(m);
    if (!table)
      continue;
    const double end = table->curve.points().back().B, slope = table->curve.last_permeability();
    if (largest_B[m] > end && std::max(slope, 1 / slope) > slight_kink)
      log.warning(fmt::format(
          "{} ends at {:.4g} T with the slope {:.3g} mu0, and B reaches {:.4g} T. The curve goes "
          "on with the slope mu0, and so has a kink there.\nExtend the table into saturation.",
          media[m].bh_location.describe(), end, slope, largest_B[m]));
  }
}

results::Quantities magnetic_quantities(const Model &model, const coils::CurrentDensity &J)
{
  results::Quantities quantities;
  quantities.fields = {{"B", 3}, {"H", 3}, {"J", 3}, {"relative_permeability"}};
  quantities.extras = [&model, &J](const fem::Quadratures &points) -> results::CellVectors {
    return std::bind_front(&SourceValues::at, std::make_shared<SourceValues>(model, J, points));
  };
  quantities.append = [&model](const results::Sample &sample, std::vector<double> &values) {
    const MagneticLaw law =
        model.media.law(model.space.mesh().materials[sample.cell], sample.inside);
    const Vector3 B = sample.curl + sample.extras[1];
    for (const Vector3 &vector : {B, law.field_strength(B), sample.extras[0]})
      values.insert(values.end(), vector.begin(), vector.end());
    values.push_back(1 / (mu0 * law.at(B).secant));
  };
  return results::with_cell_labels(model.space, std::move(quantities));
}

} // namespace curlew::physics::magnetic
