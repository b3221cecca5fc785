#include "cell_records.h"

#include <curlew/parallel/messages.h>

#include <algorithm>
#include <numeric>

namespace curlew::solvers {
namespace {

GlobalIndex records_per_rank(const mesh::Mesh &mesh)
{
  const int ranks = parallel::size(mesh.comm);
  return (mesh.sizes.cells + ranks - 1) / ranks;
}

/// The rank that holds the record of each of this rank's cells.
std::vector<int> holders(const mesh::Mesh &mesh)
{
  std::vector<int> ranks(mesh.n_cells());
  std::ranges::transform(mesh.cell_ids, ranks.begin(),
                         [run = records_per_rank(mesh)](GlobalIndex id) { return id / run; });
  return ranks;
}

} // namespace

GlobalIndex first_record(const mesh::Mesh &mesh, int rank)
{
  return std::min(rank * records_per_rank(mesh), mesh.sizes.cells);
}

MemoryWidths memory_widths(const fem::Space &space, std::span<const fem::Field *const> fields)
{
  MemoryWidths widths(fields.size());
  for (std::size_t field = 0; field < fields.size(); ++field)
    for (const std::vector<double> &memory : fields[field]->memory)
      widths[field] = std::max(widths[field], memory.size());
  parallel::reduce<std::size_t>(space.comm(), widths, MPI_MAX);
  return widths;
}

std::size_t record_width(const fem::Space &space, const MemoryWidths &widths)
{
  return std::reduce(widths.begin(), widths.end(), widths.size() * space.most_functions());
}

std::size_t count_record_bytes(const fem::Space &space, const MemoryWidths &widths)
{
  const int rank = parallel::rank(space.comm());
  const GlobalIndex n_records =
      first_record(space.mesh(), rank + 1) - first_record(space.mesh(), rank);
  return n_records * record_width(space, widths) * sizeof(double);
}

void write_records(const fem::Space &space, std::span<const fem::Field *const> fields,
                   const MemoryWidths &widths, std::span<char> bytes)
{
  constexpr int n_rounds = 16;
  const mesh::Mesh &mesh = space.mesh();
  const std::vector<int> ranks = holders(mesh);
  const GlobalIndex first = first_record(mesh, parallel::rank(mesh.comm));
  std::vector<double> record(record_width(space, widths));
  const std::size_t n = space.most_functions(), width = record.size() * sizeof(double);
  for (int round = 0; round < n_rounds; ++round) {
    parallel::Mail outgoing;
    for (int cell = round; cell < mesh.n_cells(); cell += n_rounds) {
      std::ranges::fill(record, 0.0);
      for (std::size_t field = 0, at = 0; field < fields.size(); at += n + widths[field++]) {
        space.gather(*fields[field], cell,
                     std::span(record).subspan(at, space.element(cell).size()));
        if (!fields[field]->memory.empty())
          std::ranges::copy(fields[field]->memory[cell], record.begin() + at + n);
      }
      outgoing[ranks[cell]].write(mesh.cell_ids[cell]);
      outgoing[ranks[cell]].append(record.data(), record.size());
    }
    for (auto &[sender, message] : parallel::deliver(mesh.comm, std::move(outgoing)))
      while (!message.exhausted()) {
        const auto id = message.read<GlobalIndex>();
        message.extract(&bytes[width * (id - first)], width);
      }
  }
}

std::vector<fem::Field> from_records(const fem::Space &space, std::span<const double> records,
                                     const MemoryWidths &widths)
{
  const mesh::Mesh &mesh = space.mesh();
  const std::vector<int> ranks = holders(mesh);
  const std::size_t n = space.most_functions(), width = record_width(space, widths);
  const GlobalIndex first = first_record(mesh, parallel::rank(mesh.comm));

  parallel::Mail requests, answers;
  for (int cell = 0; cell < mesh.n_cells(); ++cell)
    requests[ranks[cell]].write(mesh.cell_ids[cell]);
  for (auto &[sender, request] : parallel::deliver(mesh.comm, std::move(requests)))
    while (!request.exhausted()) {
      const auto record = records.subspan(width * (request.read<GlobalIndex>() - first), width);
      answers[sender].write(std::vector(record.begin(), record.end()));
    }
  answers = parallel::deliver(mesh.comm, std::move(answers));

  std::vector<fem::Field> fields(widths.size(), space.zero_field());
  for (int cell = 0; cell < mesh.n_cells(); ++cell) {
    const std::vector<double> record = answers[ranks[cell]].read_vector<double>();
    for (std::size_t field = 0, at = 0; field < fields.size(); at += n + widths[field++]) {
      space.scatter(fields[field], cell, std::span(record).subspan(at, space.element(cell).size()));
      const auto memory = std::span(record).subspan(at + n, widths[field]);
      fields[field].memory.resize(memory.empty() ? 0 : mesh.n_cells());
      if (std::ranges::any_of(memory, [](double number) { return number != 0; }))
        fields[field].memory[cell].assign(memory.begin(), memory.end());
    }
  }
  return fields;
}

} // namespace curlew::solvers
