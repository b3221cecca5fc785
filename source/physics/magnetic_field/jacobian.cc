#include "jacobian.h"

#include <curlew/bddc/regions.h>
#include <curlew/parallel/errors.h>

#include <algorithm>

namespace curlew::physics::magnetic_field {
namespace {

/// Whether BDDC reads only the extremes of the coefficients in a subdomain, so that its cells may
/// be merged.
bool sees_only_extremes(const bddc::Options &options)
{
  return options.scaling.value_or(bddc::Scaling::deluxe) == bddc::Scaling::deluxe &&
         options.objects.value_or(bddc::Objects::geometric) == bddc::Objects::geometric;
}

} // namespace

Jacobian::Jacobian(const fem::Space &space, const Laws &laws, bool with_mass_matrices)
    : comm(space.comm()), is_joint(false),
      assembler(space, {.mass = with_mass_matrices, .repeated = true})
{
  for (int s = 0; s < space.n_subdomains(); ++s)
    parts.push_back(space.outline(s));
  classify(space, laws);
}

Jacobian::Jacobian(const fem::JointSpace &space, const Laws &laws,
                   const solvers::LinearOptions &solver, std::vector<Resistor> resistors)
    : comm(space.edges().comm()), is_joint(true),
      merges_passive_cells(sees_only_extremes(solver.bddc)),
      assembler(space, {.mass = needs_mass(solver), .repeated = true}),
      series_resistors(std::move(resistors))
{
  for (int s = 0; s < space.edges().n_subdomains(); ++s)
    parts.push_back(space.outline(s));
  classify(space.edges(), laws);
}

void Jacobian::classify(const fem::Space &space, const Laws &laws)
{
  changes.resize(parts.size(), Changes::never);
  bases.resize(parts.size());
  const auto changes_of = [&](int material) {
    const materials::Material &given = laws.media()[material];
    if (laws.is_passive(material) || (is_joint && laws.is_plain_superconductor(material)))
      return Changes::never;
    const bool is_lasting = laws.is_superconductor(material)
                                ? !given.saturates() && !given.magnetic_law_varies()
                                : laws.is_linear(material) && !laws.media().varies(material);
    return is_lasting ? Changes::with_step : Changes::always;
  };
  const auto raise = [&](int s, Changes least) { changes[s] = std::max(changes[s], least); };
  for (const int cell : space.cells())
    raise(space.subdomain_of(cell), changes_of(space.mesh().materials[cell]));
  for (const Resistor &resistor : series_resistors)
    raise(resistor.subdomain, Changes::with_step);
}

void Jacobian::assemble(int s, double step_size,
                        const fem::SubdomainAssembler::Coefficients &coefficients,
                        bool has_supercurrents)
{
  bddc::Subdomain &part = parts[s];
  assembler.assemble(s, part, coefficients);
  if (changes[s] == Changes::never) {
    assembler.finish(s);
    if (merges_passive_cells && !has_supercurrents)
      bddc::merge_cells(part);
  }
  for (const auto &[subdomain, dof, ohms] : series_resistors)
    if (subdomain == s)
      part.matrix.diagonal(dof) += factor(step_size) * ohms;
  if (has_supercurrents)
    bases[s] = {part.matrix.values, part.cells};
}

std::vector<int> Jacobian::update(double step_size, double stiffness_limit,
                                  const fem::SubdomainAssembler::Coefficients &coefficients,
                                  Supercurrents &supercurrents)
{
  Changes stale = Changes::always;
  if (step_size != assembled_step_size || stiffness_limit != assembled_limit)
    stale = assembled_step_size == 0 ? Changes::never : Changes::with_step;
  std::vector<int> changed;
  parallel::collectively(comm, [&] {
    for (int s = 0; s < std::ssize(parts); ++s) {
      if (changes[s] < stale && !supercurrents.have_moved(s))
        continue;
      linalg::SymmetricMatrix &matrix = parts[s].matrix;
      const std::vector<double> before = std::move(matrix.values);
      if (changes[s] >= stale) {
        assemble(s, step_size, coefficients, supercurrents.lie_in(s));
      } else {
        matrix.values = bases[s].values;
        parts[s].cells = bases[s].cells;
      }
      supercurrents.add_matrix(s, factor(step_size), parts[s]);
      if (matrix.values != before)
        changed.push_back(s);
    }
  });
  assembled_step_size = step_size;
  assembled_limit = stiffness_limit;
  return changed;
}

} // namespace curlew::physics::magnetic_field
