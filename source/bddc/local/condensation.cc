#include "condensation.h"

#include <algorithm>
#include <functional>

namespace curlew::bddc {
namespace {

using linalg::Split;

/// A plan is remembered once a second subdomain looks alike, which on an unstructured mesh hardly
/// any does.
std::shared_ptr<const linalg::EliminationTree>
elimination_plan(const linalg::SymmetricMatrix &matrix, const std::vector<int> &kept,
                 Workspace &workspace)
{
  const auto [alike, is_first] = workspace.plans.try_emplace({matrix.values.size(), kept});
  for (const Workspace::Plan &plan : alike->second)
    if (plan.pattern == matrix.pattern || *plan.pattern == *matrix.pattern)
      return plan.tree;
  auto tree = std::make_shared<const linalg::EliminationTree>(*matrix.pattern, kept);
  if (!is_first)
    alike->second.push_back({matrix.pattern, tree});
  return tree;
}

} // namespace

bool Condensation::factor(const linalg::SplitMatrix &matrix, Workspace &workspace)
{
  is_stored = false;
  if (!tree)
    tree = elimination_plan(subdomain.matrix, boundary.dofs, workspace);
  operations = tree->flops;
  const auto rest = interior.factor(*tree, matrix, workspace.elimination);
  if (!rest)
    return false;
  complement.set_parts(rest->n_parts());
  for (int p = 0; p < complement.n_parts(); ++p)
    complement[p].pack((*rest)[p]);
  is_stored = true;
  return true;
}

void Condensation::prepare_iteration()
{
  // The three blocks have up to 1.6 entries of 10 bytes for each one in the triangle.
  const std::size_t blocks = 16 * subdomain.matrix.values.size() * complement.n_parts();
  if (!is_stored || linalg::bytes(complement) <= interior.bytes() + blocks)
    return;
  constexpr int inside = 0, on_boundary = 1;
  std::vector<std::uint8_t> sides(subdomain.dofs.size(), inside);
  for (const int dof : boundary.dofs)
    sides[dof] = on_boundary;
  release();
  inward.assign(subdomain.parts(), sides, inside, on_boundary);
  outward.assign(subdomain.parts(), sides, on_boundary, inside);
  along.assign(subdomain.parts(), sides, on_boundary, on_boundary);
}

void Condensation::release()
{
  complement = {};
  is_stored = false;
}

void Condensation::clear_boundary(Split<linalg::Vector> &x) const
{
  for (linalg::Vector &part : x)
    for (const int dof : boundary.dofs)
      part[dof] = 0;
}

void Condensation::condense(const linalg::SplitSpan &x, Workspace &workspace) const
{
  if (subdomain.dofs.empty())
    return;
  interior.solve(x, workspace.elimination);
  if (boundary.dofs.empty())
    return;
  if (!is_stored)
    return outward.add_product(-1, x, x);

  Split<linalg::Vector> &inside = workspace.vector, &product = workspace.product;
  inside.set_parts(x.n_parts());
  for (int p = 0; p < x.n_parts(); ++p)
    inside[p].assign(x[p].begin(), x[p].end());
  clear_boundary(inside);
  reset(product, x.n_parts(), subdomain.dofs.size());
  linalg::add_product(subdomain.parts(), 1, inside, product);
  for (int p = 0; p < x.n_parts(); ++p)
    for (const int dof : boundary.dofs)
      x[p][dof] -= product[p][dof];
}

void Condensation::recover(const linalg::SplitSpan &x, Workspace &workspace) const
{
  if (boundary.dofs.empty())
    return;
  Split<linalg::Vector> &change = workspace.product;
  reset(change, x.n_parts(), subdomain.dofs.size());
  if (is_stored) {
    Split<linalg::Vector> &trace = workspace.vector;
    reset(trace, x.n_parts(), subdomain.dofs.size());
    for (int p = 0; p < x.n_parts(); ++p)
      for (const int dof : boundary.dofs)
        trace[p][dof] = x[p][dof];
    linalg::add_product(subdomain.parts(), 1, trace, change);
    clear_boundary(change);
  } else
    inward.add_product(1, x, change);
  interior.solve(change, workspace.elimination);
  for (int p = 0; p < x.n_parts(); ++p)
    std::ranges::transform(x[p], change[p], x[p].begin(), std::minus());
}

void Condensation::add_product(const Split<double *> &x, const Split<double *> &y,
                               Workspace &workspace) const
{
  if (boundary.dofs.empty())
    return;
  if (is_stored)
    return linalg::add_product(complement, x, y);

  // S x is the boundary's part of A times the extension of least energy.
  Split<linalg::Vector> &extension = workspace.vector, &product = workspace.product;
  reset(extension, x.n_parts(), subdomain.dofs.size());
  reset(product, x.n_parts(), subdomain.dofs.size());
  for (int p = 0; p < x.n_parts(); ++p)
    for (std::size_t k = 0; k < boundary.dofs.size(); ++k)
      extension[p][boundary.dofs[k]] = x[p][k];
  inward.add_product(-1, extension, extension);
  interior.solve(extension, workspace.elimination);
  outward.add_product(1, extension, product);
  along.add_product(1, extension, product);
  for (int p = 0; p < x.n_parts(); ++p)
    for (std::size_t k = 0; k < boundary.dofs.size(); ++k)
      y[p][k] += product[p][boundary.dofs[k]];
}

std::size_t Condensation::bytes_per_product() const
{
  return is_stored ? linalg::bytes(complement)
                   : interior.bytes() + inward.bytes() + outward.bytes() + along.bytes();
}

} // namespace curlew::bddc
