#include <curlew/linalg/dense.h>
#include <curlew/linalg/elimination_tree.h>

#include <camd.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <new>
#include <numeric>

namespace curlew::linalg {
namespace {

/// The pattern without the couplings of the marked unknowns.
IndexLists isolate(const IndexLists &pattern, std::span<const int> marks)
{
  IndexLists rest;
  for (int j = 0; j < pattern.size(); ++j) {
    for (const int i : pattern[j])
      if (i == j || marks[i] + marks[j] == 0)
        rest.entries.push_back(i);
    rest.close_list();
  }
  return rest;
}

/// The unknowns by approximate minimum degree, then the kept ones in their given order.
std::vector<int> elimination_order(const IndexLists &pattern, std::span<const int> kept)
{
  const int n = pattern.size();
  std::vector<int> order(n), stage(n, 0);
  if (static_cast<int>(kept.size()) < n) {
    for (const int unknown : kept)
      stage[unknown] = 1;
    // A matrix as sparse as that of lowest-order tetrahedra takes longer to order than to factor.
    // Ignoring the kept unknowns halves the first, and adds a tenth to the second.
    const IndexLists graph =
        std::ssize(pattern.entries) < 9 * n ? isolate(pattern, stage) : pattern;
    if (camd_order(n, graph.starts.data(), graph.entries.data(), order.data(), nullptr, nullptr,
                   stage.data()) < CAMD_OK)
      throw std::bad_alloc();
  }
  std::ranges::copy(kept, order.end() - static_cast<int>(kept.size()));
  return order;
}

/// The rows below the diagonal in each column of the factor, as bits.
class Structure {
public:
  Structure(int n_columns, int n_rows)
      : words((n_rows + 63) / 64), bits(static_cast<std::size_t>(n_columns) * words)
  {
  }

  void set(int row, int column) { bits[column * words + row / 64] |= bit(row); }

  /// Passes on the fill that eliminating `child` causes.
  void inherit(int parent, int child)
  {
    for (std::size_t word = parent / 64; word < words; ++word)
      bits[parent * words + word] |= bits[child * words + word];
    bits[parent * words + parent / 64] &= ~bit(parent);
  }

  int count(int column) const
  {
    int result = 0;
    for (std::size_t word = column / 64; word < words; ++word)
      result += std::popcount(bits[column * words + word]);
    return result;
  }

  /// The first row, or `limit` if there is none before it.
  int first(int column, int limit) const
  {
    for (std::size_t word = column / 64; word < words; ++word)
      if (const std::uint64_t found = bits[column * words + word])
        return std::min(limit, static_cast<int>(word * 64) + std::countr_zero(found));
    return limit;
  }

  void append_rows(int column, std::vector<int> &rows) const
  {
    for (std::size_t word = column / 64; word < words; ++word)
      for (std::uint64_t rest = bits[column * words + word]; rest != 0; rest &= rest - 1)
        rows.push_back(static_cast<int>(word * 64) + std::countr_zero(rest));
  }

private:
  static std::uint64_t bit(int row) { return std::uint64_t{1} << (row % 64); }

  std::size_t words;
  std::vector<std::uint64_t> bits;
};

/// A front's time, in nanoseconds on a recent core. Only the ratios matter: arithmetic is so much
/// cheaper than moving entries that it pays to merge fronts at the price of many stored zeros.
double cost(double pivots, double rest)
{
  constexpr double flop = 1.0 / 70, passed_entry = 0.7, stored_entry = 1.2, overhead = 300;
  return flop * elimination_flops(pivots, rest) + passed_entry * rest * rest / 2 +
         stored_entry * pivots * (pivots / 2 + rest) + overhead;
}

/// For each column, the last column of the front that takes it. The root is one further column.
std::vector<int> merge_columns(std::span<const int> parent, std::span<const int> below)
{
  const int root = static_cast<int>(parent.size());
  std::vector<int> pivots(root + 1, 1), last(root + 1);
  pivots[root] = 0;
  std::iota(last.begin(), last.end(), 0);
  for (int j = 0; j < root; ++j) {
    const int p = parent[j];
    if (cost(pivots[j] + pivots[p], below[p]) <
        cost(pivots[j], below[j]) + cost(pivots[p], below[p])) {
      pivots[p] += pivots[j];
      last[j] = p;
    }
  }
  for (int j = root - 1; j >= 0; --j)
    last[j] = last[last[j]];
  return last;
}

/// Calls visit(row, column, source) for each entry of the reordered lower triangle.
template <typename Visit>
void for_entries(const IndexLists &pattern, std::span<const int> place, const Visit &visit)
{
  for (int j = 0; j < pattern.size(); ++j)
    for (int k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const int a = place[pattern.entries[k]], b = place[j];
      visit(std::max(a, b), std::min(a, b), k);
    }
}

} // namespace

EliminationTree::EliminationTree(const IndexLists &pattern, std::span<const int> kept)
{
  const int n = pattern.size(), root = n - static_cast<int>(kept.size());
  const std::vector<int> order = elimination_order(pattern, kept);
  std::vector<int> place(n);
  for (int k = 0; k < n; ++k)
    place[order[k]] = k;

  Structure structure(root, n);
  std::vector<int> entry_counts(root + 1);
  for_entries(pattern, place, [&](int row, int column, int) {
    ++entry_counts[std::min(column, root)];
    if (column < root && row != column)
      structure.set(row, column);
  });
  std::vector<int> parent(root), below(root + 1, n - root);
  for (int j = 0; j < root; ++j) {
    below[j] = structure.count(j);
    parent[j] = structure.first(j, root);
    if (parent[j] < root)
      structure.inherit(parent[j], j);
  }

  const std::vector<int> last = merge_columns(parent, below);
  std::vector<int> front_of(root + 1), tops;
  for (int j = 0; j <= root; ++j)
    if (last[j] == j) {
      front_of[j] = static_cast<int>(tops.size());
      tops.push_back(j);
    }
  fronts.resize(tops.size());
  for (int j = 0; j < root; ++j) {
    front_of[j] = front_of[last[j]];
    fronts[front_of[j]].unknowns.push_back(j);
    if (last[j] != j)
      entry_counts[last[j]] += entry_counts[j];
  }
  for (std::size_t f = 0; f < fronts.size(); ++f) {
    Front &front = fronts[f];
    front.pivots = front.size();
    front.entries.reserve(entry_counts[tops[f]]);
    if (tops[f] < root) {
      structure.append_rows(tops[f], front.unknowns);
      fronts[front_of[parent[tops[f]]]].children.push_back(static_cast<int>(f));
    } else
      for (int k = root; k < n; ++k)
        front.unknowns.push_back(k);
    front.eliminated =
        static_cast<int>(std::ranges::lower_bound(front.unknowns, root) - front.unknowns.begin());
    front.offset = factor_size;
    factor_size += front.pivots * (2 * front.eliminated - front.pivots + 1) / 2;
    flops += elimination_flops(front.pivots, front.size() - front.pivots);
  }
  for_entries(pattern, place, [&](int row, int column, int source) {
    fronts[front_of[std::min(column, root)]].entries.push_back(
        {source, static_cast<unsigned short>(row), static_cast<unsigned short>(column)});
  });

  // From places in the elimination order to places in the fronts, and to the matrix's numbers.
  std::vector<int> in_front(n);
  for (Front &front : fronts) {
    for (int k = 0; k < front.size(); ++k)
      in_front[front.unknowns[k]] = k;
    for (Front::Entry &entry : front.entries) {
      entry.row = in_front[entry.row];
      entry.column = in_front[entry.column];
    }
    for (const int index : front.children) {
      Front &child = fronts[index];
      child.in_parent.assign(child.unknowns.begin() + child.pivots, child.unknowns.end());
      for (int &k : child.in_parent)
        k = in_front[k];
    }
  }
  for (Front &front : fronts)
    for (int &k : front.unknowns)
      k = order[k];
}

} // namespace curlew::linalg
