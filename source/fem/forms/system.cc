#include <curlew/fem/system.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <utility>

namespace curlew::fem {
namespace {

/// y -= A x, but for the diagonal, which couples no free unknown to a fixed one.
void subtract_coupling(linalg::MatrixView lower, std::span<const double> x, std::span<double> y)
{
  for (int j = 0; j < lower.columns; ++j)
    for (int i = j + 1; i < lower.rows; ++i) {
      y[i] -= lower(i, j) * x[j];
      y[j] -= lower(i, j) * x[i];
    }
}

bool is_zero(const bddc::SubdomainVectors &vectors)
{
  return std::ranges::all_of(vectors, [](const std::vector<double> &vector) {
    return std::ranges::all_of(vector, [](double entry) { return entry == 0; });
  });
}

} // namespace

bddc::SubdomainVectors assemble_load(const Space &space, const CellLoad &load)
{
  bddc::SubdomainVectors sum = space.zero_vectors();
  CellValues values(space);
  std::vector<double> integrals;
  for_each_cell(values, [&](int cell) {
    integrals.assign(values.n_functions(), 0.0);
    load(values, integrals);
    space.add(sum, cell, integrals);
  });
  return sum;
}

System assemble_system(const Space &space, SubdomainAssembler::Options options,
                       const SubdomainAssembler::Coefficients &coefficients, const CellLoad &load,
                       Field given)
{
  System system{{}, space.zero_vectors(), {space.zero_vectors(), std::move(given.fixed)}};
  const bool lifts = !is_zero(system.solution.fixed);
  std::vector<double> integrals, lifting;
  // load(v) - a(g, v), for the function g of the fixed unknowns
  const SubdomainAssembler::Observer add_load = [&](const CellValues &values,
                                                    linalg::MatrixView matrix) {
    integrals.assign(values.n_functions(), 0.0);
    if (load)
      load(values, integrals);
    if (lifts && !space.fixed(values.cell()).empty()) {
      space.gather(system.solution, values.cell(), lifting);
      subtract_coupling(matrix, lifting, integrals);
    }
    space.add(system.load, values.cell(), integrals);
  };

  parallel::collectively(space.comm(), [&] {
    SubdomainAssembler assembler(space, options);
    system.subdomains.reserve(space.n_subdomains());
    for (int s = 0; s < space.n_subdomains(); ++s) {
      system.subdomains.push_back(space.outline(s));
      assembler.assemble(s, system.subdomains.back(), coefficients, add_load);
    }
  });
  return system;
}

} // namespace curlew::fem
