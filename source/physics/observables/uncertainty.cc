#include "uncertainty.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <valarray>

namespace curlew::physics::observables {
namespace {

using results::Json;
using Place = Json::json_pointer;
using Value = std::valarray<double>; ///< a number, a phasor or a vector

/// The results of one kind. `key` names them in an entry of the summary, and the single results lie
/// `depth` levels below it.
struct Family {
  const char *key;
  int depth;
  const char *noun;

  /// Whether the two potentials enclose the true value, by their principles of least energy.
  bool is_enclosed = false;

  /// Both potentials share the error of a temperature.
  bool is_temperature = false;
};

constexpr std::array<Family, 14> families{
    {{"energy", 0, "the energy", true},
     {"power", 1, "the loss in"},
     {"core_loss", 1, "the core loss in"},
     {"forces", 1, "the force on"},
     {"torques", 1, "the torque on"},
     {"flux_linkages", 1, "the flux linkage of", true},
     {"resistances", 1, "the resistance of"},
     {"currents", 1, "the current of"},
     {"voltages", 1, "the voltage of"},
     {"circuit", 1, "the circuit's"},
     {"inductance", 2, "the inductance of", true},
     {"impedance", 2, "the impedance of"},
     {"max_temperature", 1, "the highest temperature of", false, true},
     {"mean_temperature", 1, "the mean temperature of", false, true}}};

/// A result below this share of the largest of its family is judged as if it were that large.
constexpr double negligible_share = 0.01;

/// A force that cannot be told from zero is judged by this share of the gross force on its body.
constexpr double share_of_gross = 0.1;

/// Any other force is judged by at least this share of it.
constexpr double least_share_of_gross = 1e-3;

/// Reads a result. It is not a number if the result has no meaning.
Value value_at(const Json &entries, const Place &place)
{
  const Json &value = entries.contains(place) ? entries[place] : Json();
  const Json parts = value.is_array() ? value : Json::array({value});
  Value numbers(parts.size());
  std::ranges::transform(parts, std::begin(numbers), [](const Json &part) {
    return part.is_number() ? part.get<double>() : std::nan("");
  });
  return numbers;
}

double length(const Value &value)
{
  return std::sqrt((value * value).sum());
}

/// The mean of a trial's two potentials, and the distance between them if it has both.
struct Bracket {
  Value middle;
  std::optional<double> width;
};

Bracket bracket_of(const driver::Trial &trial, const Place &place)
{
  const Value own = value_at(trial.own, place);
  if (trial.complement)
    if (const Value other = value_at(*trial.complement, place);
        other.size() == own.size() && std::isfinite(length(other)))
      return {(own + other) / 2.0, length(own - other)};
  return {own, std::nullopt};
}

/// The value that is reported for a result, and the two parts of its uncertainty.
struct Estimate {
  Value value;
  double mesh_error = 0, wall_error = 0;
};

/// The gap between the potentials is quadratic in the error of the fields, and the error of a
/// result is at worst linear in it. So the latter falls at least as the root of the gap, which
/// bounds what is left of a change. Half of that bound is claimed, as it is for an enclosure.
double share_by_gaps(double before, double now)
{
  const double fall = std::sqrt(now / before);
  return fall < 1 ? fall / (1 - fall) / 2 : HUGE_VAL;
}

Estimate estimate(const driver::Evidence &evidence, const Place &place, const Family &family)
{
  const driver::Trial &last = evidence.trials.back();
  const Bracket now = bracket_of(last, place);
  Estimate found{evidence.keeps_own ? value_at(last.own, place) : now.middle};
  if (evidence.trials.size() == 1) { // Nothing shows an error that both potentials share.
    found.mesh_error = family.is_temperature
                           ? HUGE_VAL
                           : (family.is_enclosed ? 1 : 2) * now.width.value_or(HUGE_VAL);
  } else {
    const driver::Trial &earlier = evidence.trials.end()[-2];
    const Bracket before = bracket_of(earlier, place);
    const double change = length(now.middle - before.middle);
    double share = last.share_left;
    // Later changes are as small as the error of the curved shapes, which no gap shows.
    if (earlier.order == 1 && last.order == 2 && now.width && before.width)
      share = std::min(share, share_by_gaps(*before.width, *now.width));
    found.mesh_error = now.width
                           ? std::max(*now.width / (family.is_enclosed ? 4 : 3), share * change)
                           : share * std::max(change, before.width.value_or(0));
  }
  // Open space lies between the two conditions on a wall.
  if (const std::vector<Json> &walls = evidence.far_walls; walls.size() == 2) {
    const Value one = value_at(walls[0], place), other = value_at(walls[1], place);
    if (one.size() == other.size() && std::isfinite(length(one - other)))
      found.wall_error = length(one - other) / (evidence.has_opened_wall ? 1 : 2);
  }
  return found;
}

/// One result of an entry.
struct Member {
  Place place; ///< within the entry
  std::string owner;
};

std::vector<Member> members_of(const Json &entry, const Family &family)
{
  std::vector<Member> members{{Place() / family.key, ""}};
  for (int level = 0; level < family.depth; ++level)
    for (const Member &group : std::exchange(members, {}))
      for (const Json &all = entry[group.place]; const auto &item : all.items()) {
        const std::string name =
            all.is_array() ? entry["coils"][std::stoul(item.key())].get<std::string>() : item.key();
        members.push_back(
            {group.place / item.key(), group.owner + (level == 0 ? " " : " and ") + name});
      }
  return members;
}

/// The size by which a result's error is judged.
double scale_of(const Json &entry, const Member &member, const Estimate &found, double largest)
{
  const double size = length(found.value);
  if (entry.contains("range")) // A temperature is judged by the differences within the device.
    return std::clamp(entry["range"][1].get<double>() - entry["range"][0].get<double>(),
                      negligible_share * size, size);
  double scale = std::max(size, negligible_share * largest);
  if (const Place gross = Place("/gross") / member.place; entry.contains(gross)) {
    const bool vanishes = size <= found.mesh_error + found.wall_error;
    scale = std::max(scale, (vanishes ? share_of_gross : least_share_of_gross) *
                                entry[gross].get<double>());
  }
  return scale;
}

void keep_worst(driver::Doubt &doubt, double error, double scale, const std::string &result)
{
  if (error > doubt.share * scale)
    doubt = {error / scale, result};
}

void appraise_entry(const driver::Evidence &evidence, const Place &root,
                    driver::Appraisal &appraisal)
{
  Json &entry = appraisal.entries[root];
  const std::string when = entry.contains("frequency")
                               ? fmt::format(" at {:g} Hz", entry["frequency"].get<double>())
                               : "";
  Json uncertainty;
  for (const Family &family : families) {
    if (!entry.contains(family.key))
      continue;
    uncertainty[family.key] = entry[family.key];
    const std::vector<Member> members = members_of(entry, family);
    double largest = 0;
    for (const Member &member : members)
      largest = std::fmax(largest, length(value_at(entry, member.place)));

    for (const Member &member : members) {
      const Estimate found = estimate(evidence, root / member.place, family);
      if (std::isnan(length(found.value))) {
        uncertainty[member.place] = nullptr;
        continue;
      }
      Json &value = entry[member.place];
      value = value.is_array() ? Json(found.value) : Json(found.value[0]);
      const double all = found.mesh_error + found.wall_error;
      uncertainty[member.place] = all;
      const double scale = scale_of(entry, member, found, largest);
      const std::string result = family.noun + member.owner + when;
      keep_worst(appraisal.mesh_doubt, found.mesh_error, scale, result);
      keep_worst(appraisal.total_doubt, all, scale, result);
    }
  }
  entry["uncertainty"] = std::move(uncertainty);
}

} // namespace

driver::Appraisal appraise(const driver::Evidence &evidence)
{
  driver::Appraisal appraisal{evidence.trials.back().own, {}, {}};
  if (appraisal.entries.contains("magnetic"))
    appraise_entry(evidence, Place("/magnetic"), appraisal);
  else
    for (std::size_t k = 0; k < appraisal.entries["harmonic"].size(); ++k)
      appraise_entry(evidence, Place("/harmonic") / k, appraisal);
  if (!appraisal.entries.contains("heat"))
    return appraisal;
  appraise_entry(evidence, Place("/heat"), appraisal);
  for (std::size_t k = 0; appraisal.entries.contains(Place("/harmonic") / k); ++k)
    appraise_entry(evidence, Place("/harmonic") / k / "heat", appraisal);
  return appraisal;
}

} // namespace curlew::physics::observables
