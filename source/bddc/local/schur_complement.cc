#include "schur_complement.h"

#include <algorithm>
#include <cassert>

namespace curlew::bddc {
namespace {

/// The largest subdomain for which dense kernels are faster than a sparse library.
struct DenseLimits {
  std::size_t unknowns, on_boundary;
};

// The work of the dense kernels grows with the cube of the boundary. Deluxe scaling needs a dense
// block for each face anyway, which a sparse library gets only by a solve for each unknown. The
// dense kernels then stay ahead for longer. Without a boundary they are merely a Cholesky solver.
constexpr DenseLimits limits_under_deluxe_scaling{30000, 6000};
constexpr DenseLimits limits_under_diagonal_scaling{12000, 2000};
constexpr DenseLimits limits_without_boundary{3000, 0};
static_assert(limits_under_deluxe_scaling.unknowns <= linalg::EliminationTree::most_unknowns);

bool suits_dense_kernels(std::size_t unknowns, std::size_t on_boundary, const Options &options)
{
  const DenseLimits limits = on_boundary == 0                ? limits_without_boundary
                             : has_diagonal_scaling(options) ? limits_under_diagonal_scaling
                                                             : limits_under_deluxe_scaling;
  return unknowns <= limits.unknowns && on_boundary <= limits.on_boundary;
}

} // namespace

SchurComplement::SchurComplement(const Interface &shared, std::span<const Subdomain> subdomains,
                                 const Options &options)
    : shared_unknowns(shared)
{
  int largest = 0;
  for (int s = 0; s < std::ssize(subdomains); ++s) {
    const Interface::Boundary &boundary = shared.boundary(s);
    largest = std::max(largest, static_cast<int>(boundary.dofs.size()));
    const bool is_dense =
        !options.sparse_factor &&
        suits_dense_kernels(subdomains[s].dofs.size(), boundary.dofs.size(), options);
    substructures.push_back(is_dense ? make_dense_substructure(subdomains[s], boundary, options)
                                     : make_sparse_substructure(subdomains[s], boundary, options));
  }
  const linalg::Buffer<double> room(linalg::padded(largest), 0.0);
  input = output = {room, room};
}

void SchurComplement::condense(ComplexVectors &x, linalg::Split<InterfaceVector> &load) const
{
  for (int s = 0; s < n_subdomains(); ++s)
    substructures[s]->condense(linalg::block(x, s), scratch);
  load.set_parts(x.n_parts());
  for (int p = 0; p < x.n_parts(); ++p)
    interface().sum(x[p], load[p]);
}

void SchurComplement::multiply(const linalg::Split<InterfaceVector> &x,
                               linalg::Split<InterfaceVector> &y) const
{
  assert(std::ssize(x.real()) == interface().size() && &x != &y);
  const int parts = x.n_parts();
  reset(y, parts, interface().size());
  input.set_parts(parts);
  output.set_parts(parts);
  const auto data = [](linalg::Buffer<double> &part) { return part.data(); };
  for (int s = 0; s < n_subdomains(); ++s) {
    const std::vector<int> &slots = interface().boundary(s).slots;
    const int n = static_cast<int>(slots.size());
    for (int p = 0; p < parts; ++p) {
      for (int k = 0; k < n; ++k)
        input[p][k] = x[p][slots[k]];
      std::fill(input[p].begin() + n, input[p].begin() + linalg::padded(n), 0.0);
      std::fill_n(output[p].begin(), linalg::padded(n), 0.0);
    }
    substructures[s]->add_schur_product(input.map(data), output.map(data), scratch);
    for (int p = 0; p < parts; ++p)
      for (int k = 0; k < n; ++k)
        y[p][slots[k]] += output[p][k];
  }
  for (InterfaceVector &part : y)
    interface().combine(part);
}

void SchurComplement::recover(const linalg::Split<InterfaceVector> &values, ComplexVectors &x) const
{
  for (int p = 0; p < x.n_parts(); ++p)
    interface().copy(values[p], x[p]);
  for (int s = 0; s < n_subdomains(); ++s)
    substructures[s]->recover(linalg::block(x, s), scratch);
}

} // namespace curlew::bddc
