#pragma once

#include <curlew/bddc/subdomain.h>

#include <algorithm>
#include <cmath>
#include <span>

namespace curlew::bddc {

/// beta h^2 in a cell of this volume: the alpha whose term would weigh as much as the mass term.
inline double mass_term(double beta, double volume)
{
  const double width = std::cbrt(volume);
  return beta * (width * width);
}

/// Below the first multiple of the mass term, alpha has too little effect to separate regions or to
/// set weights. Below the second, its variation does not repay an eigenproblem.
constexpr double floor_for_regions = 1e-3, floor_for_eigenproblems = 1e-2;

/// The least value that alpha counts as having. Thanks to it, the true alpha may be zero.
inline double alpha_floor(double multiple, double beta, double volume)
{
  return multiple * mass_term(beta, volume);
}

/// Makes a coefficient's extremes include those of another.
inline void widen(Coefficient &coefficient, const Coefficient &other)
{
  coefficient.min = std::min(coefficient.min, other.min);
  coefficient.max = std::max(coefficient.max, other.max);
}

/// One cell that stands for all of a subdomain's: their whole volume, and their extremes.
/// Where no cells are given, it has the worst of shapes.
Cell summarize(std::span<const Cell> cells);

} // namespace curlew::bddc
