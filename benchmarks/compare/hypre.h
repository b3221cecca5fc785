#pragma once

#include "nodal_space.h"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

#include <numeric>

/// hypre's matrices and vectors, and its auxiliary-space Maxwell solver.
namespace curlew::benchmark::hypre {

/// Owns one of hypre's objects.
template <typename Handle>
using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, HYPRE_Int (*)(Handle)>;

inline HYPRE_BigInt last_owned(const Distribution &distribution)
{
  return distribution.first_owned() + distribution.n_owned() - 1;
}

inline std::vector<HYPRE_BigInt> owned_numbers(const Distribution &distribution)
{
  std::vector<HYPRE_BigInt> numbers(distribution.n_owned());
  std::iota(numbers.begin(), numbers.end(), distribution.first_owned());
  return numbers;
}

class Matrix {
public:
  Matrix(const Rows &entries, const Distribution &rows, const Distribution &columns)
  {
    HYPRE_IJMatrix matrix = nullptr;
    HYPRE_IJMatrixCreate(rows.comm(), rows.first_owned(), last_owned(rows), columns.first_owned(),
                         last_owned(columns), &matrix);
    owner.reset(matrix);
    std::vector<HYPRE_Int> lengths(entries.size());
    for (int row = 0; row < entries.size(); ++row)
      lengths[row] = entries.length(row);
    const std::vector<HYPRE_BigInt> indices(entries.columns.begin(), entries.columns.end());
    HYPRE_IJMatrixSetObjectType(matrix, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(matrix, lengths.data());
    HYPRE_IJMatrixInitialize(matrix);
    HYPRE_IJMatrixSetValues(matrix, entries.size(), lengths.data(), owned_numbers(rows).data(),
                            indices.data(), entries.values.data());
    HYPRE_IJMatrixAssemble(matrix);
  }

  operator HYPRE_ParCSRMatrix() const
  {
    void *object = nullptr;
    HYPRE_IJMatrixGetObject(owner.get(), &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }

private:
  Owner<HYPRE_IJMatrix> owner{nullptr, HYPRE_IJMatrixDestroy};
};

class Vector {
public:
  Vector(const std::vector<double> &owned, const Distribution &rows) : numbers(owned_numbers(rows))
  {
    HYPRE_IJVector vector = nullptr;
    HYPRE_IJVectorCreate(rows.comm(), rows.first_owned(), last_owned(rows), &vector);
    owner.reset(vector);
    HYPRE_IJVectorSetObjectType(vector, HYPRE_PARCSR);
    HYPRE_IJVectorInitialize(vector);
    set(owned);
    HYPRE_IJVectorAssemble(vector);
  }

  void set(const std::vector<double> &owned)
  {
    HYPRE_IJVectorSetValues(owner.get(), owned.size(), numbers.data(), owned.data());
  }

  operator HYPRE_ParVector() const
  {
    void *object = nullptr;
    HYPRE_IJVectorGetObject(owner.get(), &object);
    return static_cast<HYPRE_ParVector>(object);
  }

  std::vector<double> values() const
  {
    std::vector<double> owned(numbers.size());
    HYPRE_IJVectorGetValues(owner.get(), owned.size(), numbers.data(), owned.data());
    return owned;
  }

private:
  std::vector<HYPRE_BigInt> numbers;
  Owner<HYPRE_IJVector> owner{nullptr, HYPRE_IJVectorDestroy};
};

struct Library {
  Library() { HYPRE_Init(); }
  Library(const Library &) = delete;
  Library &operator=(const Library &) = delete;
  ~Library() { HYPRE_Finalize(); }
};

inline Owner<HYPRE_Solver> make_preconditioner(int cycle_type)
{
  // hypre's codes for the algorithms.
  constexpr int l1_gauss_seidel = 2, amg_l1_gauss_seidel = 8, hmis = 10, extended_plus_i = 6;
  constexpr int aggressive_levels = 1, interpolation_entries = 4;
  constexpr double strength_threshold = 0.25;

  HYPRE_Solver ams = nullptr;
  HYPRE_AMSCreate(&ams);
  HYPRE_AMSSetDimension(ams, 3);
  HYPRE_AMSSetMaxIter(ams, 1);
  HYPRE_AMSSetTol(ams, 0);
  HYPRE_AMSSetPrintLevel(ams, 0);
  HYPRE_AMSSetCycleType(ams, cycle_type);
  HYPRE_AMSSetSmoothingOptions(ams, l1_gauss_seidel, 1, 1, 1);
  for (const auto set_options : {HYPRE_AMSSetAlphaAMGOptions, HYPRE_AMSSetBetaAMGOptions})
    set_options(ams, hmis, aggressive_levels, amg_l1_gauss_seidel, strength_threshold,
                extended_plus_i, interpolation_entries);
  // The auxiliary matrices may be singular, so their coarsest level is smoothed and not solved.
  HYPRE_AMSSetAlphaAMGCoarseRelaxType(ams, amg_l1_gauss_seidel);
  HYPRE_AMSSetBetaAMGCoarseRelaxType(ams, amg_l1_gauss_seidel);
  return {ams, HYPRE_AMSDestroy};
}

/// The matrices that describe the edge space to AMS.
class Transfers {
public:
  explicit Transfers(const Problem &problem)
  {
    const NodalSpace nodal(problem);
    matrices.emplace_back(nodal.gradient(), problem.unknowns, nodal.nodes());
    for (int axis = 0; axis < 3; ++axis)
      matrices.emplace_back(nodal.interpolation(axis), problem.unknowns, nodal.nodes());
  }

  /// Makes one cycle of AMS, which must not outlive these matrices.
  Owner<HYPRE_Solver> make_cycle(int cycle_type) const
  {
    Owner<HYPRE_Solver> ams = make_preconditioner(cycle_type);
    HYPRE_AMSSetDiscreteGradient(ams.get(), matrices[0]);
    HYPRE_AMSSetInterpolations(ams.get(), nullptr, matrices[1], matrices[2], matrices[3]);
    return ams;
  }

private:
  std::vector<Matrix> matrices; ///< G, Pi_x, Pi_y and Pi_z
};

} // namespace curlew::benchmark::hypre
