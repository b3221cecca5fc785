#include "chords.h"

#include <algorithm>

namespace curlew::physics::vector_potential {

fem::SymmetricTensor chord(const materials::MagneticLaw &law, const Vector3 &B,
                           const Vector3 &other_H)
{
  // A chord must span this share of B. The round-off of the inverse law would spoil a shorter one.
  constexpr double shortest = 1e-4;
  const fem::SymmetricTensor tangent = law.derivative(B);
  const Vector3 run = B - law.flux_density(other_H);
  if (dot(run, run) <= shortest * shortest * std::max(dot(B, B), dot(law.remanence, law.remanence)))
    return tangent;
  const Vector3 rise = law.field_strength(B) - other_H, by_tangent = product(tangent, run);
  if (!(dot(rise, run) > 0))
    return tangent;
  return tangent + fem::uniaxial(rise, dot(rise, rise) / dot(rise, run), 0) +
         fem::uniaxial(by_tangent, -dot(by_tangent, by_tangent) / dot(by_tangent, run), 0);
}

void Chords::linearise(int cell, const FieldValues &field,
                       std::vector<fem::SymmetricTensor> &tensors)
{
  std::vector<Sample> &samples = cells[cell];
  if (!has_prediction)
    samples.resize(field.B.size());
  for (int q = 0; q < std::ssize(samples); ++q)
    tensors.push_back(samples[q].reluctivity = has_prediction
                                                   ? chord(field.laws[q], field.B[q], samples[q].H)
                                                   : field.laws[q].derivative(field.B[q]));
}

void Chords::aim(int cell, const FieldValues &field, std::span<const Vector3> change)
{
  std::vector<Sample> &samples = cells[cell];
  samples.resize(change.size());
  for (int q = 0; q < std::ssize(samples); ++q) {
    samples[q].H = field.laws[q].field_strength(field.B[q]);
    samples[q].H_change = product(samples[q].reluctivity, change[q]);
  }
}

void Chords::advance(double length)
{
  for (std::vector<Sample> &samples : cells)
    for (Sample &sample : samples)
      sample.H += length * sample.H_change;
  has_prediction = true;
}

} // namespace curlew::physics::vector_potential
