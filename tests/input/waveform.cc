#include <curlew/input/waveform.h>
#include <curlew/parallel/errors.h>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <random>

namespace curlew::input {
namespace {

Waveform waveform_of(std::string_view text, const Waveform::Drive &drive = {Quantity::current})
{
  return Waveform(parse_table(text, "pulse.csv"), drive);
}

void expect_refused(const std::string &text, const std::string &words,
                    const Waveform::Drive &drive = {Quantity::current})
{
  EXPECT_THAT([&] { waveform_of(text, drive); },
              ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(words)))
      << text;
}

/// A triangle with a peak of 1500 at 2 ms.
void expect_pulse(const std::string &text, const Waveform::Drive &drive = {Quantity::current})
try {
  const Waveform pulse = waveform_of(text, drive);
  EXPECT_NEAR(pulse(5e-4), 375, 1e-9) << text;
  EXPECT_NEAR(pulse(3e-3), 750, 1e-9) << text;
  EXPECT_EQ(pulse(-1) + pulse(1), 0) << text;
} catch (const InputError &error) {
  ADD_FAILURE() << text << error.what();
}

const std::string rows_in_si = "0,0\n0.002,1500\n0.004,0\n",
                  rows_in_ms_and_kA = "0,0\n2,1.5\n4,0\n";

TEST(Waveform, IsTheSameHoweverItWasSaved)
{
  for (const char *text :
       {"0 0\n0.002 1500\n0.004 0\n", "# a pulse\nI_kA;time_ms\n0;0\n1,5;2\n0;4\n",
        "Time\tI\n[us]\t[mA]\n0\t0\n2000\t1.5e6\n4000\t0\n",
        "t (\265s);I (A)\n0;0\n2000;1500\n4000;0\n", "t (\u00B5s),I\n0,0\n2000,1500\n4000,0\n",
        "time in milliseconds,I(L1)\n0,0\n2,1500\n4,0\n", "time-msec,coil G\n0,0\n2,1500\n4,0\n",
        "t {ms},I (uA)\n0,0\n2,1.5e9\n4,0\n", "value,time\n0,0\n1500,0.002\n0,0.004\n",
        "t (ms),I (MA)\n0,0\n2,0.0015\n4,0\n", "t_ms,i_ma\n0,0\n2,1.5e6\n4,0\n",
        "t (ms),level %\n0,0\n2,150000\n4,0\n"})
    expect_pulse(text);
  for (const std::string head :
       {"t (ms),I (kA)", "TIME_MS,I_KA", "t / ms, I / kA", "ms,kA", "time,current\nms,kA",
        "time,current\n(ms),(kA)", "Zeit [ms],Strom [kA]", "time (ms),current kA peak",
        "t (ms),I (kilo amps)", "t (m s),I (K A)", "t (ms),I (kA)\nSamples,3",
        "# t (ms), I (kA)\nt,I", "# Units: ms, kA", "t\uFF08ms\uFF09,I\uFF08kA\uFF09",
        "t (ms),I(t) [kA]"})
    expect_pulse(fmt::format("{}\n{}", head, rows_in_ms_and_kA));
}

TEST(Waveform, TakesNothingFromATitleOrARemark)
{
  for (const std::string title :
       {"Test (run 4), bank B", "Current ramp (slow), coil A", "# discharge, up to 2 kA",
        "# rise time, 10 ms", "# 2 kA", "Probe,G", "# ask us for the min", "Supply [B] (rev. 2)"}) {
    SCOPED_TRACE(title);
    expect_pulse(fmt::format("{}\nt,I\n{}", title, rows_in_si));
    expect_pulse(fmt::format("{}\nt (ms),I (kA)\n{}", title, rows_in_ms_and_kA));
    expect_pulse(fmt::format("t (ms),I (kA)\n#{}\n{}", title, rows_in_ms_and_kA));
  }
  for (const std::string title : {"Test (run 4), bank B", "# rise time, 10 ms", "# 2 kA"})
    expect_pulse(fmt::format("{}\n{}", title, rows_in_si));
  expect_pulse("# converted from us and mA\nt (ms),I (kA)\n" + rows_in_ms_and_kA);
}

TEST(Waveform, IsFoundAmongOtherColumns)
{
  for (const char *text :
       {"t (ms),U (V),I (kA)\n0,9,0\n2,8,1.5\n4,7,0\n",
        "n,T (K),t (ms),I (kA)\n1,77,0,0\n2,78,2,1.5\n3,79,4,0\n",
        "t (ms),I (kA),note\n0,0\n2,1.5\n4,0\n", "t (ms),I (kA)\n0,0,start\n2,1.5\n4,0,end\n",
        "0,0,start\n0.002,1500,peak\n0.004,0,end\n"})
    expect_pulse(text);
  expect_refused("t,I1,I2\n0,0,0\n1,1,2\n", "columns 2 and 3");
  expect_refused("0,5,0\n1,5,1\n", "Decimal commas");
}

TEST(Waveform, IsRefusedIfAUnitStandsWhereItIsNotRead)
{
  for (const std::string head : {"# all times are in ms and the rest in kA\n", "Unit,kA\nt,I\n",
                                 "t,I # ms\n", "# in units of 10 kA\nt,I\n",
                                 "Discharge (kA)\nt,I\n", "# the readings are in mV throughout\n"})
    expect_refused(head + rows_in_ms_and_kA, "outside the columns' headings");
  for (const std::string text :
       {"t,I\n0,0\n1,1\n# in kA\n", "t,I\n0,0 # kA\n1,1\n", "t,I,unit\n0,0,kA\n1,1,kA\n",
        "t (s),I (A)\n0,0\n1,1\nt (s),I (kA)\n2,1\n"})
    expect_refused(text, "the unit kA stands outside");
}

TEST(Waveform, HasTheQuantityOfItsDrive)
{
  expect_pulse("t (ms),U (kV)\n" + rows_in_ms_and_kA, {Quantity::voltage});
  expect_pulse("t (ms),J (mA/mm\u00B2)\n" + rows_in_ms_and_kA, {Quantity::current_density});
  expect_pulse("t_ms,H_kA_m\n" + rows_in_ms_and_kA, {Quantity::field_strength});
  expect_refused("t (ms),U (kV)\n" + rows_in_ms_and_kA, "voltage, but the table drives a current");
  expect_refused("t,voltage\n" + rows_in_si, "voltage, but the table drives a current");
  expect_refused("t,B (mT)\n" + rows_in_si, "drives a field strength", {Quantity::field_strength});

  // One oersted is one gauss in vacuum.
  const std::string field = "t,H (kOe)\n0,0\n1,2\n";
  EXPECT_NEAR(waveform_of(field, {Quantity::flux_density, true})(1), 0.2, 1e-15);
  expect_refused(field, "length 1", {Quantity::flux_density, false});
}

TEST(Waveform, IsRefusedWithItsLine)
{
  expect_refused("0 0\n2 1\n1 0\n", "line 3: the time goes back");
  expect_refused("0 0\n1 1\n1 2\n1 3\n", "line 4: this is the third");
  for (const auto &[head, words] : {std::pair{"t (s),I (furlong)", "line 1: the heading"},
                                    {"t,I (centi A)", "no unit that is known"},
                                    {"t,I\nNaN,1", "line 2: column 1"},
                                    {"t,I\n,1", "line 2: column 1"},
                                    {"time_weeks,I", "no unit that is known"},
                                    {"t,I\ns,furlong", "no unit that is known"},
                                    {"t,dI/dt (kA/s)", "no unit that is known"},
                                    {"TIME,I_MA", "milli or mega"},
                                    {"Time (MS),Current (MA)", "milli or mega"},
                                    {"t,I (10 kA)", "scale"},
                                    {"t,I (A) x 1000", "factor"},
                                    {"t,I (10\u00B3 A)", "scale"},
                                    {"t (s),I (A)\nms,kA", "two units"}})
    expect_refused(head + ("\n" + rows_in_si), words);
}

TEST(Waveform, TimesAFormulaStaysWithinItsBounds)
{
  const auto table =
      std::make_shared<const Waveform>(waveform_of("1 2\n2 -1\n2 3\n2.001 9\n2.002 0\n5 1\n"));
  for (const char *text : {"-2", "x * sin(t)"}) {
    const Expression drive = Expression(text, {Variable::t}).times(table);
    const TimeBounds bounds(drive);
    std::mt19937 generator(1);
    std::uniform_real_distribution<double> uniform;
    for (int trial = 0; trial < 1000; ++trial) {
      const double from = 6 * uniform(generator), span = std::pow(uniform(generator), 3);
      const double time = from + span * uniform(generator);
      const auto [value, rate] = bounds({2, 0, 0}, {from, from + span});
      const double sample = drive({2, 0, 0}, time), rise = sample - drive({2, 0, 0}, from);
      EXPECT_TRUE(value.low - 1e-9 <= sample && sample <= value.high + 1e-9) << time;
      EXPECT_TRUE(rate.low * (time - from) - 1e-9 <= rise &&
                  rise <= rate.high * (time - from) + 1e-9)
          << time;
    }
  }
  EXPECT_EQ((*table)(2), -1);
  EXPECT_TRUE(Expression().times(table).is_zero());
}

} // namespace
} // namespace curlew::input
