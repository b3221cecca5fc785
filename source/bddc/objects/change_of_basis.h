#pragma once

#include "classes.h"
#include "object.h"

#include <curlew/parallel/messages.h>

#include <functional>

namespace curlew::bddc {

/// What the unknowns of a problem are.
enum class Unknowns { edges, nodes, joint };

/// Collective.
Unknowns unknowns_of(MPI_Comm comm, std::span<const Subdomain> subdomains);

/// The changed basis on one subdomain's boundary.
struct LocalBasis {
  /// Where an object's functions stand among the dual and among the primal ones.
  struct Block {
    int first_dual, n_dual, first_primal, n_primal;

    int size() const { return n_dual + n_primal; }
    bool operator==(const Block &) const = default;
  };

  std::vector<Block> blocks;
  linalg::SparseColumns functions; ///< dual ones, then primal ones, by places in the boundary
  int n_dual = 0;

  int n_primal() const { return functions.size() - n_dual; }

  /// The number of a block's k-th function.
  int function(const Block &block, int k) const
  {
    return k < block.n_dual ? block.first_dual + k : n_dual + block.first_primal + k - block.n_dual;
  }

  bool operator==(const LocalBasis &) const = default;
};

/// The interface cut into objects, and the matrix T whose columns are their basis functions.
/// For edge elements, averaging in this basis takes gradients to gradients, which averaging in the
/// mesh's would not.
class ChangeOfBasis {
public:
  /// `short_edge` is that of the Strategy. Collective.
  ChangeOfBasis(const Interface &shared, std::span<const Subdomain> subdomains,
                std::span<const Regions> regions, int short_edge = 0);

  const Interface &interface() const { return *shared_unknowns; }
  Unknowns unknowns() const { return kind; }

  /// The objects ascend by their slots, so that ranks list those they share in the same order.
  std::span<const Object> objects() const { return all; }
  Object &object(int index) { return all[index]; }

  int n_subdomains() const { return objects_by_subdomain.size(); }

  /// A subdomain's objects, ascending.
  std::span<const int> objects_of(int subdomain) const { return objects_by_subdomain[subdomain]; }
  std::span<const int> subdomains_of(int object) const { return subdomains_by_object[object]; }

  LocalBasis local_basis(int subdomain) const;

  /// Lets the ranks that hold an object talk about it: write(object, rank, message) is called for
  /// each other one, and whatever it writes is passed to read(object, message) there. Collective.
  void tell_neighbours(const std::function<void(int, int, parallel::Message &)> &write,
                       const std::function<void(int, parallel::Message &)> &read) const;

private:
  const Interface *shared_unknowns;
  Unknowns kind;
  std::vector<Object> all;
  linalg::IndexLists objects_by_subdomain, subdomains_by_object;
  mutable std::vector<int> places; ///< scratch, for each slot
};

} // namespace curlew::bddc
