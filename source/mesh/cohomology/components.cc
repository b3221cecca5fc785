#include "mesh/periodicity/signed_sets.h"

#include <curlew/mesh/cohomology.h>
#include <curlew/parallel/messages.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>
#include <utility>

namespace curlew::mesh {
namespace {

/// Disjoint sets of places in a list of ids. A set is represented by the place of its lowest id.
class VertexSets {
public:
  explicit VertexSets(std::span<const GlobalIndex> vertex_ids)
      : ids(vertex_ids), parents(vertex_ids.size())
  {
    std::iota(parents.begin(), parents.end(), 0);
  }

  void join(int a, int b)
  {
    a = find(a);
    b = find(b);
    parents[a] = parents[b] = ids[a] < ids[b] ? a : b;
  }

  GlobalIndex lowest_id(int place) { return ids[find(place)]; }

private:
  int find(int place)
  {
    while (parents[place] != place)
      place = parents[place] = parents[parents[place]];
    return place;
  }

  std::span<const GlobalIndex> ids;
  std::vector<int> parents;
};

/// Two *labels* in one component. A label is the lowest vertex id in a piece of one rank's cells,
/// or -1 - the common id of an orbit.
struct LabelLink {
  GlobalIndex first = 0, second = 0;
  GlobalIndex sign = 1; ///< the sign between the constants on the two pieces

  auto operator<=>(const LabelLink &) const = default;
};

int place_of_label(std::span<const GlobalIndex> labels, GlobalIndex label)
{
  return static_cast<int>(std::ranges::lower_bound(labels, label) - labels.begin());
}

/// Links this rank's labels to those that its neighbours give to the same vertices, and to orbits.
std::set<LabelLink> match_labels(const Mesh &mesh, std::span<const char> is_used, VertexSets &sets)
{
  const auto label_of = [&](int node) { return is_used[node] != 0 ? sets.lowest_id(node) : -1; };
  parallel::Mail mail;
  for (const auto &[rank, nodes] : mesh.shared_vertices.with_rank)
    for (const int node : nodes)
      mail[rank].write(label_of(node));
  std::set<LabelLink> links;
  for (auto &[rank, message] : parallel::deliver(mesh.comm, std::move(mail)))
    for (const int node : mesh.shared_vertices.with_rank.at(rank))
      if (const auto other = message.read<GlobalIndex>(); other >= 0 && is_used[node] != 0)
        links.insert({label_of(node), other});

  for (const Image &image : mesh.periodicity.images)
    if (const int node = image.dimension == 0 ? mesh.vertices_of(image.cell)[image.index] : -1;
        node >= 0 && is_used[node] != 0)
      for (const int sign : {1, -1})
        if (image.sign != -sign)
          links.insert(
              {label_of(node), -1 - mesh.periodicity.common_id(mesh.vertex_ids[node]), sign});
  return links;
}

/// Links each label of a piece, in ascending order, to the lowest one in its component. The sign is
/// zero if that is twisted.
std::vector<LabelLink> join_labels(MPI_Comm comm, const std::set<LabelLink> &own)
{
  parallel::Mail mail;
  mail[0].write(std::vector(own.begin(), own.end()));
  std::vector<LabelLink> links;
  std::set<GlobalIndex> distinct;
  for (auto &[sender, message] : parallel::deliver(comm, std::move(mail)))
    for (const LabelLink &link : message.read_vector<LabelLink>()) {
      links.push_back(link);
      distinct.insert({link.first, link.second});
    }

  const std::vector labels(distinct.begin(), distinct.end());
  SignedSets sets(static_cast<int>(labels.size()));
  for (const auto &[a, b, sign] : links)
    sets.join(place_of_label(labels, a), place_of_label(labels, b), static_cast<int>(sign));
  std::map<int, GlobalIndex> lowest_of_sets;
  std::vector<LabelLink> lowest;
  for (int place = place_of_label(labels, 0); place < std::ssize(labels); ++place)
    lowest.push_back({labels[place],
                      lowest_of_sets.try_emplace(sets.lowest(place), labels[place]).first->second,
                      sets.sign(place)});
  parallel::broadcast(comm, lowest);
  return lowest;
}

/// Calls `for_each_entity(add)`, which calls `add(nodes)` with the vertices of each cell or face.
template <typename Generator>
Components components_of_entities(const Mesh &mesh, Generator for_each_entity)
{
  VertexSets sets(mesh.vertex_ids);
  std::vector<char> is_used(mesh.nodes.size());
  std::vector<int> first_nodes;
  for_each_entity([&](std::span<const int> nodes) {
    first_nodes.push_back(nodes[0]);
    for (const int node : nodes) {
      is_used[node] = 1;
      sets.join(nodes[0], node);
    }
  });

  std::set<LabelLink> links = match_labels(mesh, is_used, sets);
  for (const int node : first_nodes)
    links.insert({sets.lowest_id(node), sets.lowest_id(node)});
  const std::vector<LabelLink> lowest = join_labels(mesh.comm, links);

  Components components;
  for (const auto &[label, lowest_label, sign] : lowest)
    if (label == lowest_label) {
      components.lowest_vertices.push_back(mesh.periodicity.common_id(label));
      components.is_twisted.push_back(sign == 0);
    }
  for (const int node : first_nodes) {
    const auto link = std::ranges::lower_bound(lowest, sets.lowest_id(node), {}, &LabelLink::first);
    components.member_components.push_back(
        place_of_label(components.lowest_vertices, mesh.periodicity.common_id(link->second)));
  }
  return components;
}

} // namespace

Components connected_components(const Mesh &mesh, std::span<const int> cells)
{
  return components_of_entities(mesh, [&](auto add) {
    for (const int cell : cells)
      add(mesh.carriers_of(cell));
  });
}

Components surface_components(const Mesh &mesh, std::span<const EntitySet> faces)
{
  return components_of_entities(mesh, [&](auto add) {
    for (int cell = 0; cell < mesh.n_cells(); ++cell)
      for (int face = 0; face < mesh.reference(cell).n_faces(); ++face)
        if (faces[cell].has_face(face)) {
          std::vector<int> nodes;
          for (const int corner : mesh.reference(cell).corners(face))
            nodes.push_back(mesh.carriers_of(cell)[corner]);
          add(nodes);
        }
  });
}

} // namespace curlew::mesh
