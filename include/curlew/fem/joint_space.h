#pragma once

#include <curlew/bddc/interface.h>
#include <curlew/fem/space.h>
#include <curlew/fem/sparse_field.h>
#include <curlew/linalg/sparse_columns.h>

namespace curlew::fem {

/// The fields T + grad phi + sum_k a_k m_k within an edge space, for cells that insulate and others
/// that conduct. T has the edge functions that vanish in all insulating cells. The potential phi
/// has the nodes of those cells, and falls to zero in the conducting ones that they touch. The
/// *modes* m_k are given. If they are the cut_fields(), these are all fields without curl in the
/// insulating cells. All vanish where the edge space is fixed.
///
/// The matrix P takes the unknowns of this space to the free ones of the edge space, whose
/// subdomains it shares. The constructor is collective.
class JointSpace {
public:
  /// A fit of the curl alone needs no phi. Most subdomains then have no unknowns.
  enum class Potential { present, absent };

  /// The edge space is on the whole mesh, and must outlive this. `insulates` has an entry for each
  /// cell. The modes must be independent of each other and of the rest.
  JointSpace(const Space &edges, const std::vector<bool> &insulates,
             std::span<const SparseField> modes, Potential potential = Potential::present);

  const Space &edges() const { return *edge_space; }

  /// The number of unknowns on all ranks, without the fixed ones.
  GlobalIndex n_dofs() const { return n_unknowns; }

  /// All that the preconditioner asks of a subdomain but its matrices and cells.
  bddc::Subdomain outline(int subdomain) const;

  /// Single members of that outline.
  GlobalIndex id(int subdomain) const { return parts[subdomain].outline.id; }
  std::span<const bddc::Role> roles(int subdomain) const { return parts[subdomain].outline.roles; }
  linalg::IndexLists cell_dofs(int subdomain) const;

  /// An insulating cell that no mode reaches has nothing but the potential. Its cell_dofs() are
  /// then those of its Lagrange functions, and these are their signs. For any other cell the list
  /// is empty. `place` counts the subdomain's cells.
  std::span<const int> node_signs(int subdomain, int place) const
  {
    return parts[subdomain].node_signs[place];
  }

  /// The place of a mode among a subdomain's unknowns, if it has a part there.
  std::optional<int> place_of_mode(int subdomain, int mode) const;

  /// The transpose of a subdomain's P: a column for each free unknown of the edge space.
  const linalg::SparseColumns &rows(int subdomain) const { return parts[subdomain].rows; }

  /// P x. Both are assembled.
  bddc::SubdomainVectors expand(const bddc::SubdomainVectors &x) const;

  /// P^T b. Both are additive.
  bddc::SubdomainVectors reduce(const bddc::SubdomainVectors &load) const;

  /// Sets the entries of the nodes to zero, or those of all other unknowns.
  void clear_nodes(bddc::SubdomainVectors &x) const { clear(x, true); }
  void keep_nodes(bddc::SubdomainVectors &x) const { clear(x, false); }

  /// The 2-norm of an additive vector. Collective.
  double norm(bddc::SubdomainVectors additive) const;

private:
  class Builder;

  struct Part {
    bddc::Subdomain outline; ///< without cell_dofs, which are large and quick to list
    linalg::SparseColumns rows;
    linalg::IndexLists nodes, node_signs; ///< by cell; see node_signs()
  };

  void clear(bddc::SubdomainVectors &x, bool nodes) const;

  const Space *edge_space;
  std::vector<Part> parts;
  std::optional<bddc::Interface> interface;
  GlobalIndex first_mode = 0, n_unknowns = 0; ///< the first mode's global number, and n_dofs()
};

} // namespace curlew::fem
