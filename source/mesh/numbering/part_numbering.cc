// The numbering of a part is that of the whole mesh, with the gaps closed. The owner of an unknown
// may have no cell of the part, so it learns from the others which of its unknowns they use.

#include "blocks.h"

#include <curlew/mesh/shared_entities.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <utility>

namespace curlew::mesh {
namespace {

/// The unknowns of an entity.
struct DofBlock {
  GlobalIndex first;
  GlobalIndex count;
};

struct Renaming {
  GlobalIndex whole_number, part_number;
};

/// Gives the images of an orbit the unknowns of the first.
void join_images(const Mesh &mesh, Numbering &numbering)
{
  const std::vector<Image> &images = mesh.periodicity.images;
  std::vector<GlobalIndex> firsts(images.size(), -1);
  const auto first_of = [&](std::size_t k) -> GlobalIndex & {
    std::vector<GlobalIndex> &all = first_dofs(numbering, images[k].dimension);
    const std::size_t width = places_per_cell(mesh.kinds, images[k].dimension);
    return all.empty() ? firsts[k] : all[images[k].cell * width + images[k].index];
  };
  for (std::size_t k = 0; k < images.size(); ++k)
    firsts[k] = first_of(k);
  combine_images(mesh, firsts, std::ranges::min);
  for (std::size_t k = 0; k < images.size(); ++k)
    first_of(k) = firsts[k];
}

/// The numbers in the part of the unknowns that this rank owns or uses.
class PartNumbers {
public:
  explicit PartNumbers(const Numbering &whole)
      : first_owned(whole.first_owned), owned(whole.end_owned - whole.first_owned)
  {
  }

  void use(DofBlock block) { entry(block.first) = block.count; }

  /// Numbers what any rank has used, and sets the totals of `part`. Collective.
  void close_up(const Mesh &mesh, Numbering &part)
  {
    const std::map<int, std::vector<GlobalIndex>> borrowed = tell_owners(mesh);
    GlobalIndex n_owned = 0;
    for (GlobalIndex &count : owned)
      count = std::exchange(n_owned, n_owned + count);
    part.first_owned = parallel::sum_below(mesh.comm, n_owned);
    part.end_owned = part.first_owned + n_owned;
    part.n_dofs = parallel::sum(mesh.comm, n_owned);
    for (GlobalIndex &number : owned)
      number += part.first_owned;
    answer(mesh.comm, borrowed);
  }

  /// The entry of the block that starts at this unknown. It holds the size of the block before
  /// close_up(), and its new number afterwards.
  GlobalIndex &entry(GlobalIndex first)
  {
    return owns(first) ? owned[first - first_owned] : foreign[first];
  }

private:
  bool owns(GlobalIndex dof) const
  {
    return dof >= first_owned && dof < first_owned + std::ssize(owned);
  }

  /// Returns the blocks of this rank that each other one uses.
  std::map<int, std::vector<GlobalIndex>> tell_owners(const Mesh &mesh)
  {
    std::vector<GlobalIndex> ends(parallel::size(mesh.comm));
    ends[parallel::rank(mesh.comm)] = first_owned + std::ssize(owned);
    parallel::reduce<GlobalIndex>(mesh.comm, ends, MPI_SUM);
    parallel::Mail mail;
    for (const auto &[first, count] : foreign)
      mail[static_cast<int>(std::ranges::upper_bound(ends, first) - ends.begin())].write(
          DofBlock{first, count});

    std::map<int, std::vector<GlobalIndex>> borrowed;
    for (auto &[rank, blocks] : parallel::deliver(mesh.comm, std::move(mail)))
      while (!blocks.exhausted()) {
        const auto block = blocks.read<DofBlock>();
        use(block);
        borrowed[rank].push_back(block.first);
      }
    return borrowed;
  }

  void answer(MPI_Comm comm, const std::map<int, std::vector<GlobalIndex>> &borrowed)
  {
    parallel::Mail mail;
    for (const auto &[rank, firsts] : borrowed)
      for (const GlobalIndex first : firsts)
        mail[rank].write(Renaming{first, entry(first)});
    for (auto &[rank, renamings] : parallel::deliver(comm, std::move(mail)))
      while (!renamings.exhausted()) {
        const auto renaming = renamings.read<Renaming>();
        foreign[renaming.whole_number] = renaming.part_number;
      }
  }

  GlobalIndex first_owned;
  std::vector<GlobalIndex> owned;
  std::map<GlobalIndex, GlobalIndex> foreign;
};

} // namespace

Numbering number_dofs(const Mesh &mesh, const DofsPerEntity &dofs, const std::vector<bool> &part)
{
  assert(std::ssize(part) == mesh.n_cells());
  if (!parallel::any(mesh.comm, std::ranges::find(part, true) != part.end()))
    return {};
  Numbering numbering = number_apart(mesh, dofs);
  if (!mesh.periodicity.empty())
    join_images(mesh, numbering);
  const auto for_each_first = [&](auto visit) {
    for (int dimension = 0; dimension < 4; ++dimension)
      if (std::vector<GlobalIndex> &firsts = first_dofs(numbering, dimension); !firsts.empty())
        for_each_block(mesh, dofs, dimension, [&](int cell, std::size_t place, int count) {
          visit(cell, firsts[place], count);
        });
  };

  PartNumbers numbers(numbering);
  for_each_first([&](int cell, GlobalIndex first, int count) {
    if (part[cell])
      numbers.use({first, count});
  });
  numbers.close_up(mesh, numbering);
  for_each_first(
      [&](int cell, GlobalIndex &first, int) { first = part[cell] ? numbers.entry(first) : -1; });
  return numbering;
}

} // namespace curlew::mesh
