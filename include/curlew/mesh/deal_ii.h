#pragma once

#include <curlew/parallel/collectives.h>

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace curlew::mesh {

/// What the program asks of deal.II. That library brings 250 others, whose loading takes a third of
/// a second and 140 MB on each rank. So it lies behind a module, source/deal_ii_module.cc, which
/// only a run that needs it loads. The module uses no other code of Curlew.
class DealII {
public:
  using Place = std::array<double, 3>;

  /// A distributed triangulation on p4est. All functions are collective.
  class Forest {
  public:
    /// The path has a leading 1, and then three bits for the corner of each generation.
    struct Cell {
      GlobalIndex root = 0;
      std::uint64_t path = 1;
    };

    virtual ~Forest() = default;

    /// This rank's active cells.
    virtual std::span<const Cell> cells() const = 0;

    /// Splits each active cell whose entry is zero, and any others that must follow so that cells
    /// that touch differ by one level at most.
    virtual void split_all_but(std::span<const char> stays) = 0;
  };

  /// Loads the module on first use, and throws Error if that fails. Not collective.
  static const DealII &load();

  virtual ~DealII() = default;

  /// Makes a forest of unrefined hexahedra. Each rank gives all of them, with their vertices as
  /// indices into `places`. Collective.
  virtual std::unique_ptr<Forest> forest(MPI_Comm comm, std::span<const Place> places,
                                         std::span<const std::array<unsigned, 8>> roots) const = 0;

  /// The values of FE_Nedelec's functions, by point, component and function. Those of the faces
  /// come in the order of `faces`, which lists the vertices of each.
  virtual std::vector<double> nedelec_values(int order, std::span<const std::array<int, 4>> faces,
                                             std::span<const Place> points) const = 0;
};

} // namespace curlew::mesh

/// The module's one export.
extern "C" const curlew::mesh::DealII *curlew_deal_ii();
