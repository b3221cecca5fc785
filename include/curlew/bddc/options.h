#pragma once

#include <curlew/linalg/sparse_factor.h>

#include <functional>
#include <optional>
#include <vector>

namespace curlew::bddc {

struct Subdomain;

/// The regions whose meeting defines faces and coarse edges.
enum class Objects {
  geometric, ///< whole subdomains
  physics,   ///< each material within a subdomain
  relaxed    ///< cells of a subdomain whose coefficients lie within the thresholds
};

/// The weights with which subdomains' values are averaged on the interface.
enum class Scaling { cardinality, alpha, beta, omega, deluxe };

/// How relaxed regions are formed.
enum class Aggregation { intervals, growing };

/// The preconditioner's settings. Whatever is left empty is chosen from the problem.
struct Options {
  std::optional<Objects> objects;
  std::optional<Scaling> scaling;
  std::optional<bool> perturbation;

  double alpha_threshold = 100; ///< the largest contrast within a relaxed region
  double beta_threshold = 100;
  Aggregation aggregation = Aggregation::intervals;

  /// Interface modes whose eigenvalue exceeds this become constraints. Infinity turns them off.
  std::optional<double> adaptive_threshold;

  std::optional<int> levels; ///< at least 2

  /// This many of the last ranks work on the coarse levels. They are best left without subdomains.
  int coarse_ranks = 0;

  /// If given, factors all subdomains. Otherwise small ones get dense kernels, large ones CHOLMOD.
  linalg::SparseFactorMaker sparse_factor;

  bool single_precision = true; ///< stores well-conditioned local factors as `float`
  bool updatable = false;       ///< spends memory to make Solver::update() cheaper

  /// Give this function for a singular matrix, whose loads are orthogonal to its kernel. It returns
  /// an addition to each diagonal entry of a subdomain, which is positive where beta is zero. The
  /// preconditioner makes these additions on the interface alone. The interior is eliminated with a
  /// shift of a few rounding errors, and the iteration slows down once the residual is as small as
  /// what that shift changes.
  std::function<std::vector<double>(const Subdomain &)> floor{};
};

/// Whether the options name a scaling other than deluxe.
inline bool has_diagonal_scaling(const Options &options)
{
  return options.scaling && options.scaling != Scaling::deluxe;
}

/// Whether the perturbation may come into use, for which subdomains must bring their mass matrix.
inline bool needs_mass(const Options &options)
{
  return options.perturbation.value_or(has_diagonal_scaling(options));
}

} // namespace curlew::bddc
