#include "ordering.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/elimination_tree.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <numeric>

namespace curlew::linalg {
namespace {

/// A matrix's entries below the diagonal, with the free unknowns numbered before the kept ones.
class SortedEntries {
public:
  enum Block { among_free, coupling, among_kept };

  SortedEntries(const IndexLists &pattern, std::span<const int> kept)
      : n_free(pattern.size() - static_cast<int>(kept.size())), unknowns(pattern.size()),
        capacity(pattern.entries.size()),
        storage(std::make_unique_for_overwrite<PlacedEntry[]>(3 * capacity))
  {
    std::vector<std::uint16_t> places(pattern.size());
    for (int unknown = 0, k = 0; unknown < pattern.size(); ++unknown) {
      const bool is_kept = k < std::ssize(kept) && kept[k] == unknown;
      places[unknown] = static_cast<std::uint16_t>(is_kept ? n_free + k++ : unknown - k);
      unknowns[places[unknown]] = static_cast<std::uint16_t>(unknown);
    }
    // Each entry is written to both blocks that it may belong to: a branch could not be predicted.
    for (int j = 0; j < pattern.size(); ++j) {
      const std::uint16_t own = places[j];
      const int block = own < n_free ? among_free : coupling;
      PlacedEntry *if_free = start(block) + sizes[block];
      PlacedEntry *if_kept = start(block + 1) + sizes[block + 1];
      for (int k = pattern.starts[j] + 1, end = pattern.starts[j + 1]; k < end; ++k) {
        const std::uint16_t other = places[pattern.entries[k]];
        *if_free = {static_cast<std::uint32_t>(k), own, other};
        *if_kept = {static_cast<std::uint32_t>(k), other, own};
        if_free += static_cast<int>(other < n_free);
        if_kept += static_cast<int>(other >= n_free);
      }
      sizes[block] = if_free - start(block);
      sizes[block + 1] = if_kept - start(block + 1);
    }
  }

  /// Only the rows of `among_kept` are sure to exceed their columns.
  std::span<PlacedEntry> operator[](Block block) const { return {start(block), sizes[block]}; }

  BitMatrix graph() const
  {
    BitMatrix graph(static_cast<int>(unknowns.size()), n_free);
    for (int k = 0; k < n_free; ++k)
      graph.set(k, k);
    for (const PlacedEntry &entry : (*this)[among_free]) {
      graph.set(entry.row, entry.column);
      graph.set(entry.column, entry.row);
    }
    for (const PlacedEntry &entry : (*this)[coupling])
      graph.set(entry.row, entry.column);
    return graph;
  }

  int n_free;
  std::vector<std::uint16_t> unknowns; ///< the matrix's number for each of the new ones

private:
  PlacedEntry *start(int block) const { return storage.get() + block * capacity; }

  std::size_t capacity;
  std::unique_ptr<PlacedEntry[]> storage;
  std::array<std::size_t, 3> sizes{};
};

/// The shape of a front: its pivots, and the free and the kept unknowns below them.
struct Shape {
  int pivots = 0, free = 0, kept = 0;

  /// Its time, in nanoseconds on a Zen 5 core. Only the ratios matter: arithmetic is so much
  /// cheaper than moving entries that it pays to merge fronts at the price of some stored zeros.
  double cost() const
  {
    constexpr double flop = 1.0 / 70, passed_entry = 0.7, stored_entry = 30, overhead = 600;
    const double rest = free + kept;
    return flop * elimination_flops(pivots, rest) + passed_entry * rest * rest / 2 +
           stored_entry * pivots * (pivots / 2.0 + free) + overhead;
  }
};

/// Supernodes, merged into fronts. The root is one further supernode, without pivots.
struct Amalgamation {
  Amalgamation(const Supernodes &supernodes, int n_free, int n_kept)
  {
    const int root = supernodes.pivots.size();
    std::vector<int> supernode_of(n_free), parent_supernodes(root, root);
    for (int s = 0; s < root; ++s)
      for (const int unknown : supernodes.pivots[s])
        supernode_of[unknown] = s;
    std::vector<Shape> shapes(root + 1, {.kept = n_kept});
    for (int s = 0; s < root; ++s) {
      int rows = 0, parent = root;
      supernodes.for_rows(s, n_free, [&](int row) {
        ++rows;
        parent = std::min(parent, supernode_of[row] == s ? root : supernode_of[row]);
      });
      const int own = static_cast<int>(supernodes.pivots[s].size());
      shapes[s] = {own, rows - own, supernodes.sizes[s] - rows};
      parent_supernodes[s] = parent;
    }

    std::vector<int> front_of(root + 1, -1);
    for (int s = 0; s < root; ++s) {
      Shape &parent = shapes[parent_supernodes[s]];
      if (const Shape merged{shapes[s].pivots + parent.pivots, parent.free, parent.kept};
          merged.cost() < shapes[s].cost() + parent.cost())
        parent = merged;
      else {
        front_of[s] = static_cast<int>(last.size());
        last.push_back(s);
      }
    }
    front_of[root] = static_cast<int>(last.size());
    for (int s = root - 1; s >= 0; --s)
      if (front_of[s] < 0)
        front_of[s] = front_of[parent_supernodes[s]];

    for (const int s : last)
      parents.push_back(front_of[parent_supernodes[s]]);
    pivots = group(supernodes.pivots.entries,
                   [&](int unknown) { return front_of[supernode_of[unknown]]; });
  }

  int size() const { return static_cast<int>(last.size()) + 1; }

  /// A list for each front, in which the items keep their order.
  template <typename Items, typename FrontOf>
  IndexLists group(const Items &items, const FrontOf &front_of) const
  {
    IndexLists lists{std::vector<int>(size() + 2), std::vector<int>(items.size())};
    for (const int item : items)
      ++lists.starts[front_of(item) + 2];
    std::partial_sum(lists.starts.begin(), lists.starts.end(), lists.starts.begin());
    for (const int item : items)
      lists.entries[lists.starts[front_of(item) + 1]++] = item;
    lists.starts.pop_back();
    return lists;
  }

  std::vector<int> last, parents; ///< of each front but the root: a supernode, and a front
  IndexLists pivots;              ///< of each front; end to end, the order of elimination
};

/// Each front's unknowns, by their `places` in the order of elimination, ascending.
IndexLists front_unknowns(const Supernodes &supernodes, const Amalgamation &fronts,
                          std::span<const int> places)
{
  const int n = static_cast<int>(places.size());
  IndexLists unknowns;
  BitMatrix marks(n, 1);
  for (int f = 0; f < fronts.size(); ++f) {
    marks.clear(0);
    for (int place = fronts.pivots.starts[f]; place < fronts.pivots.starts[f + 1]; ++place)
      marks.set(place, 0);
    if (f + 1 < fronts.size())
      supernodes.for_rows(fronts.last[f], n, [&](int row) { marks.set(places[row], 0); });
    marks.for_rows(0, n, [&](int place) { unknowns.entries.push_back(place); });
    for (int place = fronts.pivots.starts.back(); f + 1 == fronts.size() && place < n; ++place)
      unknowns.entries.push_back(place);
    unknowns.close_list();
  }
  return unknowns;
}

void add_panels(Front &front, std::span<const int> unknowns, FactorPattern &factor)
{
  const int n_free = static_cast<int>(factor.free.size());
  const std::span<const int> rows(unknowns.begin(), std::ranges::lower_bound(unknowns, n_free));
  front.first_panel = static_cast<int>(factor.panels.size());
  front.offset = factor.size;
  for (int j = 0; j < front.pivots; j += tile) {
    const Panel panel{.first = static_cast<std::uint16_t>(rows[j]),
                      .width = static_cast<std::uint16_t>(std::min(tile, front.pivots - j)),
                      .height = static_cast<std::uint16_t>(rows.size() - j)};
    factor.panels.push_back(panel);
    factor.size += std::size_t{panel.width} * panel.height;
    factor.rows.insert(factor.rows.end(), rows.begin() + j, rows.end());
    for (int spare = n_free; factor.rows.size() % tile != 0; ++spare)
      factor.rows.push_back(static_cast<std::uint16_t>(spare));
  }
}

/// Numbers the free unknowns by their `places`, which puts all entries below the diagonal.
void renumber(const SortedEntries &entries, std::span<const int> places)
{
  for (PlacedEntry &entry : entries[SortedEntries::among_free]) {
    const int a = places[entry.row], b = places[entry.column];
    entry.row = static_cast<std::uint16_t>(std::max(a, b));
    entry.column = static_cast<std::uint16_t>(std::min(a, b));
  }
  for (PlacedEntry &entry : entries[SortedEntries::coupling])
    entry.column = static_cast<std::uint16_t>(places[entry.column]);
}

/// The pattern of the factor, but for its panels.
FactorPattern describe_blocks(const IndexLists &pattern, const SortedEntries &entries,
                              std::span<const int> order)
{
  const auto n_free = static_cast<std::uint16_t>(entries.n_free);
  const auto shifted = [&](SortedEntries::Block block, std::uint16_t column_shift) {
    std::vector<PlacedEntry> list(entries[block].begin(), entries[block].end());
    for (PlacedEntry &entry : list) {
      entry.row -= n_free;
      entry.column -= column_shift;
    }
    return list;
  };
  FactorPattern factor;
  factor.free.resize(n_free);
  std::ranges::transform(order, factor.free.begin(), [&](int k) { return entries.unknowns[k]; });
  factor.kept.assign(entries.unknowns.begin() + n_free, entries.unknowns.end());
  factor.coupling = shifted(SortedEntries::coupling, 0);
  factor.among_kept = shifted(SortedEntries::among_kept, n_free);
  factor.diagonal.resize(factor.kept.size());
  std::ranges::transform(factor.kept, factor.diagonal.begin(),
                         [&](int unknown) { return pattern.starts[unknown]; });
  return factor;
}

/// Gives each entry with a free column to the front that has that column among its pivots.
void assign_entries_to_fronts(const IndexLists &pattern, const SortedEntries &entries,
                              std::span<const std::uint16_t> free, EliminationTree &tree)
{
  std::vector<int> next(free.size() + 1, 1); // by column; each starts with its diagonal
  next[0] = 0;
  for (const auto block : {SortedEntries::among_free, SortedEntries::coupling})
    for (const PlacedEntry &entry : entries[block])
      ++next[entry.column + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (int column = 0; Front & front : tree.fronts) {
    front.first_entry = next[column];
    front.end_entry = next[column += front.pivots];
  }
  tree.entries.resize(next.back());
  for (std::uint16_t k = 0; const int unknown : free) {
    tree.entries[next[k]++] = {static_cast<std::uint32_t>(pattern.starts[unknown]), k, k};
    ++k;
  }
  for (const auto block : {SortedEntries::among_free, SortedEntries::coupling})
    for (const PlacedEntry &entry : entries[block])
      tree.entries[next[entry.column]++] = entry;
}

/// Turns places in the elimination order into places in the fronts, whose `unknowns` are given.
void number_within_fronts(EliminationTree &tree, const IndexLists &unknowns, int n)
{
  for (const Front &front : tree.fronts)
    tree.places_in_parent.starts.push_back(tree.places_in_parent.starts.back() + front.size -
                                           front.pivots);
  tree.places_in_parent.entries.resize(tree.places_in_parent.starts.back());
  std::vector<std::uint16_t> in_front(n);
  for (int f = 0; f < unknowns.size(); ++f) {
    const Front &front = tree.fronts[f];
    for (std::uint16_t k = 0; const int unknown : unknowns[f])
      in_front[unknown] = k++;
    for (int k = front.first_entry; k < front.end_entry; ++k) {
      PlacedEntry &entry = tree.entries[k];
      entry = {entry.source, in_front[entry.row], in_front[entry.column]};
    }
    for (const int child : tree.children[f])
      std::ranges::transform(unknowns[child].subspan(tree.fronts[child].pivots),
                             tree.places_in_parent.entries.begin() +
                                 tree.places_in_parent.starts[child],
                             [&](int unknown) { return in_front[unknown]; });
  }
}

} // namespace

EliminationTree::EliminationTree(const IndexLists &pattern, std::span<const int> kept)
{
  assert(pattern.size() <= most_unknowns && std::ranges::is_sorted(kept));
  const SortedEntries sorted(pattern, kept);
  const int n = pattern.size(), n_free = sorted.n_free;
  const Supernodes supernodes = minimum_degree(sorted.graph(), n, n_free);
  const Amalgamation merged(supernodes, n_free, n - n_free);

  std::vector<int> places(n), all_but_root(merged.parents.size());
  std::iota(places.begin(), places.end(), 0);
  for (int place = 0; place < n_free; ++place)
    places[merged.pivots.entries[place]] = place;
  renumber(sorted, places);
  std::iota(all_but_root.begin(), all_but_root.end(), 0);
  children = merged.group(all_but_root, [&](int f) { return merged.parents[f]; });

  FactorPattern result = describe_blocks(pattern, sorted, merged.pivots.entries);
  const IndexLists unknowns = front_unknowns(supernodes, merged, places);
  fronts.resize(merged.size());
  for (int f = 0; Front & front : fronts) {
    front.pivots = static_cast<int>(merged.pivots[f].size());
    front.size = static_cast<int>(unknowns[f].size());
    flops += elimination_flops(front.pivots, front.size - front.pivots);
    add_panels(front, unknowns[f++], result);
  }
  result.rows.shrink_to_fit();
  assign_entries_to_fronts(pattern, sorted, result.free, *this);
  number_within_fronts(*this, unknowns, n);
  factor = std::make_shared<const FactorPattern>(std::move(result));
}

} // namespace curlew::linalg
