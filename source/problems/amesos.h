#pragma once

#include <curlew/problems/global_system.h>

#include <memory>
#include <string>

/// The sparse direct solvers of Trilinos, by their Amesos2 names in lower case.
namespace curlew::problems {

/// Those that this Trilinos was built with.
std::vector<std::string> amesos_solvers();

/// A factored matrix that is distributed by rows. All functions are collective.
class AmesosFactor {
public:
  explicit AmesosFactor(std::string solver);
  ~AmesosFactor();

  /// The ranks' rows follow each other. Returns false if the factorisation breaks down.
  [[nodiscard]] bool factor(MPI_Comm comm, const Rows &rows);

  /// Replaces the owned part of a right-hand side by that of the solution.
  void solve(std::span<double> owned);

private:
  struct Objects;
  std::string name;
  std::unique_ptr<Objects> objects;
};

} // namespace curlew::problems
