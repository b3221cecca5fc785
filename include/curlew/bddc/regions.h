#pragma once

#include <curlew/bddc/options.h>
#include <curlew/bddc/subdomain.h>

#include <vector>

namespace curlew::bddc {

/// The region of each cell, numbered from 0 within the subdomain.
std::vector<int> cell_regions(const Subdomain &subdomain, Objects objects, const Options &options);

/// Describes all cells by one, which saves memory. Geometric objects and deluxe scaling need no
/// more.
void merge_cells(Subdomain &subdomain);

/// A subdomain's regions, as objects and weights see them.
class Regions {
public:
  Regions(const Subdomain &subdomain, Objects objects, Scaling scaling, const Options &options);

  int size() const { return static_cast<int>(weights.size()); }

  /// The regions that hold an unknown, ascending.
  std::span<const int> at(int dof) const { return size() == 1 ? at_dofs[0] : at_dofs[dof]; }

  /// The region's coefficient under a diagonal scaling, from its volume averages.
  double weight(int region) const { return weights[region]; }

private:
  linalg::IndexLists at_dofs;
  std::vector<double> weights;
};

} // namespace curlew::bddc
