#pragma once

#include <curlew/bddc/solver.h>

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

// The compiled part of deal_ii::Preconditioner. It sees plain numbers, and so serves any version of
// deal.II, in Debug and in Release. Programs need only preconditioner.h.
namespace curlew::deal_ii {

/// Vertices, lines, faces and unknowns are in deal.II's order.
struct Hexahedron {
  std::array<GlobalIndex, 8> vertices{};
  std::array<double, 12> lengths{};

  /// Whether a line, and so its unknown, runs against the axis of the cell.
  std::array<bool, 12> is_reversed{};

  /// A parent has only the unknowns of its lines, which are negative unless an active cell has that
  /// line.
  std::vector<GlobalIndex> dofs;
};

/// A cell that this rank owns.
struct Leaf : Hexahedron {
  int material = 0;
  std::array<double, 3> anchor{}; ///< the centre of its parent, or of itself if it has none
  GlobalIndex label = 0;          ///< of its subdomain, if the user gives those

  std::shared_ptr<const Hexahedron> parent; ///< may be null if nothing hangs
  int corner = 0;                           ///< the vertex that it shares with its parent
  std::array<bool, 6> meets_coarser{};      ///< at each face
};

/// This rank's part of a space of FE_Nedelec on a forest that is balanced across vertices.
struct Forest {
  int order = 1; ///< the degree of FE_Nedelec plus one

  /// A component of a function on the unit cube.
  std::function<double(int function, const std::array<double, 3> &point, int component)> shape;

  /// The unknowns and factors that make up a constrained unknown. Empty for a free one.
  using Masters = std::vector<std::pair<GlobalIndex, double>>;
  std::function<std::optional<Masters>(GlobalIndex dof)> constraint;

  std::vector<Leaf> leaves;
  std::vector<GlobalIndex> owned_dofs; ///< ascending

  /// The leaves with one label make a subdomain. If this is given, they are cut into subdomains of
  /// about this many leaves.
  std::optional<int> cells_per_subdomain;
};

/// Each function is that of Preconditioner with the same name.
class ForestPreconditioner {
public:
  ForestPreconditioner(MPI_Comm comm, const Forest &forest, const bddc::Options &options);
  ~ForestPreconditioner();

  /// The matrices are square and by rows. `mass` may be empty.
  void add(int leaf, std::span<const double> matrix, std::span<const double> mass);
  void compress();
  void zero();

  /// Both vectors hold the unknowns that this rank owns.
  void vmult(std::span<double> correction, std::span<const double> residual) const;

  const bddc::Report &report() const;
  GlobalIndex n_subdomains() const;

private:
  struct Implementation;
  std::unique_ptr<Implementation> self;
};

} // namespace curlew::deal_ii
