#pragma once

#include <curlew/parallel/collectives.h>

#include <functional>
#include <map>
#include <span>
#include <vector>

namespace curlew::linalg {

/// Combines the entries of a vector that neighbouring ranks hold copies of.
class Exchange {
public:
  /// For each other rank, the entries shared with it, in an order that both agree on.
  using Shared = std::map<int, std::vector<int>>;

  Exchange() = default;
  Exchange(MPI_Comm communicator, const Shared &shared);

  /// Replaces each shared entry by `operation` over all its copies. They are taken in the order of
  /// the ranks, so that all copies end up equal to the last bit.
  template <typename T, typename Operation = std::plus<>>
  void combine(std::vector<T> &values, Operation operation = {}) const
  {
    static_assert(sizeof(T) == sizeof(double));
    if (entries.empty())
      return;
    auto *sent = reinterpret_cast<T *>(outgoing.data());
    auto *received = reinterpret_cast<T *>(incoming.data());
    for (std::size_t k = 0; k < entries.size(); ++k)
      sent[k] = values[entries[k]];
    swap_buffers();
    for (const Term &term : terms) {
      const T value = term.own ? sent[term.place] : received[term.place];
      T &result = values[entries[term.place]];
      result = term.first ? value : operation(result, value);
    }
  }

private:
  void swap_buffers() const;

  struct Neighbour {
    int rank, start, count;
  };
  struct Term {
    int place;
    bool own, first;
  };

  MPI_Comm comm = MPI_COMM_NULL;
  std::vector<Neighbour> neighbours;
  std::vector<int> entries; ///< those of all neighbours, end to end
  std::vector<Term> terms;  ///< in the order of the ranks
  mutable std::vector<std::byte> outgoing, incoming;
  mutable std::vector<MPI_Request> requests;
};

} // namespace curlew::linalg
