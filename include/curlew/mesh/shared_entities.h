#pragma once

#include <curlew/mesh/topology.h>
#include <curlew/parallel/directory.h>
#include <curlew/parallel/messages.h>

#include <map>

namespace curlew::mesh {

/// Sets Mesh::shared_vertices from the ids. Collective.
void find_shared_vertices(Mesh &mesh);

/// This rank's cells that share a vertex with another rank's, in ascending order.
std::vector<int> seam_cells(const Mesh &mesh);

/// Finds the edges (dimension 1) or the faces (dimension 2) that this rank shares with others, and
/// lists them by these numbers. Collective.
SharedEntities shared_entities(const Mesh &mesh, int dimension, const EntityNumbers &numbers);

/// Replaces the value of each shared entity by operation(operation(a, b), c) and so on, over the
/// values that its ranks hold. Every rank takes them in the order of the ranks, so all get the same
/// round-off. Collective.
template <typename T, typename Operation>
void combine(const SharedEntities &shared, std::vector<T> &values, Operation operation)
{
  parallel::Mail mail;
  std::map<int, T> own;
  for (const auto &[rank, indices] : shared.with_rank) {
    parallel::Message &message = mail[rank];
    for (const int index : indices)
      message.write(own[index] = values[index]);
  }
  mail = parallel::deliver(shared.comm, std::move(mail));

  std::vector<bool> has_begun(own.empty() ? 0 : values.size());
  const auto fold = [&](int index, const T &value) {
    values[index] = has_begun[index] ? static_cast<T>(operation(values[index], value)) : value;
    has_begun[index] = true;
  };
  const auto fold_ranks = [&](auto first, auto end) {
    for (; first != end; ++first)
      for (const int index : shared.with_rank.at(first->first))
        fold(index, first->second.template read<T>());
  };
  const auto higher = mail.upper_bound(parallel::rank(shared.comm));
  fold_ranks(mail.begin(), higher);
  for (const auto &[index, value] : own)
    fold(index, value);
  fold_ranks(higher, mail.end());
}

/// Combines a value for each of Periodicity::images over its orbit. Collective.
template <typename T, typename Operation>
void combine_images(const Mesh &mesh, std::vector<T> &values, Operation operation)
{
  std::vector<GlobalIndex> orbits;
  for (const Image &image : mesh.periodicity.images)
    orbits.push_back(image.orbit);
  parallel::combine_by_key(mesh.comm, orbits, values, operation);
}

/// Combines a value for each node over all ranks and periodic images. A value may enter several
/// times, so the operation must be one like the maximum, and no sum. Collective.
template <typename T, typename Operation>
void combine_at_vertices(const Mesh &mesh, std::vector<T> &values, Operation operation)
{
  combine(mesh.shared_vertices, values, operation);
  if (mesh.periodicity.empty())
    return;
  const std::vector<Image> &images = mesh.periodicity.images;
  std::vector<T> image_values(images.size());
  const auto value_of = [&](std::size_t k) -> T & {
    return images[k].dimension == 0 ? values[mesh.vertices_of(images[k].cell)[images[k].index]]
                                    : image_values[k];
  };
  for (std::size_t k = 0; k < images.size(); ++k)
    image_values[k] = value_of(k);
  combine_images(mesh, image_values, operation);
  for (std::size_t k = 0; k < images.size(); ++k)
    value_of(k) = image_values[k];
}

} // namespace curlew::mesh
