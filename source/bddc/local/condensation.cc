#include "condensation.h"

#include <curlew/linalg/dense.h>

#include <cassert>
#include <utility>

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
  workspace.owner_of_latest = nullptr;
  if (!tree)
    tree = elimination_plan(subdomain.matrix, boundary.dofs, workspace);
  operations = tree->flops;
  const auto schur = interior.factor(*tree, matrix, workspace.elimination);
  if (!schur)
    return false;
  workspace.latest = *schur;
  workspace.owner_of_latest = this;
  const std::size_t n = boundary.dofs.size();
  is_worth_storing = matrix.n_parts() * sizeof(double) * n * n / 2 <= interior.bytes_per_product();
  if (is_worth_storing)
    hold(workspace);
  return true;
}

Split<linalg::MatrixView> Condensation::take_schur(Workspace &workspace)
{
  assert(has_schur(workspace));
  if (std::exchange(workspace.owner_of_latest, nullptr) == this) {
    for (const linalg::MatrixView part : workspace.latest)
      linalg::symmetrize(part);
    return workspace.latest;
  }
  workspace.schur.set_parts(complement.n_parts());
  for (int p = 0; p < complement.n_parts(); ++p)
    complement[p].unpack(workspace.schur[p]);
  return workspace.schur;
}

void Condensation::hold(const Workspace &workspace)
{
  assert(has_schur(workspace));
  if (std::exchange(is_stored, true))
    return;
  complement.set_parts(workspace.latest.n_parts());
  for (int p = 0; p < complement.n_parts(); ++p)
    complement[p].pack(workspace.latest[p]);
}

void Condensation::release()
{
  if (is_worth_storing)
    return;
  complement = {};
  is_stored = false;
}

void Condensation::condense(const linalg::SplitSpan &x, Workspace &workspace) const
{
  if (!subdomain.dofs.empty())
    interior.condense(subdomain.parts(), x, workspace.elimination);
}

void Condensation::recover(const linalg::SplitSpan &x, Workspace &workspace) const
{
  if (!boundary.dofs.empty())
    interior.recover(subdomain.parts(), x, workspace.elimination);
}

void Condensation::add_product(const Split<double *> &x, const Split<double *> &y,
                               Workspace &workspace) const
{
  if (is_stored)
    linalg::add_product(complement, x, y);
  else if (!boundary.dofs.empty())
    interior.add_schur_product(subdomain.parts(), x, y, workspace.elimination);
}

std::size_t Condensation::bytes_per_product() const
{
  if (boundary.dofs.empty())
    return 0;
  return is_stored ? linalg::bytes(complement) : interior.bytes_per_product();
}

} // namespace curlew::bddc
