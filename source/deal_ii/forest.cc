#include "subdomains.h"

#include <curlew/linalg/exchange.h>
#include <curlew/parallel/communicator.h>
#include <curlew/parallel/directory.h>
#include <curlew/parallel/errors.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>

namespace curlew::deal_ii {
namespace {

/// The borders of p4est's ranks are ragged, and leave slivers even where the coefficients are
/// constant. So every object is examined, and with a lower threshold than usual.
constexpr double threshold_for_forests = 3;

/// The place of the number in an ascending list, or -1.
int place_in(std::span<const GlobalIndex> list, GlobalIndex number)
{
  const auto found = std::ranges::lower_bound(list, number);
  return found != list.end() && *found == number ? static_cast<int>(found - list.begin()) : -1;
}

/// Returns false unless the entries are those of a finite and symmetric matrix of this size.
bool copy_symmetric(std::span<const double> entries, int n, linalg::Matrix &matrix)
{
  if (std::ssize(entries) != std::ptrdiff_t{n} * n)
    return false;
  matrix.reset(n, n);
  for (int j = 0; j < n; ++j)
    std::copy_n(&entries[std::size_t(j) * n], n, matrix.column(j));
  for (int j = 0; j < n; ++j)
    for (int i = j; i < n; ++i)
      if (!(std::abs(matrix(i, j) - matrix(j, i)) <= 1e-8 * (matrix(i, i) + matrix(j, j))))
        return false;
  return true;
}

} // namespace

/// With the matrix T whose columns are the functions of the LeafBasis in deal.II's unknowns, the
/// preconditioner is T M T^T, where M is BDDC for T^T A T. It is diagonal on constrained unknowns.
struct ForestPreconditioner::Implementation {
  /// What the assembly needs of a leaf.
  struct LeafRecord {
    CellShape shape;
    linalg::SparseColumns functions;
    std::vector<std::pair<int, int>> constrained = {}; ///< own functions, with their owned unknowns
    int subdomain = 0, cell = 0;
    int n_additions = 0;
  };

  void make_subdomains(const Forest &forest, std::span<const LeafBasis> bases);
  void connect(const Forest &forest, std::span<const LeafBasis> bases);

  parallel::Communicator comm;
  bddc::Options options;
  int order = 1, n_functions = 0;
  GlobalIndex n_subdomains = 0;
  std::vector<LeafRecord> records;
  std::vector<bddc::Subdomain> subdomains;
  std::vector<linalg::Assembler> assemblers;
  std::optional<bddc::Solver> solver;
  bool is_compressed = false;
  const char *fault = nullptr; ///< the message for the last fault that add() has met
  linalg::Matrix given, transformed, work;

  std::vector<GlobalIndex> dofs;               ///< those of this rank's subdomains, ascending
  std::vector<std::vector<int>> places;        ///< each subdomain's places in `dofs`
  std::vector<linalg::Triplet> transformation; ///< T: from those, to the owned unknowns
  std::vector<double> diagonal;                ///< by owned unknown; zero at a free one
  linalg::Exchange exchange;
};

void ForestPreconditioner::Implementation::make_subdomains(const Forest &forest,
                                                           std::span<const LeafBasis> bases)
{
  const std::vector<std::vector<int>> groups = group_leaves(forest);
  n_subdomains = parallel::sum<GlobalIndex>(comm.get(), std::ssize(groups));
  const GlobalIndex first_id = parallel::sum_below(comm.get(), std::ssize(groups));
  for (int s = 0; s < std::ssize(groups); ++s) {
    bddc::Subdomain &subdomain = subdomains.emplace_back(outline(groups[s], bases));
    subdomain.id = first_id + s;
    assemblers.emplace_back(subdomain.cell_dofs, static_cast<int>(subdomain.dofs.size()));
    subdomain.matrix = assemblers.back().zero_matrix();
    if (needs_mass(options))
      subdomain.mass = subdomain.matrix;
    for (int cell = 0; cell < std::ssize(groups[s]); ++cell) {
      records[groups[s][cell]].subdomain = s;
      records[groups[s][cell]].cell = cell;
    }
  }
  mark_fixed_vertices(comm.get(), bases, subdomains);
}

// Any cell that has a free unknown as its own knows that whole row of T.
void ForestPreconditioner::Implementation::connect(const Forest &forest,
                                                   std::span<const LeafBasis> bases)
{
  for (const bddc::Subdomain &subdomain : subdomains)
    dofs.insert(dofs.end(), subdomain.dofs.begin(), subdomain.dofs.end());
  std::ranges::sort(dofs);
  dofs.erase(std::unique(dofs.begin(), dofs.end()), dofs.end());
  exchange = linalg::Exchange(comm.get(), parallel::common_keys(comm.get(), dofs));
  for (const bddc::Subdomain &subdomain : subdomains)
    std::ranges::transform(subdomain.dofs, std::back_inserter(places.emplace_back()),
                           [&](GlobalIndex dof) { return place_in(dofs, dof); });

  diagonal.resize(forest.owned_dofs.size());
  std::vector<bool> has_row(diagonal.size());
  for (std::size_t leaf = 0; leaf < bases.size(); ++leaf) {
    const LeafBasis &basis = bases[leaf];
    std::vector<int> rows(n_functions, -1);
    for (int i = 0; i < n_functions; ++i) {
      const int owned = place_in(forest.owned_dofs, forest.leaves[leaf].dofs[i]);
      if (owned >= 0 && basis.is_constrained[i]) {
        records[leaf].constrained.emplace_back(i, owned);
      } else if (owned >= 0 && !has_row[owned]) {
        rows[i] = owned;
        has_row[owned] = true;
      }
    }
    for (int k = 0; k < basis.functions.size(); ++k)
      basis.functions.for_entries(k, [&](int i, double value) {
        if (rows[i] >= 0)
          transformation.push_back({rows[i], place_in(dofs, basis.dofs[k]), value});
      });
  }
}

ForestPreconditioner::ForestPreconditioner(MPI_Comm comm, const Forest &forest,
                                           const bddc::Options &options)
    : self(std::make_unique<Implementation>())
{
  self->comm = parallel::Communicator(comm, true);
  self->options = options;
  if (!options.adaptive_threshold && !has_diagonal_scaling(options))
    self->options.adaptive_threshold = threshold_for_forests;
  self->order = forest.order;
  std::vector<LeafBasis> bases;
  parallel::collectively(comm, [&] {
    if (forest.cells_per_subdomain.value_or(1) < 1)
      throw InputError("cells_per_subdomain must be at least 1.");
    const Potentials potentials(forest);
    self->n_functions = potentials.n_functions();
    bases.reserve(forest.leaves.size());
    self->records.reserve(forest.leaves.size());
    for (const Leaf &leaf : forest.leaves)
      self->records.push_back(
          {CellShape(leaf), bases.emplace_back(forest, potentials, leaf).functions});
  });
  self->make_subdomains(forest, bases);
  self->connect(forest, bases);
}

ForestPreconditioner::~ForestPreconditioner() = default;

void ForestPreconditioner::add(int leaf, std::span<const double> matrix,
                               std::span<const double> mass)
{
  self->is_compressed = false;
  if (leaf < 0) {
    self->fault = "add() was given a cell that this rank does not own, or one of another mesh.";
    return;
  }
  Implementation::LeafRecord &record = self->records[leaf];
  bddc::Subdomain &subdomain = self->subdomains[record.subdomain];
  ++record.n_additions;
  const auto add_to = [&](linalg::SymmetricMatrix &sum, std::span<const double> entries) {
    if (!copy_symmetric(entries, self->n_functions, self->given))
      return false;
    linalg::congruence(self->transformed, self->given, record.functions, self->work);
    self->assemblers[record.subdomain].add(sum, record.cell, self->transformed);
    return true;
  };
  if (needs_mass(self->options) && !add_to(subdomain.mass, mass))
    self->fault = "the perturbation needs each cell's symmetric mass matrix. Give it to add(), or "
                  "set options.perturbation to false.";
  if (!add_to(subdomain.matrix, matrix)) {
    self->fault =
        "a cell's matrix must be finite and symmetric, with a row for each of its unknowns.";
    return;
  }
  subdomain.cells[record.cell] = record.shape.describe(self->given, self->order);
  for (const auto &[function, owned] : record.constrained)
    self->diagonal[owned] += self->given(function, function);
}

void ForestPreconditioner::compress()
{
  parallel::collectively(self->comm.get(), [&] {
    if (self->fault != nullptr)
      throw InputError(self->fault);
    if (std::ranges::any_of(self->records,
                            [](const auto &record) { return record.n_additions != 1; }))
      throw InputError("each locally owned cell must be added once. Call zero() before another "
                       "assembly.");
  });
  if (self->solver) {
    std::vector<int> all(self->subdomains.size());
    std::iota(all.begin(), all.end(), 0);
    self->solver->update(all);
  } else {
    self->solver.emplace(self->comm.get(), self->subdomains, self->options);
  }
  self->is_compressed = true;
}

void ForestPreconditioner::zero()
{
  self->is_compressed = false;
  self->fault = nullptr;
  std::ranges::fill(self->diagonal, 0);
  for (Implementation::LeafRecord &record : self->records)
    record.n_additions = 0;
  for (bddc::Subdomain &subdomain : self->subdomains) {
    std::ranges::fill(subdomain.matrix.values, 0);
    std::ranges::fill(subdomain.mass.values, 0);
  }
}

void ForestPreconditioner::vmult(std::span<double> correction,
                                 std::span<const double> residual) const
{
  const std::vector<double> &diagonal = self->diagonal;
  const bool fits = residual.size() == diagonal.size() && correction.size() == diagonal.size();
  if (parallel::any(self->comm.get(), !fits || !self->is_compressed))
    throw InputError("vmult() must follow compress(), and takes vectors of the locally owned "
                     "unknowns.");
  std::vector<double> values(self->dofs.size());
  for (const auto &[row, column, value] : self->transformation)
    values[column] += value * residual[row];
  self->exchange.combine(values);

  bddc::SubdomainVectors pieces, answers;
  for (const std::vector<int> &places : self->places)
    std::ranges::transform(places, pieces.emplace_back(places.size()).begin(),
                           [&](int place) { return values[place]; });
  self->solver->precondition(pieces, answers);
  for (std::size_t s = 0; s < answers.size(); ++s)
    for (std::size_t k = 0; k < answers[s].size(); ++k)
      values[self->places[s][k]] = answers[s][k];

  for (std::size_t row = 0; row < diagonal.size(); ++row)
    correction[row] = diagonal[row] > 0 ? residual[row] / diagonal[row] : 0;
  for (const auto &[row, column, value] : self->transformation)
    correction[row] += value * values[column];
}

const bddc::Report &ForestPreconditioner::report() const
{
  if (!self->solver)
    throw InputError("report() must follow compress().");
  return self->solver->report();
}

GlobalIndex ForestPreconditioner::n_subdomains() const
{
  return self->n_subdomains;
}

} // namespace curlew::deal_ii
