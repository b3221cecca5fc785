#include "curl_fit.h"
#include "linear_problem.h"

#include <curlew/fem/cuts.h>
#include <curlew/mesh/section.h>
#include <curlew/parallel/errors.h>

#include <cmath>

namespace curlew::physics::magnetic_field::h_phi {
namespace {

/// The weight of H^2 beside that of the curl's misfit, in units of the sources' size. It picks one
/// of the fields with the same curl, and changes that curl by less than this fraction.
constexpr double regularisation = 1e-5;

double volume_of(const fem::Space &space, const std::vector<bool> &marks)
{
  double volume = 0;
  fem::CellValues values(space, 1);
  parallel::collectively(space.comm(), [&] {
    for (const int cell : fem::marked_cells(marks)) {
      values.reinit(cell);
      for (int q = 0; q < values.n_points(); ++q)
        volume += values.JxW(q);
    }
  });
  return parallel::sum(space.comm(), volume);
}

fem::JointSpace space_of_fit(const fem::Space &edges, std::vector<bool> marks)
{
  marks.flip();
  return {edges, marks, fem::cut_fields(edges, marks), fem::JointSpace::Potential::absent};
}

/// The solver chooses its method by the cells, among which only the sources matter.
void keep_marked_cells(bddc::Subdomain &subdomain, std::span<const int> cells,
                       const std::vector<bool> &marks)
{
  std::vector<bddc::Cell> kept;
  linalg::IndexLists dofs;
  for (int k = 0; k < std::ssize(cells); ++k)
    if (marks[cells[k]]) {
      kept.push_back(subdomain.cells[k]);
      std::ranges::copy(subdomain.cell_dofs[k], std::back_inserter(dofs.entries));
      dofs.close_list();
    }
  subdomain.cells = std::move(kept);
  subdomain.cell_dofs = std::move(dofs);
}

std::vector<bddc::Subdomain> matrices_of_fit(const fem::JointSpace &joint,
                                             const std::vector<bool> &carries)
{
  const fem::Space &edges = joint.edges();
  const mesh::Mesh &mesh = edges.mesh();
  const double beta =
      regularisation / (mesh.kinds.is_section()
                            ? base_area(mesh, carries)
                            : std::pow(volume_of(edges, carries) / mesh.symmetry.copies, 2.0 / 3));
  const auto fill = [&](const fem::CellValues &values, fem::CellCoefficients &coefficients) {
    coefficients.alpha.push_back(carries[values.cell()] ? 1 : 0);
    coefficients.beta.push_back(beta);
  };
  std::vector<bddc::Subdomain> subdomains;
  fem::SubdomainAssembler assembler(joint, {});
  parallel::collectively(edges.comm(), [&] {
    for (int s = 0; s < edges.n_subdomains(); ++s) {
      assembler.assemble(s, subdomains.emplace_back(joint.outline(s)), fill);
      keep_marked_cells(subdomains.back(), edges.cells(s), carries);
    }
  });
  return subdomains;
}

} // namespace

CurlFit::CurlFit(const fem::Space &edges, const std::vector<bool> &carries,
                 const solvers::LinearOptions &options)
    : joint(space_of_fit(edges, carries)), subdomains(matrices_of_fit(joint, carries)),
      solver(edges.comm(), subdomains, auxiliary_options(options))
{
}

bddc::SubdomainVectors CurlFit::solve(const bddc::SubdomainVectors &load)
{
  constexpr double tolerance = 1e-8;
  return joint.expand(
      solve_closely(solver, joint, load, "the field of a coil or a Current density", tolerance));
}

} // namespace curlew::physics::magnetic_field::h_phi
