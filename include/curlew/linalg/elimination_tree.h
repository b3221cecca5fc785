#pragma once

#include <curlew/linalg/sparse_matrix.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace curlew::linalg {

/// Where one of a sparse matrix's values stands in another numbering.
struct PlacedEntry {
  std::uint32_t source;
  std::uint16_t row, column;
};

/// Up to a tile of consecutive columns of a sparse factor that have the same rows.
struct Panel {
  std::uint16_t first, width;
  std::uint16_t height; ///< from the first column's diagonal down, without the kept rows
};

/// All that a solve needs of the plan. The *free* unknowns are those that are eliminated. They are
/// numbered in that order, and the kept ones in theirs.
struct FactorPattern {
  std::vector<std::uint16_t> free, kept; ///< their numbers in the matrix

  std::vector<Panel> panels;
  std::vector<std::uint16_t> rows; ///< of each panel, padded to whole tiles with spare unknowns
  std::size_t size = 0;            ///< the entries of all panels

  std::vector<PlacedEntry> coupling;   ///< with a kept row and a free column
  std::vector<PlacedEntry> among_kept; ///< one triangle, without the diagonal
  std::vector<std::uint32_t> diagonal; ///< the sources of the kept unknowns' diagonal entries
};

/// One dense step of a multifrontal elimination.
struct Front {
  int pivots = 0;
  int size = 0; ///< the pivots, then all unknowns that they are coupled to

  int first_entry = 0, end_entry = 0; ///< the range of EliminationTree::entries that enter here
  int first_panel = 0;
  std::size_t offset = 0; ///< of that panel in the factor
};

/// The plan for eliminating all unknowns of a sparse matrix but some. It depends on the pattern
/// alone. It is meant for the few thousand unknowns of a subdomain, and takes n^2 bits of memory.
struct EliminationTree {
  static constexpr int most_unknowns = 1 << 15;

  /// The kept unknowns must ascend.
  EliminationTree(const IndexLists &pattern, std::span<const int> kept);

  /// Children stand before their parents. The last is the root, which ends with the kept unknowns.
  std::vector<Front> fronts;
  IndexLists children;
  IndexLists places_in_parent; ///< where a front's unknowns after the pivots stand in its parent
  std::vector<PlacedEntry> entries; ///< those with a free column, by places in their fronts

  std::shared_ptr<const FactorPattern> factor;
  double flops = 0;
};

} // namespace curlew::linalg
