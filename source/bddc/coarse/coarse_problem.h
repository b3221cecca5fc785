#pragma once

#include "aggregation.h"

#include <curlew/parallel/communicator.h>

namespace curlew::bddc {

class Level;

/// What an update does with the objects and their constraints.
enum class Constraints { renew, keep };

/// The problem on the primal coefficients. It is again of the same kind, and is handed to a
/// further Level on a subset of the ranks, with aggregates of subdomains as its subdomains. A level
/// of one aggregate has no interface, and so is solved exactly.
class CoarseProblem {
public:
  /// Takes the communicator and the options of the level below.
  CoarseProblem(MPI_Comm comm, const Options &options);
  ~CoarseProblem();

  /// Prepares for elements of these unknowns, one for each subdomain. Collective.
  void expect(std::span<const CoarseElement> elements, bool is_complex);

  /// Packs a subdomain's element, which by now has its matrix. Subdomains must come in their order.
  void add(int subdomain, const CoarseElement &element);

  /// Sends the elements to the ranks that will work on them. Collective.
  void assemble();

  /// Sets up the levels above. Only their ranks work, while the others return at once.
  void factor(Constraints constraints);

  /// The unknowns of this level and of those above. Collective.
  std::vector<GlobalIndex> sizes() const;

  /// Sends off the subdomains' loads, whose entries past the elements' sizes are ignored.
  void start_solve(const ComplexVectors &loads);

  /// Awaits the solution, after taking part in finding it on the coarse ranks.
  void finish_solve(ComplexVectors &solutions);

  /// The time that this rank has spent in the functions above.
  double seconds() const { return elapsed; }

private:
  /// The values that travel between this rank and another, with their places in local vectors.
  struct Route {
    std::vector<std::pair<int, int>> places;
    std::vector<double> values; ///< one part after the other

    /// Makes room for the values, and returns their number.
    int resize(int parts);

    /// Calls visit(value, entry) for each value, and its entry in x.
    template <typename Vectors, typename Visit>
    void for_values(Vectors &x, const Visit &visit);
  };

  void choose_ranks(GlobalIndex aggregates_wanted);
  int rank_of(GlobalIndex aggregate) const;

  MPI_Comm parent;
  int reserved_ranks;
  Options options; ///< of the next level

  GlobalIndex size = 0, n_aggregates = 0;
  int n_ranks = 0;
  parallel::Communicator comm;
  std::vector<Subdomain> aggregates, arrived;
  std::map<GlobalIndex, std::optional<linalg::Assembler>> assemblers; ///< kept for updates
  std::unique_ptr<Level> level;

  parallel::Mail outgoing;
  std::map<int, Route> to_coarse, from_fine;
  ComplexVectors vectors; ///< of the aggregates
  std::vector<MPI_Request> sends, receives;
  double elapsed = 0;
};

} // namespace curlew::bddc
