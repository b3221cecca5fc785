#include "../input/refusal.h"
#include "physics/circuits/spice.h"
#include "physics/circuits/topology.h"

#include <gmock/gmock.h>

#include <algorithm>

// What SPICE files mean. tests/circuits compares whole networks with ngspice.
namespace curlew::physics::circuits {
namespace {

/// The lines after the title are parted by "|".
Netlist netlist_from(std::string lines)
{
  std::ranges::replace(lines, '|', '\n');
  const auto read_file = [](const std::string &path) -> std::optional<std::string> {
    if (path.ends_with("parts.lib"))
      return ".subckt divider top tap r=1k\nR1 top tap {r}\nR2 tap 0 {2*r}\n.ends\n";
    return std::nullopt;
  };
  const std::vector<std::string> coils{"Primary"};
  Netlist netlist =
      build_netlist(read_deck("R9 a title\n" + lines, {"drive.cir", 0, ""}, read_file), coils, 1.0);
  check_topology(netlist);
  return netlist;
}

TEST(Netlists, NumbersHaveTheSuffixesOfSpice)
{
  for (const auto &[text, value] : {std::pair{"1Meg", 1e6},
                                    {"1M", 1e-3},
                                    {"2.5kOhm", 2500.0},
                                    {"4k7", 4700.0},
                                    {"1F", 1e-15},
                                    {"10µ", 1e-5},
                                    {"1mil", 25.4e-6},
                                    {"1e-3k", 1.0},
                                    {"{2*3k + 1}", 6001.0}})
    EXPECT_DOUBLE_EQ(netlist_from(std::string("R1 a 0 ") + text).elements.at(0).value, value)
        << text;
}

TEST(Netlists, AnIncludedSubcircuitTakesItsParameters)
{
  const Netlist netlist =
      netlist_from(".include parts.lib|.param base=5|V1 in 0 1|Xd in OUT divider r={base*2}|"
                   "X2 out gnd primary ; the coil");
  std::vector<double> resistances;
  for (const Element &element : netlist.elements)
    if (element.kind == Kind::resistor)
      resistances.push_back(element.value);
  EXPECT_THAT(resistances, ::testing::ElementsAre(10, 20));
  EXPECT_THAT(netlist.result_names(), ::testing::IsSupersetOf({"v(in)", "v(out)", "i(x2)"}));
  EXPECT_EQ(netlist.elements.back().coil, 0);
  EXPECT_EQ(netlist.elements.back().nodes[1], 0);
}

TEST(Netlists, APulseRepeatsWithItsCorners)
{
  const Source pulse =
      netlist_from("V1 a 0 PULSE(1 3 0.1 0.1 0.2 0.1 0.5)|R1 a 0 1").elements.at(0).source;
  for (const auto &[time, value] : {std::pair{0.05, 1.0}, {0.15, 2.0}, {0.75, 3.0}, {0.95, 1.5}})
    EXPECT_NEAR(pulse.value({}, time), value, 1e-12) << time;
  for (const double corner : {0.1, 0.2, 0.3, 0.5, 0.6, 0.7, 0.8})
    EXPECT_THAT(pulse.corners, ::testing::Contains(::testing::DoubleNear(corner, 1e-12)));
}

TEST(Netlists, MistakesAreRefusedAtTheirLines)
{
  for (const auto &[lines, line, word] : {std::tuple{"V1 a 0 1|Q1 a b 0 npn", "line 3", "Q1"},
                                          {"V1 a 0 1|X1 a 0 primery", "line 3", "Primary"},
                                          {"V1 a 0 1|V2 0 a 2", "line 3", "loop"},
                                          {"R1 a 0 1|R2 b c 1", "line 3", "ground"},
                                          {"R1 a 0 1|I1 a b 1", "line 3", "I1"},
                                          {"R1 a 0 1|r1 a 0 2", "line 3", "r1"},
                                          {"X1 a 0 primary|X2 a 0 primary", "line 3", "X2"},
                                          {"R1 a 0 {missing}", "line 2", "missing"},
                                          {"R1 a 0 1|D1 a 0 fast", "line 3", "fast"},
                                          {"L1 a 0 1|L2 a 0 1|K1 L1 L2 1.5", "line 4", "K1"},
                                          {"V1 a 0 PWL(1 0 0 1)|R1 a 0 1", "line 2", "V1"},
                                          {".include absent.lib", "line 2", "absent.lib"},
                                          {".subckt x a|X1 a x|.ends|X1 0 x", "line 3", "X1"}}) {
    SCOPED_TRACE(lines);
    const std::string text = lines;
    input::expect_refusal([&] { netlist_from(text); }, {"drive.cir", line, word});
  }
}

TEST(Netlists, TheirSizeIsLimited)
{
  std::string lines;
  for (std::size_t k = 0; k <= most_elements; ++k)
    lines.append("R").append(std::to_string(k)).append(" a 0 1|");
  input::expect_refusal([&] { netlist_from(lines); }, {"2000"});
  input::expect_refusal([] { netlist_from("V1 a 0 PULSE(0 1 0 1n 1n 1n 4n)|R1 a 0 1"); }, {"V1"});
}

} // namespace
} // namespace curlew::physics::circuits
