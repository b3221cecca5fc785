#pragma once

#include <curlew/bddc/subdomain.h>
#include <curlew/linalg/exchange.h>

#include <cstdint>
#include <span>
#include <vector>

namespace curlew::bddc {

/// A value for each slot of an Interface. Unless said otherwise, equal on all ranks that share it.
using InterfaceVector = std::vector<double>;

/// Stands for a set of regions: the sum of their scrambled numbers. Sums are cheap to exchange, and
/// two given sets have the same one with a chance of 2^-64.
using Signature = std::uint64_t;

Signature signature(GlobalIndex subdomain, int region = 0);

/// Whether any subdomain on any rank is complex. Collective.
bool are_complex(MPI_Comm comm, std::span<const Subdomain> subdomains);

/// The unknowns that several subdomains share. Each has one *slot* on every rank that holds one of
/// those subdomains; slots ascend with the global number.
class Interface {
public:
  struct Sharer {
    GlobalIndex subdomain;
    int rank;
    auto operator<=>(const Sharer &) const = default;
  };

  /// The subdomains around an unknown, ascending. The first one's rank owns the unknown.
  using Sharers = std::vector<Sharer>;

  /// One subdomain's part of the interface.
  struct Boundary {
    std::vector<int> dofs;  ///< local numbers, ascending
    std::vector<int> slots; ///< the slot of each of those
  };

  /// Finds who shares what from the global numbers alone, which should have few gaps. Collective.
  Interface(MPI_Comm comm, std::span<const Subdomain> subdomains);

  MPI_Comm comm() const { return communicator; }
  int size() const { return static_cast<int>(numbers.size()); }
  GlobalIndex global_size() const;

  GlobalIndex global_number(int slot) const { return numbers[slot]; }
  int slot(GlobalIndex global_number) const; ///< the unknown must have a slot on this rank
  const Sharers &sharers(int slot) const { return sharer_sets[set_of[slot]]; }
  bool owns(int slot) const { return ownership[slot] != 0; }
  const Boundary &boundary(int subdomain) const { return boundaries[subdomain]; }

  /// The other ranks that hold a slot, ascending.
  const std::vector<int> &neighbours(int slot) const { return set_ranks[set_of[slot]]; }

  /// Combines the ranks' values of each slot, by default into their sum.
  template <typename T, typename Operation = std::plus<>>
  void combine(std::vector<T> &values, Operation operation = {}) const
  {
    exchange.combine(values, operation);
  }

  /// Sums the interface entries of an additive vector.
  void sum(const SubdomainVectors &additive, InterfaceVector &result) const;

  /// Sets the interface entries of every subdomain.
  void copy(const InterfaceVector &values, SubdomainVectors &assembled) const;

  /// Makes an additive vector an assembled one.
  void assemble(SubdomainVectors &vectors) const;

  /// Makes an assembled vector an additive one, by dividing each value equally among its copies.
  void split(SubdomainVectors &vectors) const;

  /// Moves the whole value of an additive vector into one copy of each unknown. It stays additive,
  /// and its entries' squares then sum to its squared norm.
  void concentrate(SubdomainVectors &additive) const;

  void concentrate(ComplexVectors &additive) const
  {
    for (SubdomainVectors &part : additive)
      concentrate(part);
  }

  double dot(const InterfaceVector &a, const InterfaceVector &b) const;

  /// The product of two assembled vectors over all unknowns, each of which counts once.
  double dot(const SubdomainVectors &a, const SubdomainVectors &b) const;

private:
  void connect_ranks();

  MPI_Comm communicator;
  std::vector<GlobalIndex> numbers;
  std::vector<int> set_of; ///< for each slot, its place in the next two
  std::vector<Sharers> sharer_sets;
  std::vector<std::vector<int>> set_ranks;
  std::vector<double> ownership; ///< 1 or 0, as a factor in dot products
  std::vector<Boundary> boundaries;
  linalg::Exchange exchange;
};

} // namespace curlew::bddc
