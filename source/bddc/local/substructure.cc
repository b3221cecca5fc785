#include "coefficients.h"
#include "substructure.h"

#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <locale>
#include <sstream>

namespace curlew::bddc {
namespace {

std::string likely_cause(const Subdomain &subdomain)
{
  if (!std::ranges::all_of(subdomain.matrix.values, [](double v) { return std::isfinite(v); }))
    return "Its matrix has entries that are not finite: look for a coefficient that overflows.";

  if (!subdomain.constant.empty() && subdomain.roles.empty())
    return "The whole matrix must be positive definite: alpha must be positive, and each connected "
           "part of the domain needs a mass term or a node on the Dirichlet boundary.";

  double ratio = 0;
  for (const Cell &cell : subdomain.cells)
    ratio = std::max(ratio, cell.alpha.max / mass_term(cell.beta.min, cell.volume));
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(1);
  if (ratio > 1e10)
    text << "alpha / (beta h^2) reaches " << std::scientific << ratio
         << " there, and near 1e15 round-off swallows the beta term. Raise beta or lower alpha.";
  else
    text << "Either alpha / (beta h^2) is near 1e15, where round-off swallows the beta term, or "
            "cells are degenerate, or the matrix is not positive definite.";
  return text.str();
}

} // namespace

void reset(linalg::Split<linalg::Vector> &x, int parts, std::size_t n)
{
  x.set_parts(parts);
  for (linalg::Vector &part : x)
    part.assign(n, 0.0);
}

void Substructure::prepare_interior(Workspace &workspace)
{
  if (!interior_is_factored && !factor_interior(workspace))
    break_down();
  interior_is_factored = true;
}

void Substructure::use_sum_of_parts(bool on)
{
  const bool wanted = on && is_complex();
  interior_is_factored = interior_is_factored && wanted == sums_parts;
  sums_parts = wanted;
}

linalg::SplitMatrix Substructure::matrix_to_factor(Workspace &workspace) const
{
  linalg::SplitMatrix parts = subdomain.parts();
  if (!floor && !sums_parts)
    return parts;
  linalg::SymmetricMatrix &matrix = workspace.shifted = subdomain.matrix;
  parts.real() = &matrix;
  if (sums_parts) {
    linalg::add(matrix.values, 1, subdomain.imaginary.values);
    parts.set_parts(1);
  }
  if (!floor)
    return parts;

  // The shift is just enough to keep the kernel's pivots positive. The diagonal entry of a gradient
  // is zero.
  constexpr double share_of_diagonal = 2e-15, share_of_floor = 1e-10;
  const std::vector<double> additions = floor(subdomain);
  for (int dof = 0; dof < matrix.size(); ++dof)
    matrix.diagonal(dof) +=
        share_of_diagonal * matrix.diagonal(dof) + share_of_floor * additions.at(dof);
  return parts;
}

void Substructure::set_coarse_basis(const linalg::Split<linalg::Matrix> &transposed,
                                    linalg::Precision precision)
{
  phi.set_parts(transposed.n_parts());
  for (int part = 0; part < phi.n_parts(); ++part)
    phi[part].pack_transpose(transposed[part], precision);
}

void Substructure::break_down() const
{
  throw BreakdownError("the factorisation of subdomain " + std::to_string(subdomain.id) +
                       " broke down. " + likely_cause(subdomain));
}

} // namespace curlew::bddc
