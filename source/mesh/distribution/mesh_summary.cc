#include "mesh_summary.h"

#include <curlew/parallel/messages.h>

namespace curlew::mesh {
namespace {

/// Calls visit(value) for each plain value in a summary, in one order for writing and reading. The
/// length of a list comes before its entries, and the list takes the length that `visit` leaves.
template <typename Visitor>
void visit_summary(MeshSummary &summary, Visitor visit)
{
  const auto visit_list = [&](auto &list, auto visit_entry) {
    std::size_t length = list.size();
    visit(length);
    list.resize(length);
    for (auto &entry : list)
      visit_entry(entry);
  };
  const auto visit_set = [&](std::vector<int> &set) { visit_list(set, visit); };
  const auto visit_group = [&](PhysicalGroup &group) {
    visit(group.number);
    visit_list(group.name, visit);
    visit(group.has_loose_faces);
  };
  const auto visit_void = [&](Void &hole) {
    visit(hole.volume);
    visit_list(hole.neighbour, visit);
    visit_list(hole.wall_surfaces, visit_set);
  };

  visit(summary.sizes);
  visit(summary.fingerprint);
  visit(summary.partition_seconds);
  visit_list(summary.name, visit);
  visit_list(summary.voids, visit_void);
  visit_list(summary.volumes, visit_group);
  visit_list(summary.surfaces, visit_group);
  visit_list(summary.volume_sets, visit_set);
}

} // namespace

void broadcast_summary(MPI_Comm comm, MeshSummary &summary)
{
  parallel::Message message;
  visit_summary(summary, [&](const auto &value) { message.write(value); });
  parallel::broadcast(comm, message.bytes);
  visit_summary(summary, [&](auto &value) { message.extract(&value, 1); });
}

} // namespace curlew::mesh
