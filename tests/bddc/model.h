#pragma once

#include <curlew/bddc/solver.h>

#include <array>
#include <functional>
#include <span>
#include <vector>

namespace curlew::bddc::testing {

using Point = std::array<int, 3>;

template <typename T>
using ByCell = std::function<T(const Point &)>;

/// Lowest-order edge elements or Lagrange elements on a box of n^3 bricks, assembled without the
/// rest of the program.
struct Model {
  int n = 6;
  ByCell<int> owner;
  ByCell<bool> support = [](const Point &) { return true; }; ///< other cells are left out
  ByCell<int> material = [](const Point &) { return 0; };
  ByCell<double> alpha = [](const Point &) { return 1.0; };
  ByCell<double> beta = [](const Point &) { return 1.0; };
  double height = 1;
  bool dirichlet = true;
  int empty_ranks = 0; ///< the last ones

  /// Of Lagrange elements, whose Dirichlet boundary is the side x = 0. Zero for edge elements.
  int nodal_order = 0;

  /// This rank's. They are dealt out in turn, so most neighbours are on other ranks.
  std::vector<Subdomain> subdomains() const;

  /// By global numbers, from a factorisation of the whole matrix.
  std::vector<double> direct_solution(unsigned seed) const;
};

/// The subdomain of these cells, for a model with a nodal order.
Subdomain assemble_nodal(const Model &model, std::span<const Point> cells);

Model blocks(int blocks_a_side, int cells_a_block);

/// Cells go to the nearest of some random points, and a few to any subdomain at all. That yields
/// ragged and disconnected subdomains, and branching, looping and touching edges.
Model ragged(int n, int n_subdomains, unsigned seed);

/// In [0, 1), and the same on all ranks.
double noise(unsigned seed, GlobalIndex index);
double noise(unsigned seed, const Point &cell);

/// An assembled vector.
SubdomainVectors random_vector(std::span<const Subdomain> subdomains, unsigned seed);

/// The preconditioner's answer to one random vector, by which tests compare two solvers.
SubdomainVectors probe(Solver &solver, std::span<const Subdomain> subdomains);

/// Solves for the load random_vector(seed).
linalg::Convergence solve(Solver &solver, std::span<const Subdomain> subdomains, unsigned seed,
                          double tolerance, SubdomainVectors *solution = nullptr);

} // namespace curlew::bddc::testing
