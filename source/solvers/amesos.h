#pragma once

#include <curlew/linalg/sparse_factor.h>

#include <string>
#include <vector>

/// The sparse direct solvers of Trilinos, by their Amesos2 names in lower case.
namespace curlew::solvers {

/// Whether this Trilinos was built with the solver.
bool amesos_has(const std::string &solver);

/// The installed solvers that take a matrix of any size.
std::vector<std::string> amesos_solvers();

/// Makes a factor that works on one rank, with the solver of this name.
std::unique_ptr<linalg::SparseFactor> make_amesos_factor(const std::string &solver);

} // namespace curlew::solvers
