#include "averaging.h"

#include <algorithm>

namespace curlew::bddc {

ByObject<double> diagonal_weights(const ChangeOfBasis &change, std::span<const Regions> regions)
{
  const Interface &interface = change.interface();
  InterfaceVector totals(interface.size());
  std::vector<int> dofs(interface.size());
  ByObject<double> weights(regions.size());
  for (int s = 0; s < std::ssize(regions); ++s) {
    const Interface::Boundary &boundary = interface.boundary(s);
    for (std::size_t k = 0; k < boundary.slots.size(); ++k)
      dofs[boundary.slots[k]] = boundary.dofs[k];
    for (const int o : change.objects_of(s)) {
      const int slot = change.objects()[o].slot;
      double sum = 0;
      for (const int region : regions[s].at(dofs[slot]))
        sum += regions[s].weight(region);
      weights[s].push_back(sum);
      totals[slot] += sum;
    }
  }
  interface.combine(totals);
  for (int s = 0; s < std::ssize(regions); ++s)
    for (std::size_t b = 0; b < weights[s].size(); ++b)
      weights[s][b] /= totals[change.objects()[change.objects_of(s)[b]].slot];
  return weights;
}

Averaging::Averaging(const ChangeOfBasis &change, const ByObject<double> &diagonal) : starts{0}
{
  // Subdomains list their objects in ascending order, so each block starts where the last ended.
  std::vector<LocalBasis::Block> last(diagonal.size());
  std::vector<int> n_done(diagonal.size());
  int largest = 0;
  for (int o = 0; o < std::ssize(change.objects()); ++o) {
    const Object &object = change.objects()[o];
    for (const int s : change.subdomains_of(o)) {
      last[s] = {last[s].first_dual + last[s].n_dual, object.n_dual(),
                 last[s].first_primal + last[s].n_primal, object.n_primal};
      weights.push_back(
          {.subdomain = s, .block = last[s], .scalar = diagonal[s][n_done[s]++], .matrix = {}});
    }
    starts.push_back(static_cast<int>(weights.size()));
    largest = std::max(largest, object.size());
  }
  const std::vector<double> zeros(linalg::padded(largest));
  own = rest = {zeros, zeros};
}

void Averaging::set_matrices(int object, std::span<const linalg::Split<linalg::Matrix>> transposed,
                             linalg::Precision precision)
{
  int place = starts[object + 1] - static_cast<int>(transposed.size());
  weights[starts[object]].is_rest = place > starts[object];
  for (const linalg::Split<linalg::Matrix> &matrix : transposed)
    weights[place++].matrix = matrix.map([=](const linalg::Matrix &part) {
      linalg::PackedMatrix packed;
      packed.pack_transpose(part, precision);
      return packed;
    });
}

void Averaging::Weight::read(const SubdomainVectors &dual, const SubdomainVectors &primal,
                             double *values) const
{
  for (int k = 0; k < block.n_dual; ++k)
    values[k] = dual[subdomain][block.first_dual + k];
  for (int k = 0; k < block.n_primal; ++k)
    values[block.n_dual + k] = primal[subdomain][block.first_primal + k];
}

void Averaging::Weight::write(const double *values, SubdomainVectors &dual,
                              SubdomainVectors &primal) const
{
  for (int k = 0; k < block.n_dual; ++k)
    dual[subdomain][block.first_dual + k] = values[k];
  for (int k = 0; k < block.n_primal; ++k)
    primal[subdomain][block.first_primal + k] = values[block.n_dual + k];
}

std::span<const Averaging::Weight> Averaging::weights_of(int object) const
{
  return {weights.begin() + starts[object], weights.begin() + starts[object + 1]};
}

void Averaging::prefetch_after(int object) const
{
  constexpr int distance = 3;
  if (object + distance + 1 < std::ssize(starts))
    for (const Weight &weight : weights_of(object + distance))
      if (weight.matrix)
        weight.matrix->real().prefetch();
}

void Averaging::distribute(const linalg::Split<Coefficients> &load, ComplexVectors &dual,
                           ComplexVectors &primal) const
{
  const int parts = load.n_parts();
  for (std::vector<double> &part : own)
    std::ranges::fill(part, 0.0); // its padding must be finite
  for (int o = 0, first = 0; o + 1 < std::ssize(starts); ++o) {
    const std::span<const Weight> all = weights_of(o);
    const int n = all[0].block.size();
    prefetch_after(o);
    for (int p = 0; p < parts; ++p)
      std::copy_n(&load[p][first], n, rest[p].begin());
    for (const Weight &weight : all.subspan(all[0].is_rest ? 1 : 0)) {
      for (int p = 0; p < parts; ++p)
        for (int k = 0; k < n; ++k)
          own[p][k] = weight.matrix ? 0 : weight.scalar * load[p][first + k];
      if (const auto &d = weight.matrix)
        linalg::for_each_term(d->n_parts(), parts, [&](linalg::Term t) {
          (*d)[t.a].add_transposed_product(&load[t.x][first], own[t.y].data(), t.sign);
        });
      for (int p = 0; p < parts; ++p) {
        for (int k = 0; k < n; ++k)
          rest[p][k] -= own[p][k];
        weight.write(own[p].data(), dual[p], primal[p]);
      }
    }
    for (int p = 0; all[0].is_rest && p < parts; ++p)
      all[0].write(rest[p].data(), dual[p], primal[p]);
    first += n;
  }
}

void Averaging::collect(const ComplexVectors &dual, const ComplexVectors &primal,
                        linalg::Split<Coefficients> &average) const
{
  const int parts = average.n_parts();
  for (Coefficients &part : average)
    std::ranges::fill(part, 0.0);
  for (int o = 0, first = 0; o + 1 < std::ssize(starts); ++o) {
    const std::span<const Weight> all = weights_of(o);
    const int n = all[0].block.size();
    prefetch_after(o);
    for (int p = 0; p < parts; ++p) {
      if (all[0].is_rest)
        all[0].read(dual[p], primal[p], &average[p][first]);
      std::copy_n(&average[p][first], n, rest[p].begin());
    }
    for (const Weight &weight : all.subspan(all[0].is_rest ? 1 : 0)) {
      for (int p = 0; p < parts; ++p) {
        weight.read(dual[p], primal[p], own[p].data());
        for (int k = 0; k < n; ++k)
          own[p][k] -= rest[p][k];
        for (int k = 0; !weight.matrix && k < n; ++k)
          average[p][first + k] += weight.scalar * own[p][k];
      }
      if (const auto &d = weight.matrix)
        linalg::for_each_term(d->n_parts(), parts, [&](linalg::Term t) {
          (*d)[t.a].add_product(own[t.x].data(), &average[t.y][first], t.sign);
        });
    }
    first += n;
  }
}

std::size_t Averaging::bytes() const
{
  std::size_t sum = 0;
  for (const Weight &weight : weights)
    sum += weight.matrix ? linalg::bytes(*weight.matrix) : 0;
  return sum;
}

} // namespace curlew::bddc
