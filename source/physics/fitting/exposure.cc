#include "exposure.h"

#include <curlew/parallel/errors.h>

namespace curlew::physics::fitting {

Exposure exposure_to_magnets(const device::Model &model, std::span<const Point> surface)
{
  const motion::MagnetField &magnets = model.magnets;
  const double end = model.context.settings.time.end, instant = 1e-7 * end;
  const std::vector<double> times = motion::spread_times(magnets.magnets(), end - instant, 256);
  if (times.size() == 1)
    return {};

  // For each time and magnet: the least distance, and the change and the rate at that point.
  std::vector<double> distances(times.size() * magnets.magnets().size(), HUGE_VAL);
  std::vector<Exposure> samples(distances.size());
  parallel::collectively(model.comm(), [&] {
    std::size_t place = 0;
    for (const double time : surface.empty() ? std::vector<double>() : times)
      for (const motion::Pose &pose : std::vector(magnets.poses(time))) {
        const auto distance = [&](const Point &point) { return pose.distance(point).value; };
        const Point nearest = std::ranges::min(surface, {}, distance);
        const Vector3 B = magnets.field(nearest, time).B;
        distances[place] = distance(nearest);
        samples[place++] = {norm(B - magnets.field(nearest, 0).B),
                            norm(magnets.field(nearest, time + instant).B - B) / instant};
      }
  });
  std::vector<double> least = distances;
  parallel::reduce<double>(model.comm(), least, MPI_MIN);
  Exposure greatest;
  for (std::size_t k = 0; k < samples.size(); ++k)
    if (distances[k] == least[k])
      greatest = {std::max(greatest.swing, samples[k].swing),
                  std::max(greatest.rate, samples[k].rate)};
  return {parallel::max(model.comm(), greatest.swing), parallel::max(model.comm(), greatest.rate)};
}

} // namespace curlew::physics::fitting
