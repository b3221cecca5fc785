#pragma once

#include <curlew/linalg/elimination_tree.h>
#include <curlew/linalg/matrix.h>

/// A sparse Cholesky factor in product form. For a panel [L11; L21] it holds [I; -L21] L11^-1, so
/// that a substitution is one product for each panel, and no column waits for the one before.
///
/// Panels are cut into blocks of a tile of rows, which follow each other without padding. The
/// kernels read whole tiles all the same, and discard what lies beyond a block.
namespace curlew::linalg {

/// This many finite numbers must follow the last panel.
constexpr int spare_entries = tile * tile;

/// Stores the panel that starts at this column of an eliminated front, and advances the target.
void store_panel(const Split<MatrixView> &front, int column, const Panel &panel,
                 Split<double *> &target, Split<Matrix> &work);

/// x = (L L^T)^-1 x, where x has a spare tile after the free unknowns and is complex if L is.
void substitute(const FactorPattern &pattern, const Split<const double *> &l,
                const Split<double *> &x);

} // namespace curlew::linalg
