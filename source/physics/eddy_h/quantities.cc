#include "quantities.h"

namespace curlew::physics::eddy_h {

results::Quantities transient_quantities(const fem::Space &space, const Media &media)
{
  results::Quantities quantities;
  quantities.fields = {{"H", 3}, {"B", 3}, {"J", 3}, {"J_over_Jc"}, {"resistivity"}};
  quantities.append = [&space, &media](const results::Sample &sample, std::vector<double> &values) {
    const int material = space.mesh().materials[sample.cell];
    const Vector3 B = media.flux_density(material, sample.inside, sample.value);
    for (const Vector3 &vector : {sample.value, B, sample.curl})
      values.insert(values.end(), vector.begin(), vector.end());
    const Conduction law = media.conduction(material, sample.inside, B);
    const double J = norm(sample.curl);
    values.push_back(law.critical_current_density > 0 ? J / law.critical_current_density : 0);
    values.push_back(law.resistivity(J).secant);
  };
  return results::with_cell_labels(space, std::move(quantities));
}

void summarise_errors(const fem::Space &space, const Settings &settings,
                      const solvers::TimeState &state, results::Json &entries, results::Log &log)
{
  entries.update(work_and_errors(space, state.solution, settings, state.time));
  if (entries.contains("errors"))
    log.info("Errors in L2: {:.4e} of H, {:.4e} of J", entries["errors"]["l2"].get<double>(),
             entries["errors"]["curl"].get<double>());
}

} // namespace curlew::physics::eddy_h
