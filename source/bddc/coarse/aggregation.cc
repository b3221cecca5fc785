#include "aggregation.h"
#include "coefficients.h"
#include "interface/matrix_messages.h"

#include <curlew/linalg/disjoint_sets.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <utility>

namespace curlew::bddc {
namespace {

/// Up to these sizes, a sparse factorisation is faster than a further level. The second is for a
/// real factorisation that is repeated, which has the better kernels, and finds its ordering only
/// once.
constexpr GlobalIndex largest_direct_solve = 3000, largest_repeated_solve = 6000;

/// Coarse unknowns per aggregate. Larger aggregates cost more to factor than they save on the next
/// level.
constexpr double aggregate_size = 250;

/// Fewer subdomains than this get no further level, unless the options ask for one.
constexpr GlobalIndex fewest_subdomains_for_a_level = 32;

/// For each object's slot, the global number of its first primal coefficient.
std::vector<GlobalIndex> number_primal_coefficients(const ChangeOfBasis &change)
{
  const Interface &interface = change.interface();
  GlobalIndex owned = 0;
  for (const Object &object : change.objects())
    owned += interface.owns(object.slot) ? object.n_primal : 0;
  GlobalIndex next = parallel::sum_below(interface.comm(), owned);
  std::vector<GlobalIndex> first(interface.size());
  for (const Object &object : change.objects())
    if (interface.owns(object.slot)) {
      first[object.slot] = next;
      next += object.n_primal;
    }
  interface.combine(first);
  return first;
}

/// An element's matrix is exactly zero between the components of its subdomain, which nodal objects
/// must not take for connected.
void drop_zeros(Subdomain &subdomain)
{
  const linalg::IndexLists &full = *subdomain.matrix.pattern;
  const auto pattern = std::make_shared<linalg::IndexLists>();
  std::vector<int> kept;
  const auto parts = subdomain.parts();
  for (int j = 0; j < full.size(); ++j) {
    for (int k = full.starts[j]; k < full.starts[j + 1]; ++k)
      if (full.entries[k] == j ||
          std::ranges::any_of(parts, [=](const auto *part) { return part->values[k] != 0; })) {
        pattern->entries.push_back(full.entries[k]);
        kept.push_back(k);
      }
    pattern->close_list();
  }
  for (linalg::SymmetricMatrix *part : {&subdomain.matrix, &subdomain.imaginary})
    if (part->size() > 0) {
      std::vector<double> values(kept.size());
      std::ranges::transform(kept, values.begin(), [&](int k) { return part->values[k]; });
      *part = {pattern, std::move(values)};
    }
}

/// `dof_at` is scratch, with an entry for each slot.
std::vector<Role> primal_roles(const ChangeOfBasis &change, int place, const Subdomain &subdomain,
                               std::vector<int> &dof_at)
{
  const auto &[dofs, slots] = change.interface().boundary(place);
  for (std::size_t k = 0; k < dofs.size(); ++k)
    dof_at[slots[k]] = dofs[k];
  std::vector<Role> roles;
  for (const int o : change.objects_of(place)) {
    const Object &object = change.objects()[o];
    for (const int slot : object.averaged)
      roles.push_back(subdomain.roles[dof_at[slot]]);
    roles.insert(roles.end(), object.n_primal - object.averaged.size(),
                 object.kind == Role::Kind::node ? subdomain.roles[dof_at[object.slot]]
                                                 : Role{object.kind});
  }
  return roles;
}

/// The components of the elements are joined where they share a node.
std::vector<Role> joined_roles(std::span<const CoarseElement> elements, const Subdomain &whole)
{
  std::vector<Role> roles(whole.dofs.size());
  linalg::DisjointSets components(static_cast<int>(roles.size()));
  for (int e = 0; e < std::ssize(elements); ++e) {
    std::map<int, int> first_node;
    for (std::size_t k = 0; k < elements[e].roles.size(); ++k) {
      const int dof = whole.cell_dofs[e][k];
      const auto [kind, component] = roles[dof] = elements[e].roles[k];
      if (kind == Role::Kind::node)
        components.join(dof, first_node.try_emplace(component, dof).first->second);
    }
  }
  for (int dof = 0; dof < std::ssize(roles); ++dof)
    roles[dof].component = components.lowest(dof);
  return roles;
}

} // namespace

void CoarseElement::write(parallel::Message &message) const
{
  message.write(position);
  message.write(cell);
  message.write(dofs);
  write_lower(message, matrix);
  message.write(edges);
  message.write(gradient);
  message.write(constant);
  message.write(roles);
}

CoarseElement CoarseElement::read(parallel::Message &message)
{
  return {.position = message.read<double>(),
          .cell = message.read<Cell>(),
          .dofs = message.read_vector<GlobalIndex>(),
          .matrix = read_lower(message),
          .edges = message.read_vector<Edge>(),
          .gradient = message.read_vector<GradientEntry>(),
          .constant = message.read_vector<double>(),
          .roles = message.read_vector<Role>()};
}

std::vector<CoarseElement> coarse_elements(const ChangeOfBasis &change,
                                           std::span<const Subdomain> subdomains)
{
  const std::vector<GlobalIndex> first_number = number_primal_coefficients(change);
  GlobalIndex highest_id = 0;
  for (const Subdomain &subdomain : subdomains)
    highest_id = std::max(highest_id, subdomain.id);
  const double n_ids = parallel::max(change.interface().comm(), highest_id) + 1.0;

  std::vector<CoarseElement> elements(subdomains.size());
  std::vector<int> dof_at(change.interface().size());
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    CoarseElement &element = elements[s];
    element.position = subdomains[s].position.value_or(subdomains[s].id / n_ids);
    element.cell = summarize(subdomains[s].cells);
    if (change.unknowns() == Unknowns::joint)
      element.roles = primal_roles(change, s, subdomains[s], dof_at);
    for (const int o : change.objects_of(s)) {
      const Object &object = change.objects()[o];
      const int first = static_cast<int>(element.dofs.size());
      for (int k = 0; k < object.n_primal; ++k)
        element.dofs.push_back(first_number[object.slot] + k);
      const int n_averages = static_cast<int>(object.averaged.size());
      for (int k = 0; change.unknowns() != Unknowns::edges && k < object.n_primal; ++k)
        element.constant.push_back(k < n_averages ? 1 : 0);
      if (object.edge) {
        element.edges.push_back(*object.edge);
        element.edges.back().first_dof = first;
        element.edges.back().n_dofs = object.n_primal;
      } else if (object.n_primal > n_averages)
        for (const GradientEntry &entry : object.gradient)
          element.gradient.push_back({first + n_averages + entry.dof, entry.vertex, entry.value});
    }
  }
  return elements;
}

GlobalIndex count_aggregates(GlobalIndex n_subdomains, GlobalIndex coarse_size,
                             std::optional<int> levels, bool is_real_and_repeated)
{
  // One bisection fewer than all leaves two subdomains in an aggregate, and two fewer leave four.
  const double all = std::log2(n_subdomains);
  double bisections = 0;
  if (levels)
    bisections = std::min(std::round(all * (*levels - 1) / *levels), all - 1);
  else if (coarse_size > (is_real_and_repeated ? largest_repeated_solve : largest_direct_solve) &&
           n_subdomains >= fewest_subdomains_for_a_level)
    bisections = std::min(std::round(std::log2(coarse_size / aggregate_size)), all - 2);
  return GlobalIndex{1} << std::max(0, static_cast<int>(bisections));
}

Subdomain aggregate(std::span<const CoarseElement> elements, std::optional<linalg::Assembler> &last)
{
  Subdomain subdomain;
  std::vector<GlobalIndex> &dofs = subdomain.dofs;
  for (const CoarseElement &element : elements)
    dofs.insert(dofs.end(), element.dofs.begin(), element.dofs.end());
  std::ranges::sort(dofs);
  dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());

  std::vector<bool> described(dofs.size());
  std::vector<int> local;
  for (const CoarseElement &element : elements) {
    local.clear();
    for (const GlobalIndex dof : element.dofs)
      local.push_back(static_cast<int>(std::ranges::lower_bound(dofs, dof) - dofs.begin()));
    for (Edge edge : element.edges)
      if (edge.first_dof = local[edge.first_dof]; !described[edge.first_dof])
        subdomain.edges.push_back(edge);
    for (const GradientEntry &entry : element.gradient)
      if (!described[local[entry.dof]])
        subdomain.gradient.push_back({local[entry.dof], entry.vertex, entry.value});
    if (!element.constant.empty()) {
      subdomain.constant.resize(dofs.size());
      for (std::size_t k = 0; k < local.size(); ++k)
        subdomain.constant[local[k]] = element.constant[k];
    }
    for (const int dof : local)
      described[dof] = true;
    subdomain.cell_dofs.append(local);
    subdomain.cells.push_back(element.cell);
  }

  if (!last || last->elements() != subdomain.cell_dofs)
    last.emplace(subdomain.cell_dofs, static_cast<int>(dofs.size()));
  const linalg::Assembler &assembler = *last;
  subdomain.matrix = assembler.zero_matrix();
  for (int e = 0; e < std::ssize(elements); ++e) {
    const linalg::Split<linalg::Matrix> &matrix = elements[e].matrix;
    if (matrix.is_complex() && !subdomain.is_complex())
      subdomain.imaginary = assembler.zero_matrix();
    for (int p = 0; p < matrix.n_parts(); ++p)
      assembler.add(p == 0 ? subdomain.matrix : subdomain.imaginary, e, matrix[p]);
  }
  if (!elements.front().roles.empty())
    subdomain.roles = joined_roles(elements, subdomain);
  else if (!subdomain.constant.empty())
    drop_zeros(subdomain);
  return subdomain;
}

} // namespace curlew::bddc
