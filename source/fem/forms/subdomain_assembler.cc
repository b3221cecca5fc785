#include <curlew/fem/subdomain_assembler.h>
#include <curlew/linalg/dense.h>
#include <curlew/mesh/section.h>

#include <algorithm>
#include <limits>
#include <map>
#include <string_view>

namespace curlew::fem {
namespace {

/// The least, the largest and the mean value of a coefficient's sample.
bddc::Coefficient range_of(double scalar)
{
  return {scalar, scalar, scalar};
}

bddc::Coefficient range_of(const SymmetricTensor &tensor)
{
  const auto [least, most] = extreme_eigenvalues(tensor);
  return {least, most, (tensor.xx + tensor.yy + tensor.zz) / 3};
}

template <typename T>
bddc::Coefficient summarise(const std::vector<T> &samples, const CellValues &values, double volume)
{
  if (samples.empty())
    return range_of(0.0);
  if (samples.size() == 1)
    return range_of(samples[0]);
  bddc::Coefficient result{std::numeric_limits<double>::infinity(), 0, 0};
  for (int q = 0; q < values.n_points(); ++q) {
    const bddc::Coefficient sample = range_of(samples[q]);
    result.min = std::min(result.min, sample.min);
    result.max = std::max(result.max, sample.max);
    result.mean += values.JxW(q) * sample.mean;
  }
  result.mean = std::min(std::max(result.mean / volume, result.min), result.max);
  return result;
}

/// Gradients have no curl, so all that a matrix of curls has in the rows of nodes is round-off.
void clear_nodes(std::span<const bddc::Role> roles, std::span<const int> dofs,
                 linalg::MatrixView lower)
{
  for (int k = 0; k < lower.rows; ++k)
    if (dofs[k] >= 0 && roles[dofs[k]].kind == bddc::Role::Kind::node)
      for (int l = 0; l < lower.rows; ++l)
        lower(k, l) = lower(l, k) = 0;
}

/// The solvers take the size of a cell from its volume. So they are shown one with its true shape
/// in space, or with the shape of a brick if it is a section's. They also compare the coefficients
/// of edge elements with the matrix, so those are scaled to keep their products with the volume.
bddc::Cell as_single_cell(bddc::Cell cell, const CellValues &values, double longest)
{
  const mesh::Mesh &mesh = values.space().mesh();
  const double own = mesh.kinds.is_section() ? base_area(mesh, values.cell()) * longest
                                             : cell.volume / mesh.symmetry.copies;
  const double factor = std::exchange(cell.volume, own) / own;
  if (const Basis &basis = values.space().basis();
      basis.family == Family::edge && basis.components != Components::across)
    for (bddc::Coefficient *range : {&cell.alpha, &cell.beta})
      *range = {factor * range->min, factor * range->max, factor * range->mean};
  return cell;
}

bddc::Cell describe_cell(const CellValues &values, const CellCoefficients &coefficients,
                         int material)
{
  double volume = 0;
  for (int q = 0; q < values.n_points(); ++q)
    volume += values.JxW(q);
  const auto [shortest, longest] = values.geometry().edge_lengths();
  const bddc::Cell cell{.material = material,
                        .volume = volume,
                        .aspect_ratio = longest / shortest,
                        .alpha = coefficients.alpha_tensor.empty()
                                     ? summarise(coefficients.alpha, values, volume)
                                     : summarise(coefficients.alpha_tensor, values, volume),
                        .beta = coefficients.beta_tensor.empty()
                                    ? summarise(coefficients.beta, values, volume)
                                    : summarise(coefficients.beta_tensor, values, volume)};
  return as_single_cell(cell, values, longest);
}

} // namespace

SubdomainAssembler::SubdomainAssembler(const Space &space, Options options)
    : SubdomainAssembler(space, nullptr, options)
{
}

SubdomainAssembler::SubdomainAssembler(const JointSpace &space, Options options)
    : SubdomainAssembler(space.edges(), &space, options)
{
}

SubdomainAssembler::SubdomainAssembler(const Space &space, const JointSpace *subspace,
                                       Options options)
    : owner(&space), joint(subspace), settings(options), values(space), cell_matrix(values),
      nodal_matrix(values, CellMatrix::Functions::gradients), remaining(space.n_subdomains()),
      assemblers(space.n_subdomains())
{
  const auto bytes = [](std::span<const int> list) {
    return std::string_view(reinterpret_cast<const char *>(list.data()), list.size_bytes());
  };
  std::vector<linalg::IndexLists> joint_dofs(joint != nullptr ? space.n_subdomains() : 0);
  std::map<std::array<std::string_view, 2>, int> first_with;
  for (int s = 0; s < space.n_subdomains(); ++s) {
    std::array<std::string_view, 2> key{bytes(space.subdomain_cell_dofs(s))};
    if (joint != nullptr) {
      joint_dofs[s] = joint->cell_dofs(s);
      key = {bytes(joint_dofs[s].entries), bytes(joint_dofs[s].starts)};
    }
    kinds.push_back(first_with.try_emplace(key, s).first->second);
    ++remaining[kinds.back()];
  }
}

linalg::MatrixView SubdomainAssembler::to_joint(int cell, std::span<const int> dofs,
                                                linalg::MatrixView matrix)
{
  const int subdomain = owner->subdomain_of(cell), n = matrix.rows,
            m = static_cast<int>(dofs.size());
  places.resize(joint->roles(subdomain).size());
  for (int k = 0; k < m; ++k)
    if (dofs[k] >= 0)
      places[dofs[k]] = k;
  terms.clear();
  for (int i = 0; i < n; ++i)
    if (const int row = owner->cell_dofs(cell)[i]; row >= 0)
      joint->rows(subdomain).for_entries(row, [&](int dof, double value) {
        terms.push_back({i, places[dof], value});
      });

  linalg::symmetrize(matrix);
  half.reset(n, m);
  for (const auto [i, k, value] : terms)
    for (int j = 0; j < n; ++j)
      half(j, k) += value * matrix(j, i);
  reduced.reset(m, m);
  for (const auto [i, k, value] : terms)
    for (int l = 0; l <= k; ++l)
      reduced(k, l) += value * half(i, l);
  return reduced;
}

std::shared_ptr<const linalg::Assembler>
SubdomainAssembler::assembler_for(int subdomain, const bddc::Subdomain &outline)
{
  const int kind = kinds[subdomain];
  if (!assemblers[kind])
    assemblers[kind] = std::make_shared<linalg::Assembler>(outline.cell_dofs, outline.dofs.size());
  return assemblers[kind];
}

void SubdomainAssembler::finish(int subdomain)
{
  if (--remaining[kinds[subdomain]] <= 0)
    assemblers[kinds[subdomain]].reset();
}

void SubdomainAssembler::assemble(int subdomain, bddc::Subdomain &target,
                                  const Coefficients &coefficients, const Observer &observer)
{
  const std::span<const int> cells = owner->cells(subdomain);
  const auto assembler = assembler_for(subdomain, target);
  if (!settings.repeated)
    finish(subdomain);
  target.matrix = assembler->zero_matrix();
  if (settings.mass)
    target.mass = assembler->zero_matrix();
  target.cells.resize(cells.size());

  const bool may_use_nodes = joint != nullptr && !observer;
  CellCoefficients samples;
  for (int k = 0; k < std::ssize(cells); ++k) {
    if (may_use_nodes && target.cell_dofs[k].empty())
      continue;
    const int cell = cells[k];
    values.reinit(cell);
    samples.alpha.clear();
    samples.alpha_tensor.clear();
    samples.beta.clear();
    samples.beta_tensor.clear();
    coefficients(values, samples);
    target.cells[k] = describe_cell(values, samples, owner->mesh().materials[cell]);

    if (may_use_nodes && !joint->node_signs(subdomain, k).empty())
      add_nodal_cell(*assembler, k, samples, target);
    else
      add_cell(*assembler, k, samples, observer, target);
  }
}

void SubdomainAssembler::add_nodal_cell(const linalg::Assembler &assembler, int place,
                                        const CellCoefficients &samples, bddc::Subdomain &target)
{
  const std::span<const int> signs = joint->node_signs(owner->subdomain_of(values.cell()), place);
  const linalg::MatrixView term = nodal_matrix.mass(samples);
  for (int j = 0; j < term.columns; ++j)
    for (int i = j; i < term.rows; ++i)
      term(i, j) *= signs[i] * signs[j];
  assembler.add(target.matrix, place, term);
  if (settings.mass)
    assembler.add(target.mass, place, term);
}

void SubdomainAssembler::add_cell(const linalg::Assembler &assembler, int place,
                                  const CellCoefficients &samples, const Observer &observer,
                                  bddc::Subdomain &target)
{
  const int cell = values.cell();
  const linalg::MatrixView matrix = cell_matrix.whole(samples);
  if (observer)
    observer(values, matrix);
  const auto add = [&](linalg::SymmetricMatrix &sum, linalg::MatrixView term) {
    apply_signs(owner->cell_signs(cell), term);
    if (joint != nullptr) {
      term = to_joint(cell, target.cell_dofs[place], term);
      if (!observer && target.cells[place].beta.max == 0)
        clear_nodes(joint->roles(owner->subdomain_of(cell)), target.cell_dofs[place], term);
    }
    assembler.add(sum, place, term);
  };
  add(target.matrix, matrix);
  if (settings.mass)
    add(target.mass, cell_matrix.mass(samples));
}

} // namespace curlew::fem
