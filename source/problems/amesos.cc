#include "amesos.h"

#include <curlew/parallel/errors.h>

#include <deal.II/base/index_set.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>
#include <deal.II/lac/trilinos_vector.h>

#include <Amesos2.hpp>

#include <algorithm>
#include <limits>

namespace curlew::problems {
namespace {

using Index = dealii::types::global_dof_index;
using Matrix = dealii::TrilinosWrappers::SparseMatrix;
using Vector = dealii::TrilinosWrappers::MPI::Vector;

// What the wrappers wrap: Epetra's classes.
using WrappedMatrix = std::remove_cvref_t<decltype(std::declval<Matrix>().trilinos_matrix())>;
using WrappedVector = std::remove_cvref_t<decltype(std::declval<const Vector>().trilinos_vector())>;

dealii::IndexSet owned_rows(MPI_Comm comm, const Rows &rows)
{
  constexpr GlobalIndex most = std::numeric_limits<int>::max();
  if (parallel::sum<GlobalIndex>(comm, std::ssize(rows.values)) > most)
    throw InputError("The matrix has more entries than Amesos2 can count. Use Solver/Method = bddc "
                     "with more subdomains.");
  const GlobalIndex first = parallel::sum_below(comm, rows.size());
  dealii::IndexSet owned(parallel::sum(comm, rows.size()));
  owned.add_range(first, first + rows.size());
  return owned;
}

std::vector<unsigned int> row_lengths(const Rows &rows, const dealii::IndexSet &owned)
{
  std::vector<unsigned int> lengths(owned.size()); // deal.II wants an entry for every rank's rows
  for (int row = 0; row < rows.size(); ++row)
    lengths[owned.nth_index_in_set(row)] = rows.length(row);
  return lengths;
}

} // namespace

std::vector<std::string> amesos_solvers()
{
  std::vector<std::string> names = {"basker", "cssmkl",      "klu2",        "lapack",
                                    "mumps",  "pardiso_mkl", "shylubasker", "strumpack",
                                    "superlu", "superludist", "superlumt",   "tacho", "umfpack"};
  std::erase_if(names, [](const std::string &name) { return !Amesos2::query(name); });
  return names;
}

struct AmesosFactor::Objects {
  Objects(MPI_Comm comm, const Rows &rows, const dealii::IndexSet &owned)
      : matrix(owned, comm, row_lengths(rows, owned)), load(owned, comm), solution(owned, comm)
  {
    std::vector<Index> columns;
    for (int row = 0; row < rows.size(); ++row) {
      const GlobalIndex *first = &rows.columns[rows.starts[row]];
      columns.assign(first, first + rows.length(row));
      matrix.set(owned.nth_index_in_set(row), columns.size(), columns.data(),
                 &rows.values[rows.starts[row]], false);
    }
    matrix.compress(dealii::VectorOperation::insert);
  }

  Matrix matrix;
  Vector load, solution;
  Teuchos::RCP<Amesos2::Solver<WrappedMatrix, WrappedVector>> solver;
};

AmesosFactor::AmesosFactor(std::string solver) : name(std::move(solver)) {}
AmesosFactor::~AmesosFactor() = default;

bool AmesosFactor::factor(MPI_Comm comm, const Rows &rows)
{
  objects.reset();
  const dealii::IndexSet owned = owned_rows(comm, rows);
  if (owned.size() == 0)
    return true;
  objects = std::make_unique<Objects>(comm, rows, owned);
  objects->solver = Amesos2::create<WrappedMatrix, WrappedVector>(
      name, Teuchos::rcpFromRef(objects->matrix.trilinos_matrix()),
      Teuchos::rcpFromRef<WrappedVector>(objects->solution.trilinos_vector()),
      Teuchos::rcpFromRef<const WrappedVector>(objects->load.trilinos_vector()));
  objects->solver->symbolicFactorization();
  try {
    objects->solver->numericFactorization();
  } catch (const std::runtime_error &) { // how Amesos2 reports a bad pivot, on all ranks
    return false;
  }
  return true;
}

void AmesosFactor::solve(std::span<double> owned)
{
  if (!objects)
    return;
  std::ranges::copy(owned, objects->load.begin());
  objects->solver->solve();
  std::copy_n(objects->solution.begin(), owned.size(), owned.begin());
}

} // namespace curlew::problems
