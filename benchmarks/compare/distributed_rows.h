#pragma once

#include <curlew/bddc/subdomain.h>

#include <map>
#include <span>
#include <vector>

/// These turn subdomains into one matrix that is distributed by rows, as hypre and PETSc want it.
/// Constructors, sum(), spread() and finish() are collective.
namespace curlew::benchmark {

/// Numbers ids without gaps and in their order, and gives each rank a range of the numbers.
class Distribution {
public:
  /// Each rank lists its *copies*: ids that are not negative, in any order and with repeats.
  Distribution(MPI_Comm comm, std::span<const GlobalIndex> copies);

  MPI_Comm comm() const { return communicator; }
  GlobalIndex size() const { return starts.back(); }
  GlobalIndex first_owned() const { return starts[parallel::rank(communicator)]; }
  int n_owned() const
  {
    return static_cast<int>(starts[parallel::rank(comm()) + 1] - first_owned());
  }
  int owner(GlobalIndex number) const;

  /// The number of each copy.
  std::span<const GlobalIndex> numbers() const { return copy_numbers; }

  /// Takes a value for each copy, and returns their sum for each owned number.
  std::vector<double> sum(std::span<const double> copies) const;

  /// Takes a value for each owned number, and returns the value of each copy.
  std::vector<double> spread(std::span<const double> owned) const;

private:
  MPI_Comm communicator;
  std::vector<GlobalIndex> starts; ///< where each rank's range starts, and where the last ends
  std::vector<GlobalIndex> copy_numbers;
  std::map<int, std::vector<int>> copies_by_owner;

  /// For each rank, the places of its copies among the numbers that this rank owns.
  std::map<int, std::vector<int>> owned_by_holder;
};

/// A rank's rows of a sparse matrix. Each row's columns ascend.
struct Rows {
  std::vector<std::size_t> starts{0};
  std::vector<GlobalIndex> columns;
  std::vector<double> values;

  int size() const { return static_cast<int>(starts.size()) - 1; }
  int length(int row) const { return static_cast<int>(starts[row + 1] - starts[row]); }
};

/// Brings the entries of a matrix to the owners of their rows.
class RowCollector {
public:
  /// What becomes of entries in the same place.
  enum class Repeats { add, keep_one };

  explicit RowCollector(const Distribution &rows);

  void insert(GlobalIndex row, GlobalIndex column, double value);
  Rows finish(Repeats repeats);

private:
  struct Entry {
    GlobalIndex column;
    double value;
  };
  struct ForeignEntry {
    GlobalIndex row;
    Entry entry;
  };

  const Distribution *distribution;
  GlobalIndex first;
  std::vector<std::vector<Entry>> owned;
  std::map<int, std::vector<ForeignEntry>> foreign;
};

/// Numbers the unknowns. The copies are the unknowns of one subdomain after the other.
Distribution distribute_unknowns(MPI_Comm comm, std::span<const bddc::Subdomain> subdomains);

/// Sums the subdomains' matrices, and fills both triangles. `part` selects the real or the
/// imaginary part.
Rows global_matrix(const Distribution &unknowns, std::span<const bddc::Subdomain> subdomains,
                   linalg::SymmetricMatrix bddc::Subdomain::*part = &bddc::Subdomain::matrix);

/// Returns the rows of a matrix that one rank holds whole. This is not collective.
Rows both_triangles(const linalg::SymmetricMatrix &matrix);

/// The owned part of an additive vector.
std::vector<double> global_vector(const Distribution &unknowns,
                                  const bddc::SubdomainVectors &additive);

/// The assembled vector with this owned part.
bddc::SubdomainVectors subdomain_vectors(const Distribution &unknowns,
                                         std::span<const bddc::Subdomain> subdomains,
                                         std::span<const double> owned);

/// The 2-norm of a vector, from its owned parts.
double global_norm(MPI_Comm comm, std::span<const double> owned);

} // namespace curlew::benchmark
