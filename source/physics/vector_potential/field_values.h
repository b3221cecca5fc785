#pragma once

#include "physics/coils/density.h"
#include "physics/device/interpolant.h"
#include "physics/observables/field_view.h"

/// The formulation in the vector potential A, with B = Ba + curl A for the applied field Ba.
namespace curlew::physics::vector_potential {

using materials::mu0;

struct AppliedField {
  fem::VectorFunction flux_density = {}; ///< in tesla; empty if there is none
  /// Where this is given, its curl takes the applied field's place in B.
  std::shared_ptr<const device::Interpolant> potential = {};

  /// The magnets that are not meshed, or null. They count as applied in the cells that they reach.
  const motion::MagnetField *magnets = nullptr;

  Vector3 at(const Point &point) const { return flux_density ? flux_density(point) : Vector3{}; }
};

inline const AppliedField no_applied_field;

/// The flux density and the material's law at some points of one cell at a time.
class FieldValues {
public:
  /// The arguments must outlive this.
  FieldValues(const fem::Space &space, const materials::Media &media, const AppliedField &applied);

  /// Evaluates at the points of `values`. Throws as Media does.
  void evaluate(const fem::CellValues &values, const fem::Field &A);

  /// Evaluates B and its two parts, but not the laws.
  void evaluate_flux_density(const fem::CellValues &values, const fem::Field &A);

  /// What the sources outside the mesh give for mu0 H in vacuum, at a point of those values. It
  /// differs from the applied part by the error of an interpolant, and in a film by its direction.
  Vector3 vacuum_flux_density(const fem::CellValues &values, int q) const;

  std::vector<Vector3> curl, applied_part; ///< B is their sum
  std::vector<Vector3> B;
  device::CellLaws laws;

private:
  const fem::Space &space;
  const AppliedField &applied;
  std::vector<double> coefficients;
};

/// The fields of a real vector potential, whose whole current density is known.
class RealView : public observables::FieldView {
public:
  /// The arguments must outlive the view.
  RealView(const fem::Space &space, const materials::Media &media, const AppliedField &applied,
           const fem::Field &A, const coils::CurrentDensity &density);

  void evaluate_magnetic(const fem::CellValues &values) override;
  void evaluate_electric(const fem::CellValues &values) override;
  const device::CellLaws &laws() const override { return field.laws; }

  /// The curl of A at the points that were last evaluated.
  std::span<const Vector3> curl() const { return field.curl; }

  Vector3 vacuum_flux_density(const fem::CellValues &values, int q) const
  {
    return field.vacuum_flux_density(values, q);
  }

protected:
  const materials::Media &media;

private:
  const fem::Field &A;
  const coils::CurrentDensity &density;
  FieldValues field;
  std::optional<coils::DensityValues> densities; ///< for the points that were last asked for
};

/// One part of the phasors. In a lossy material, its H depends on the other part's B too.
class PhasorView : public RealView {
public:
  /// `part` is 0 for the real one, which has the applied field, and 1 for the imaginary one.
  PhasorView(const fem::Space &space, const materials::Media &media, const AppliedField &applied,
             const linalg::Split<fem::Field> &A, const coils::CurrentDensity &density, int part,
             double omega);

  void evaluate_magnetic(const fem::CellValues &values) override;
  void evaluate_electric(const fem::CellValues &values) override;
  double energy_density(int q) const override { return dot(B[q], H[q]) / 2; }

private:
  const fem::Field &other_A;
  FieldValues other;
  double sign, angular_frequency;
  std::vector<double> magnetic_loss; ///< empty in a material that has none
};

} // namespace curlew::physics::vector_potential
