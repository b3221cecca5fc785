#pragma once

#include <curlew/fem/subdomain_assembler.h>

/// Loads and linear systems on a whole space. The functions are collective. An error on some ranks
/// only, from a given function or from a cell that is inside out, is thrown on all.
namespace curlew::fem {

/// Adds the integrals against the functions of values.cell(), which arrive as zeros; see
/// CellValues::integrate_values and its like.
using CellLoad = std::function<void(const CellValues &values, std::span<double> integrals)>;

/// The load on the free unknowns, as an additive vector.
bddc::SubdomainVectors assemble_load(const Space &space, const CellLoad &load);

/// The discrete form of (alpha D u, D v) + (beta u, v) = load(v), for the free unknowns.
struct System {
  std::vector<bddc::Subdomain> subdomains;
  bddc::SubdomainVectors load; ///< additive; includes the effect of the fixed unknowns
  Field solution;              ///< the fixed unknowns, and zeros for the solver to replace
};

/// An empty `load` is zero. Of `given`, only the fixed unknowns are read.
System assemble_system(const Space &space, SubdomainAssembler::Options options,
                       const SubdomainAssembler::Coefficients &coefficients, const CellLoad &load,
                       Field given);

} // namespace curlew::fem
