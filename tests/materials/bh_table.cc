#include "../input/refusal.h"

#include <curlew/input/limits.h>
#include <curlew/materials/bh_table.h>
#include <curlew/materials/magnetic_law.h>
#include <curlew/materials/remanence.h>

#include <numbers>

namespace curlew::materials {
namespace {

BHReading read_steel(std::string_view bytes)
{
  return read_bh_curve(input::parse_table(bytes, "steel.csv"));
}

std::string utf16(std::string_view ascii)
{
  std::string bytes = "\xFF\xFE";
  for (const char c : ascii)
    bytes += {c, '\0'};
  return bytes;
}

TEST(BHTables, GiveOneCurveHoweverTheyAreSaved)
{
  for (const std::string &bytes : std::vector<std::string>{
           "B,H\n0,0\n0.5,250\n1.5,2500\n", "H, B\n0, 0\n250, 0.5\n2500, 1.5",
           "H\uFF08kA/m\uFF09,B\n0.25,0.5\n2.5,1.5", "H,B\n250,0.5\n2500,1.5",
           "0.5 250\n1.5 2500\n", "  250   0.5\n 2.5e3  1.5\n", "2500,1.5\n250,0.5\n0,0\n",
           "M270 at 20 \260C\r\n\r\nH (A/m);B (T)\r\n250;0,5\r\n2500;1,5\r\n;\r\n",
           "\xEF\xBB\xBF\"B [mT]\",\"H [kA/m]\"\n\"500\",\"0.25\"\n\"1500\",\"2.5\"\n",
           utf16("h [A/cm]\tb [G]\n2.5\t5000\n25\t15000\n"),
           "# H [kA/m]  B [T]\n0.25 0.5 % knee\n// saturated\n2.5 1.5\n",
           "H,B\nkA/m,T\n0.25,0.5\n2.5,1.5\n", "n,H,B,mu_r\n1,250,0.5,1592\n2,2500,1.5,477\n",
           "Steel (grade B), batch H\n250,0.5\n2500,1.5\n", "250,0.5,knee\n2500,1.5,end\n",
           "# up to 10 kA/m\nH,B\n250,0.5\n2500,1.5\n", "H (MA/m),B (T)\n2.5e-4,0.5\n2.5e-3,1.5\n",
           "H (kA m\u207B\u00B9),J (T),B (T)\n0.25,0.49,0.5\n2.5,1.49,1.5\n",
           "B_T,H_A_per_m\r0.5,250\r0.5,250\r1.5,\"2,500\"\r"}) {
    SCOPED_TRACE(bytes);
    const BHReading reading = read_steel(bytes);
    const std::span<const BHCurve::Point> points = reading.curve.points();
    ASSERT_EQ(points.size(), 3);
    EXPECT_DOUBLE_EQ(points[1].B, 0.5);
    EXPECT_DOUBLE_EQ(points[1].H, 250);
    EXPECT_DOUBLE_EQ(points[2].B, 1.5);
    EXPECT_DOUBLE_EQ(points[2].H, 2500);
  }
  EXPECT_DOUBLE_EQ(read_steel("H (Oe),B (kG)\n4,10\n").curve.points()[1].H,
                   1000 / std::numbers::pi);
}

TEST(BHTables, AreRefusedWithTheirLine)
{
  for (const auto &[bytes, line, words] :
       {std::tuple{"B,H\n0,0\n1,500\n0.9,900\n1.5,2000\n", "line 4", "not monotone"},
        {"B,H\n0.5,200\n1,200\n1.5,900\n", "line 3", "not monotone"},
        {"B,H\n-1,-500\n0,0\n1,500\n", "line 2", "first quadrant"},
        {"1,2\n2,5\n", "line 1", "ambiguous"},
        {"B;H\n1;1.500\n2;9.000\n", "line 2", "ambiguous"},
        {"B;H\n0,5;250\n1.5;2500\n", "line 3", "decimal"},
        {"0,5,250\n1,5,2500\n", "line 1", "columns"},
        {"B,H\n0.5,250\n1,n/a\n1.5,2500\n", "line 3", "n/a"},
        {"B (T),H (A/in)\n0.5,250\n", "line 1", "no unit that is known"},
        {"H (A/m),J (T)\n250,0.5\n", "line 1", "B = mu0 H + J"},
        {"B,H\n0.5,0.25\n1.5,2.5\n", "line 2", "H has no unit"},
        {"# the field is in Oe\nB,H\n0.5,3\n", "line 1", "Oe stands outside"},
        {"B (T),H (mT)\n0.5,3\n", "line 1", "unit of a flux density"},
        {"B,H\n0,-900\n1.2,0\n", "line 2", "few magnets"},
        {"B,H\n0,-9e5\n0.6,-4e5\n", "line 2", "up to H = 0"},
        {"B,H\n5000,250\n", "line 2", "no material's"},
        {"B,H\n0,0\n", "line 2", "origin"}})
    input::expect_refusal([text = bytes] { read_steel(text); }, {"steel.csv", line, words});
}

TEST(BHTables, OfMagnetsLieInTheSecondQuadrant)
{
  for (const char *text :
       {"H (kA/m),B (T)\n-60,0\n-50,0.8\n-20,1.1\n0,1.2\n",
        "B,H\n1.2,0\n1.1,-2e4\n0.8,-5e4\n0,-6e4\n", "-6e4 0\n-5e4 0.8\n-2e4 1.1\n0 1.2\n",
        "-H (kA/m),B (T)\n0,1.2\n20,1.1\n50,0.8\n60,0\n",
        "H (kA/m),B (T)\n-60,0\n-50,0.8\n-20,1.1\n1,1.205\n"}) {
    SCOPED_TRACE(text);
    const BHCurve curve = read_steel(text).curve;
    const MagneticLaw law{DemagnetisingLaw{&curve, {0, -1, 0}},
                          remanence_at(input::VectorExpression("0; -1; 0"), &curve, {})};
    for (const auto &[H, B] : {std::pair{-6e4, 0.0}, {-5e4, 0.8}, {-2e4, 1.1}, {0.0, 1.2}})
      EXPECT_NEAR(law.field_strength({0, -B, 0})[1], -H, 1e-6);
  }
}

TEST(BHTables, MustAgreeWithTheRemanence)
{
  const auto check = [](const char *table, const char *remanence) {
    check_remanence(input::VectorExpression(remanence), read_steel(table).curve, {});
  };
  const char *magnet = "B,H\n0,-6e4\n1.1,-2e4\n1.2,0\n";
  EXPECT_NO_THROW(check(magnet, "1.2; 0; 0"));
  EXPECT_NO_THROW(check("B,H\n0.6,4e5\n1.2,8e5\n", "1.2; 0; 0"));
  input::expect_refusal([&] { check(magnet, "0; 0; 0"); }, {"needs a direction"});
  input::expect_refusal([&] { check(magnet, "0; 0; 1.4"); }, {"1.4", "1.2 T"});
  input::expect_refusal([&] { check("B,H\n1.1,4e4\n1.2,6e4\n", "0; 0; 1.2"); }, {"first quadrant"});
}

TEST(BHTables, HaveLimits)
{
  std::string rows;
  for (std::size_t row = 0; row <= input::limits::table_lines; ++row)
    rows += "1,2\n";
  input::expect_refusal([&] { read_steel(rows); }, {"more lines than the limit"});
  input::expect_refusal([] { read_steel(std::string(input::limits::table_line_length + 1, '1')); },
                        {"line 1", "longer than the limit"});
}

} // namespace
} // namespace curlew::materials
