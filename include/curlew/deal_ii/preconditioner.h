#pragma once

#include <curlew/deal_ii/leaf_reader.h>
#include <curlew/parallel/errors.h>

#include <deal.II/base/subscriptor.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/full_matrix.h>

#include <string>

namespace curlew::deal_ii {

/// BDDC for curl(alpha curl u) + beta u = f with FE_Nedelec, where beta is positive.
///
///     preconditioner.reinit(dof_handler, constraints);
///     for each locally owned cell: preconditioner.add(cell, cell_matrix);
///     preconditioner.compress();
///     solver.solve(matrix, solution, load, preconditioner);
///
/// It stands for the inverse of the matrix that AffineConstraints::distribute_local_to_global()
/// makes of the same cell matrices. All functions but add() are collective, and throw InputError or
/// BreakdownError on all ranks.
class Preconditioner : public dealii::Subscriptor {
public:
  using Cell = dealii::DoFHandler<3>::active_cell_iterator;

  struct AdditionalData {
    /// With Objects::physics, faces and coarse edges follow the cells' material ids.
    bddc::Options options{};

    /// About this many cells make a subdomain. The default depends on the degree.
    std::optional<int> cells_per_subdomain{};

    /// If this is given, the cells of a rank for which it returns one number make a subdomain. It
    /// is cut further only if cells_per_subdomain is given too.
    std::function<GlobalIndex(const Cell &)> subdomain_of{};
  };

  /// The constraints must be closed, and hold the hanging nodes and the Dirichlet boundary of the
  /// locally relevant unknowns. Call this again after each change of the mesh.
  void reinit(const dealii::DoFHandler<3> &dofs,
              const dealii::AffineConstraints<double> &constraints, const AdditionalData &data);

  void reinit(const dealii::DoFHandler<3> &dofs,
              const dealii::AffineConstraints<double> &constraints)
  {
    reinit(dofs, constraints, AdditionalData());
  }

  /// Adds the symmetric matrix of a locally owned cell, before any constraint is applied. `mass` is
  /// its beta term alone, which is needed only if bddc::needs_mass(options). Each cell is added
  /// once, and from one thread at a time. A fault is reported by compress().
  void add(const Cell &cell, const dealii::FullMatrix<double> &matrix,
           const dealii::FullMatrix<double> &mass = dealii::FullMatrix<double>())
  {
    const std::size_t index = cell->active_cell_index();
    core().add(index < leaves.size() ? leaves[index] : -1, entries_of(matrix), entries_of(mass));
  }

  /// Ends the assembly, and sets the preconditioner up.
  void compress() { core().compress(); }

  /// Starts another assembly on the same mesh, as for the next step in time.
  void zero() { core().zero(); }

  /// For vectors of double whose begin() and end() span the locally owned unknowns, as those of
  /// TrilinosWrappers::MPI::Vector without ghosts and of LinearAlgebra::distributed::Vector do.
  template <typename Vector>
  void vmult(Vector &correction, const Vector &residual) const
  {
    core().vmult({correction.begin(), correction.end()}, {residual.begin(), residual.end()});
    if constexpr (requires { correction.zero_out_ghost_values(); })
      correction.zero_out_ghost_values();
  }

  template <typename Vector>
  void Tvmult(Vector &correction, const Vector &residual) const
  {
    vmult(correction, residual);
  }

  /// What compress() has chosen and built.
  const bddc::Report &report() const { return core().report(); }

  /// The number of subdomains on all ranks together.
  GlobalIndex n_subdomains() const { return core().n_subdomains(); }

private:
  static std::span<const double> entries_of(const dealii::FullMatrix<double> &matrix)
  {
    if (matrix.empty())
      return {};
    return {&matrix(0, 0), std::size_t{matrix.m()} * matrix.n()};
  }

  static void check_space(const dealii::DoFHandler<3> &dofs);

  ForestPreconditioner &core() const
  {
    if (!forest)
      throw InputError("the preconditioner has no mesh yet. Call reinit() first.");
    return *forest;
  }

  std::unique_ptr<ForestPreconditioner> forest;
  std::vector<int> leaves; ///< for each active cell, its place among the owned ones, or -1
};

inline void Preconditioner::check_space(const dealii::DoFHandler<3> &dofs)
{
  if (!dofs.has_active_dofs())
    throw InputError("the DoFHandler has no unknowns. Call distribute_dofs() first.");
  using Distributed = dealii::parallel::distributed::Triangulation<3>;
  if (dynamic_cast<const Distributed *>(&dofs.get_triangulation()) == nullptr)
    throw InputError("the preconditioner needs a parallel::distributed::Triangulation.");
  const std::string name = dofs.get_fe().get_name();
  if (dofs.has_hp_capabilities() || !name.starts_with("FE_Nedelec<") || dofs.get_fe().degree > 4)
    throw InputError("the preconditioner needs one FE_Nedelec of degree 0 to 3 on all cells, but "
                     "has " +
                     name + ".");

  bool is_turned = false;
  for (const Cell &cell : dofs.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    for (const unsigned int f : cell->face_indices())
      is_turned =
          is_turned || !cell->face_orientation(f) || cell->face_flip(f) || cell->face_rotation(f);
    for (const unsigned int l : cell->line_indices())
      is_turned = is_turned || LeafReader::is_reversed(cell, l);
  }
  if (dofs.get_fe().degree > 1 && parallel::any(dofs.get_communicator(), is_turned))
    throw InputError(
        "the mesh has faces or lines that are not in standard orientation, across which " + name +
        " is discontinuous before deal.II 9.7. Take degree 0, or a mesh whose cells "
        "all have their axes alike.");
}

inline void Preconditioner::reinit(const dealii::DoFHandler<3> &dofs,
                                   const dealii::AffineConstraints<double> &constraints,
                                   const AdditionalData &data)
{
  forest.reset();
  check_space(dofs);
  const dealii::FiniteElement<3> &element = dofs.get_fe();
  Forest described;
  described.order = static_cast<int>(element.degree);
  described.shape = [&](int function, const std::array<double, 3> &p, int component) {
    return element.shape_value_component(function, {p[0], p[1], p[2]}, component);
  };
  described.constraint = [&](GlobalIndex dof) -> std::optional<Forest::Masters> {
    if (const auto *masters = constraints.get_constraint_entries(dof))
      return Forest::Masters(masters->begin(), masters->end());
    return std::nullopt;
  };
  for (const dealii::types::global_dof_index dof : dofs.locally_owned_dofs())
    described.owned_dofs.push_back(static_cast<GlobalIndex>(dof));
  constexpr std::array usual_cells{150, 27, 8, 8};
  if (data.cells_per_subdomain || !data.subdomain_of)
    described.cells_per_subdomain =
        data.cells_per_subdomain.value_or(usual_cells[element.degree - 1]);

  const LeafReader reader(dofs);
  leaves.assign(dofs.get_triangulation().n_active_cells(), -1);
  for (const Cell &cell : dofs.active_cell_iterators()) {
    if (!cell->is_locally_owned())
      continue;
    leaves[cell->active_cell_index()] = static_cast<int>(described.leaves.size());
    described.leaves.push_back(reader.read(cell));
    described.leaves.back().label = data.subdomain_of ? data.subdomain_of(cell) : 0;
  }
  forest = std::make_unique<ForestPreconditioner>(dofs.get_communicator(), described, data.options);
}

} // namespace curlew::deal_ii
