#include "amesos.h"

#include <curlew/linalg/sparse_columns.h>
#include <curlew/parallel/errors.h>

#include <Amesos2.hpp>
#include <Kokkos_Core.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <limits>
#include <string_view>

namespace curlew::solvers {
namespace {

using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using Vector = Tpetra::MultiVector<double>;

constexpr std::array<std::string_view, 13> solver_names = {
    "basker",    "cssmkl",  "klu2",        "lapack",    "mumps", "pardiso_mkl", "shylubasker",
    "strumpack", "superlu", "superludist", "superlumt", "tacho", "umfpack"};

/// Amesos2 keeps its arrays in Kokkos, which later versions of deal.II start themselves. Kokkos
/// must be finalised together with MPI. deal.II asks it to release some pools, and those are
/// already gone by the time of atexit().
void start_kokkos()
{
  if (Kokkos::is_initialized())
    return;
  Kokkos::initialize();
  const auto finalize = [](MPI_Comm, int, void *, void *) -> int {
    Kokkos::finalize();
    return MPI_SUCCESS;
  };
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, finalize, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr); // deleted first of all in MPI_Finalize()
}

/// Tacho hands a smaller matrix to LAPACK. For its own method it needs a call of initialize() that
/// Amesos2 13.2 forgets and does not let others make, and it then crashes.
constexpr int tacho_limit = 1024;

void require_usable(const std::string &solver, const linalg::SymmetricMatrix &matrix)
{
  if (solver == "tacho" && matrix.size() >= tacho_limit)
    throw InputError(fmt::format("Solver/Factorization = tacho takes only matrices of under {} "
                                 "unknowns, because of a fault in Amesos2, and one has {}.\n"
                                 "Choose auto or cholmod.",
                                 tacho_limit, matrix.size()));
  if (2 * matrix.values.size() > std::numeric_limits<int>::max())
    throw InputError("A matrix has more entries than Amesos2 can count. Use Solver/Method = bddc "
                     "with more subdomains.");
}

Teuchos::RCP<Matrix> both_triangles(const linalg::SymmetricMatrix &lower,
                                    const Teuchos::RCP<const Map> &all)
{
  std::vector<std::vector<Map::global_ordinal_type>> columns(lower.size());
  std::vector<std::vector<double>> values(lower.size());
  const auto add = [&](int row, int column, double value) {
    columns[row].push_back(column);
    values[row].push_back(value);
  };
  for (const linalg::Triplet &entry : linalg::triplets(lower)) {
    add(entry.row, entry.column, entry.value);
    if (entry.row != entry.column)
      add(entry.column, entry.row, entry.value);
  }

  std::vector<std::size_t> lengths(lower.size());
  std::ranges::transform(columns, lengths.begin(), std::ranges::size);
  auto matrix = Teuchos::rcp(new Matrix(all, Teuchos::ArrayView<const std::size_t>(lengths)));
  for (int row = 0; row < lower.size(); ++row)
    matrix->insertGlobalValues(row, columns[row], values[row]);
  matrix->fillComplete();
  return matrix;
}

class AmesosFactor : public linalg::SparseFactor {
public:
  explicit AmesosFactor(std::string solver_name) : name(std::move(solver_name)) {}

  bool factor(const linalg::SymmetricMatrix &symmetric) override
  {
    solver = Teuchos::null;
    if (symmetric.size() == 0)
      return true;
    require_usable(name, symmetric);
    const auto all = Teuchos::rcp(
        new Map(symmetric.size(), 0, Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF))));
    load = Teuchos::rcp(new Vector(all, 1));
    solution = Teuchos::rcp(new Vector(all, 1));
    solver = Amesos2::create<Matrix, Vector>(name, both_triangles(symmetric, all), solution, load);
    solver->symbolicFactorization();
    try {
      solver->numericFactorization();
    } catch (const std::runtime_error &) { // how Amesos2 reports a bad pivot
      return false;
    }
    return true;
  }

  void solve(std::span<double> columns) override
  {
    if (columns.empty())
      return;
    const std::size_t n = load->getLocalLength();
    for (std::size_t first = 0; first < columns.size(); first += n) {
      std::copy_n(&columns[first], n, load->getDataNonConst(0).get());
      solver->solve();
      std::copy_n(solution->getData(0).get(), n, &columns[first]);
    }
  }

private:
  std::string name;
  Teuchos::RCP<Vector> load, solution;
  Teuchos::RCP<Amesos2::Solver<Matrix, Vector>> solver;
};

} // namespace

bool amesos_has(const std::string &solver)
{
  return std::ranges::count(solver_names, solver) > 0 && Amesos2::query(solver);
}

std::vector<std::string> amesos_solvers()
{
  std::vector<std::string> names(solver_names.begin(), solver_names.end());
  std::erase_if(names,
                [](const std::string &name) { return name == "tacho" || !amesos_has(name); });
  return names;
}

std::unique_ptr<linalg::SparseFactor> make_amesos_factor(const std::string &solver)
{
  start_kokkos();
  return std::make_unique<AmesosFactor>(solver);
}

} // namespace curlew::solvers
