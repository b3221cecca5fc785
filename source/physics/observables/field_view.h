#pragma once

#include "physics/device/memory.h"
#include "physics/motion/magnet_field.h"

#include <curlew/materials/power_law.h>

#include <memory>
#include <span>
#include <vector>

/// Measures a solution and names its results. Nothing here knows a formulation.
namespace curlew::physics::observables {

/// The fields of a solution, or of one part of its phasor, at the points of one cell at a time.
/// Each formulation has such a view, and all results are computed through it. The functions throw
/// as Media does.
class FieldView {
public:
  virtual ~FieldView() = default;

  /// Sets B and H. The points may be those of a face.
  virtual void evaluate_magnetic(const fem::CellValues &values) = 0;

  /// Sets J and the loss, and in time E, after evaluate_magnetic() has been given the same values.
  virtual void evaluate_electric(const fem::CellValues &values) = 0;

  /// The magnetic laws at the points.
  virtual const device::CellLaws &laws() const = 0;

  /// The integral of H . dB, in J/m^3.
  virtual double energy_density(int q) const { return laws()[q].energy(B[q]); }

  /// The law E(J), or null if the formulation does not know it.
  virtual const materials::Conduction *conduction(int) const { return nullptr; }

  /// The magnets that are not meshed, or null. B and H include their field in bodies, but not in
  /// air.
  const motion::MagnetField *magnets = nullptr;

  std::vector<Vector3> B, H, J;
  std::vector<Vector3> E;   ///< of the currents that flow; zero in an insulator
  std::vector<double> loss; ///< all losses that act back on the field, in W/m^3
};

/// One view of a real field, or two for the real and the imaginary part of a phasor. The mean of a
/// product over time is the mean of the views' products.
using Views = std::vector<std::unique_ptr<FieldView>>;

/// Makes the views of a solution, which must outlive them.
using ViewMaker = std::function<Views(const fem::Field &solution)>;

/// Makes the list of views of a real field, whose one view has this type.
template <typename View, typename... Arguments>
Views single_view(Arguments &&...arguments)
{
  Views views;
  views.push_back(std::make_unique<View>(std::forward<Arguments>(arguments)...));
  return views;
}

/// Lets a Memory read B through a view, which must outlive the result.
inline device::Memory::FluxDensity flux_density_of(FieldView &view)
{
  return [&view](const fem::CellValues &values) -> std::span<const Vector3> {
    view.evaluate_magnetic(values);
    return view.B;
  };
}

} // namespace curlew::physics::observables
