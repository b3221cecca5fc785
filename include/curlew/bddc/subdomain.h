#pragma once

#include <curlew/linalg/sparse_matrix.h>
#include <curlew/linalg/split.h>
#include <curlew/parallel/collectives.h>

#include <array>
#include <optional>
#include <vector>

namespace curlew::bddc {

/// A mesh edge with its unknowns, which have consecutive local numbers. Their basis functions must
/// be hierarchical, so that the edges alone give the discrete gradient:
///  - the first is the lowest-order function, with circulation 1 from vertices[0] to vertices[1];
///  - each further one is the gradient of a potential that vanishes on all other edges;
///  - the second one's potential has the mean -1 along the edge, and the later ones' the mean 0.
struct Edge {
  std::array<GlobalIndex, 2> vertices{}; ///< in the same order in every subdomain
  std::array<bool, 2> fixed{};           ///< whether the vertex lies on the Dirichlet boundary
  double length = 0;
  int first_dof = 0;
  int n_dofs = 1;

  /// Whether the edge sees the opposite of that vertex's potential, as across an antiperiodic side.
  std::array<bool, 2> negated{};

  /// The circulation of the gradient of a vertex's hat function.
  double gradient_of(int end) const { return (end == 1) != negated[end] ? 1 : -1; }

  bool operator==(const Edge &) const = default;
};

/// An entry of the discrete gradient in the row of an unknown that is on no edge.
struct GradientEntry {
  int dof = 0;
  GlobalIndex vertex = 0;
  double value = 0;
};

/// A coefficient within one cell. The extremes of a tensor are those of its eigenvalues.
struct Coefficient {
  double min = 1, max = 1, mean = 1;
};

/// What objects, weights and the automatic choices need to know of a cell.
struct Cell {
  int material = 0;
  double volume = 1;
  double aspect_ratio = 1; ///< longest over shortest edge
  Coefficient alpha, beta;
};

/// What an unknown multiplies in a *joint* space, whose fields are sums of edge functions,
/// gradients of nodal functions, and a few *modes*: fields that span many subdomains, such as cuts.
struct Role {
  enum class Kind { edge, node, mode };
  Kind kind = Kind::edge;

  /// A node's label, not negative, for its connected part of the subdomain's nodal region. Edge
  /// functions can cancel the gradient between two such parts, however near they are.
  int component = 0;

  bool operator==(const Role &) const = default;
};

/// One subdomain's part of the problem. Unknowns on the Dirichlet boundary are left out.
struct Subdomain {
  GlobalIndex id = 0; ///< different for every subdomain on every rank

  /// A place in [0, 1) along a recursive bisection of the domain: for any d, subdomains with equal
  /// floor(2^d position) lie together. Coarse levels merge them. If absent, follows the id.
  std::optional<double> position;

  std::vector<GlobalIndex> dofs;  ///< the global number of each local unknown
  linalg::SymmetricMatrix matrix; ///< assembled from this subdomain's cells only
  linalg::SymmetricMatrix mass;   ///< the beta term alone; may be empty unless needs_mass()

  std::vector<Edge> edges;
  std::vector<GradientEntry> gradient; ///< empty for conforming hierarchical elements

  /// Optional. Without cells, objects are geometric and the problem is assumed to be hard.
  std::vector<Cell> cells;
  linalg::IndexLists cell_dofs; ///< local unknowns of each cell; negative entries are skipped

  /// Marks the problem as nodal, -div(alpha grad u) + beta u = f, which has no `edges`: the
  /// coefficient of each unknown in the function 1. For Lagrange elements they are all 1. The
  /// matrix's pattern tells which unknowns are connected, and only the whole problem's matrix need
  /// be positive definite. Without a mass term, the cells' beta is zero and `mass` may be empty.
  std::vector<double> constant{};

  /// Makes the matrix complex symmetric, `matrix` + i `imaginary`, as K + i w M is. It has the same
  /// pattern. Both parts are semidefinite, and the cells and `mass` describe their sum. Leave it
  /// empty where it would be zero: such a subdomain is factored in real arithmetic.
  linalg::SymmetricMatrix imaginary{};

  /// Marks the space as joint, with an entry for each unknown. It then has both `constant`, which
  /// is zero but at nodes, and `edges`, whose vertices count as fixed in the nodal region too.
  std::vector<Role> roles{};

  bool is_complex() const { return imaginary.size() > 0; }

  linalg::Split<const linalg::SymmetricMatrix *> parts() const
  {
    if (is_complex())
      return {&matrix, &imaginary};
    return &matrix;
  }
};

/// A vector for each of this rank's subdomains. It is *assembled* if every copy of a shared unknown
/// holds the whole value, as in a solution, and *additive* if the copies sum to it, as in a load.
using SubdomainVectors = std::vector<std::vector<double>>;

/// The same with an imaginary part, if it is made as ComplexVectors(real, imaginary).
using ComplexVectors = linalg::Split<SubdomainVectors>;

} // namespace curlew::bddc
