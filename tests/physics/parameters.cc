#include "../input/refusal.h"
#include "cases.h"
#include "physics/curl_curl/problem.h"
#include "physics/problems/device_problem.h"

#include <curlew/parallel/collectives.h>

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <locale>

namespace curlew::input {
namespace {

using testing::Overrides, testing::parse_case;

driver::Case read_case(const std::string &file)
{
  return driver::read_case(read_document(MPI_COMM_WORLD, file), physics::kinds());
}

const std::string clean = "set Order = 2\n"
                          "subsection Materials\n"
                          "  subsection copper\n"
                          "    set Beta = 0.01\n"
                          "  end\n"
                          "end\n"
                          "subsection Solver\n"
                          "  set Scaling = deluxe\n"
                          "  set Max iterations = 100\n"
                          "end\n";

const std::string transient = "set Problem = transient\n"
                              "set Time/End = 0.02\n"
                              "set Materials/air/Resistivity = 1\n";

std::string replaced(std::string text, const std::string &from, const std::string &to)
{
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

std::string as_utf16(const std::string &ascii, bool big_endian)
{
  std::string bytes;
  for (const char c : ascii)
    bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

void expect_refused(const std::string &content, std::initializer_list<std::string> words)
{
  expect_refusal([&] { parse_case(content); }, words);
}

TEST(Parameters, BecomeTypedSettings)
{
  const driver::Case parameters = parse_case(
      clean, "cases/a.prm",
      {"order=3", "Mesh/File=\"my mesh.msh\"", "Materials/a/b/Alpha=x", "Partition/Subdomains=7",
       "Output/Probes=0, 0, 1; axis: 0 0 0 to 1 1 1 samples 5"});
  const driver::Settings &settings = parameters.settings;
  EXPECT_TRUE(parameters.warnings.empty());
  EXPECT_EQ(settings.space.order, 3);
  // The path starts from the working directory, since it was typed there.
  EXPECT_EQ(settings.mesh.geometry.file, "my mesh.msh");
  EXPECT_EQ(settings.mesh.partition.parts, 7);
  EXPECT_EQ(settings.solver.bddc.scaling, bddc::Scaling::deluxe);
  EXPECT_FALSE(settings.solver.bddc.objects);
  ASSERT_EQ(settings.mesh.materials.materials.size(), 2);
  EXPECT_EQ(dynamic_cast<physics::curl_curl::Problem &>(*parameters.problem).materials[0].beta({}),
            0.01);
  EXPECT_EQ(settings.mesh.materials.materials[1].name, "a/b");
  ASSERT_EQ(settings.output.probes.size(), 2);
  EXPECT_EQ(settings.output.probes[1].samples, 5);
}

TEST(Parameters, SpellingsGiveTheCleanResult)
{
  const std::string spellings[] = {
      "\xEF\xBB\xBF" + clean,
      "\xFF\xFE" + as_utf16(clean, false),
      "\xFE\xFF" + as_utf16(clean, true),
      "# r\xE9sistivit\xE9\n" + clean,
      replaced(clean, "\n", "\r\n"),
      replaced(clean, "\n", "\r"),
      replaced(clean, "\n", " # why\n\n"),
      replaced(clean, " ", "\t"),
      replaced(clean, " = ", "="),
      replaced(clean, " = ", "\u00A0= \\\n  "),
      replaced(clean, "100", "1D2"),
      replaced(clean, "deluxe", "\"Deluxe\""),
      replaced(replaced(clean, "set Max", "SET max"), "subsection Solver", "Subsection SOLVER"),
      R"(// exported
         /* by a script */ {"Order": 2, "Materials": {"copper": {"Beta": 1e-2}}, // comment
          "Mesh": {"Cells": [24, 24, 24]},
          "Solver": {"Scaling": "deluxe", "Max_20iterations": "100"}})"};
  const std::string expected = parse_case(clean).as_used;
  for (const std::string &spelling : spellings)
    EXPECT_EQ(parse_case(spelling).as_used, expected) << spelling;
}

TEST(Parameters, NamesBecomeUtf8)
{
  const std::string assignment = "Materials/cuivr\xE9/Beta = 2";
  const auto materials =
      parse_case("set " + assignment, "a.prm", {assignment}).settings.mesh.materials.materials;
  ASSERT_EQ(materials.size(), 1);
  EXPECT_EQ(materials[0].name, "cuivr\u00E9");
}

TEST(Parameters, ATildeIsTheHomeFolder)
{
  setenv("HOME", "/home/ada", 1);
  EXPECT_EQ(parse_case("set Mesh/File = ~/a.msh", "cases/a.prm").settings.mesh.geometry.file,
            "/home/ada/a.msh");
}

TEST(Parameters, DoNotDependOnTheLocale)
{
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
  };
  const std::locale before = std::locale::global({std::locale::classic(), new DecimalComma});
  const double value = Expression("0.5 * x + 1.25")({1, 0, 0});
  std::locale::global(before);
  EXPECT_EQ(value, 1.75);
}

TEST(Parameters, WhatIsWrittenReadsBackTheSame)
{
  const std::string awkward = "subsection Materials\n"
                              "subsection \"coil #1, 50%\"\nend\nsubsection Seed\nend\nend\n"
                              "set Boundary/Natural = 'a, b', 7\n";
  for (const std::string &content :
       {clean, transient, awkward, driver::default_parameters(physics::kinds())}) {
    const std::string written = parse_case(content).as_used;
    const driver::Case again = parse_case(written);
    EXPECT_EQ(again.as_used, written);
    EXPECT_TRUE(again.warnings.empty()) << again.warnings[0];
  }
}

TEST(Parameters, MistakesGetThePlaceAndTheCure)
{
  expect_refused(replaced(clean, "Scaling", "Scalnig"), {"input.prm, line 8", "\"Scaling\""});
  expect_refused(replaced(clean, "deluxe", "delux"), {"line 8", "Solver/Scaling", "\"deluxe\"?"});
  expect_refused(replaced(clean, "Solver", "Slover"), {"line 7", "\"Solver\""});
  expect_refused(replaced(clean, "0.01", "-1"), {"line 4", "Materials/copper/Beta", "positive"});
  expect_refused(replaced(clean, "= 2", "= 2.5"), {"line 1", "whole number from 1 to 4"});
  expect_refused(replaced(clean, "  end\n", ""), {"\"end\""});
  expect_refused("set Beta = 1", {"belongs in a subsection within Materials"});
  expect_refused("Order = 1", {"Put \"set\""});
  expect_refused("$MeshFormat\n2.2 0 8", {"This is a mesh"});
  expect_refused("\x89PNG\r\n\x1A\n\x01", {"not a text file"});
  expect_refused("{\n\"Order\": 2\n\"Problem\": 1}", {"line 3", "JSON"});
  expect_refused("set Source = t; 0; 0", {"transient"});
  expect_refused("set Problem = transient", {"Time/End", "missing"});
  expect_refused(transient + "set Materials/hts/Exponent = 9",
                 {"Materials/hts/Exponent", "superconductors"});
  expect_refusal([] { parse_case(clean, "a.prm", {"Order"}); }, {"--set", "equals"});
}

TEST(Parameters, ADecimalCommaIsNeverAnotherNumber)
{
  for (const char *line :
       {"set Mesh/Scale = 0,001", "set Mesh/Size = 1,5, 2", "set Mesh/Size = 0,5 0,5 0,5",
        "set Solver/Max iterations = 1,000", "set Partition/Subdomains = 1,000",
        "set Source = 0,5; 0; 0", "set Output/Probes = 0,5, 1", "{\"Mesh\": {\"Scale\": 0,5}}"})
    expect_refused(line, {"line 1", "decimal comma"});
}

TEST(Parameters, AFileThatSetsNothingNeedsOverrides)
{
  for (const char *content : {"", "# set Order = 2\n", "{}"}) {
    expect_refused(content, {"input.prm", "is empty"});
    EXPECT_THAT(parse_case(content, "a.prm", Overrides{"Order=2"}).warnings,
                ::testing::ElementsAre(::testing::HasSubstr("a.prm is empty")));
  }
}

TEST(Parameters, IdleAndRepeatedKeysGetAWarning)
{
  for (const std::string &content :
       {clean + "set Problem = linear\nset Time/End = 1", clean + "set Order = 1",
        clean + "set Materials/Seed = 2", clean + "set Solver/Alpha threshold = 10",
        transient + "set Frequencies = 50"})
    EXPECT_EQ(parse_case(content).warnings.size(), 1) << content;
}

TEST(Parameters, AKeyOfTheModelIsNeverLeftOut)
{
  for (const char *line : {"set Time/End = 1", "set Materials/iron/Relative permeability = 100",
                           "set Frequencies = 50", "set Coils/copper/Current = 1"})
    expect_refused(clean + line, {"line 11", "Problem is not set"});
  const std::string at_rest = "set Problem = magnetostatic\n";
  for (const std::string &content :
       {transient + "set Materials/air/Alpha = 2", transient + "set Materials/air/Exponent = 9",
        at_rest + "set Source = 0; 0; 1", at_rest + "set Boundary/Natural = xmin",
        at_rest + "set Coils/default/Phase = 180"})
    expect_refused(content, {"would be left out"});
  expect_refused(at_rest + "set Materials/bulk/Critical current density = 1e8",
                 {"Problem = transient"});
  for (const char *source : {"set Source = 1; 1; 1", "set Source = 0; 0; 0"})
    EXPECT_TRUE(parse_case(at_rest + source).warnings.empty());
}

TEST(Parameters, ThePrintedDefaultsChangeNoKindOfProblem)
{
  const std::string defaults = driver::default_parameters(physics::kinds());
  for (const std::string &content :
       {clean, transient, transient + "set Formulation = a", transient + "set Formulation = h-phi",
        std::string("set Problem = magnetostatic\nset Materials/iron/Relative permeability = 9"),
        std::string("set Problem = harmonic\nset Frequencies = 50")}) {
    const driver::Case alone = parse_case(content), after = parse_case(defaults + content);
    EXPECT_EQ(after.as_used, alone.as_used);
    EXPECT_EQ(after.settings.time.step_location.given(), alone.settings.time.step_location.given());
  }
  // Nor does the record of a run that had no use for a Source give one to the next.
  const std::string record = parse_case("set Problem = magnetostatic").as_used;
  EXPECT_THAT(parse_case(record + transient + "set Materials/default/Resistivity = 1").as_used,
              ::testing::ContainsRegex("set Source += 0; 0; 0"));
}

TEST(Parameters, ACommaSeparatesNumbersOnlyWhereThatIsClear)
{
  const std::string harmonic = "set Problem = harmonic\nset Frequencies = ";
  for (const char *list :
       {"16,7", "16,7; 50", "50, 16,7", "1,5 to 90 samples 3", "1,5e3", "1,050,100"})
    expect_refused(harmonic + list, {"Frequencies", "comma"});
  for (const char *list : {"16, 7", "16;7", "16.7,50", "1e3,1e4", "50,100,200"})
    EXPECT_NO_THROW(parse_case(harmonic + list)) << list;
  const auto probes = parse_case("set Output/Probes = 0,0,-1; 1,2,.5").settings.output.probes;
  EXPECT_EQ(probes.at(0).from, (Point{0, 0, -1}));
  EXPECT_EQ(probes.at(1).from, (Point{1, 2, 0.5}));
}

TEST(Parameters, ATransientProblemHasItsOwnDefaults)
{
  const driver::Case read = parse_case(transient);
  const driver::Settings &settings = read.settings;
  EXPECT_TRUE(dynamic_cast<const physics::problems::DeviceProblem &>(*read.problem)
                  .device.field_data.source.is_zero());
  EXPECT_DOUBLE_EQ(settings.time.step, 2e-5);
  EXPECT_FALSE(settings.newton.linear_tolerance);
  EXPECT_EQ(parse_case(transient + "set Solver/Tolerance = 1e-7").settings.newton.linear_tolerance,
            1e-7);
  EXPECT_FALSE(
      parse_case(transient + "set Solver/Tolerance = 1e-6").settings.newton.linear_tolerance);
}

TEST(Parameters, LimitsAreEnforced)
{
  expect_refused(std::string(5 << 20, '#'), {"limit", "MiB"});
  expect_refused("set Mesh/Cells = 1e5, 1e5, 1e5", {"Mesh/Cells", "limit"});
  expect_refused("{\"a\":" + std::string(100'000, '['), {"nested"});
}

/// Files that only rank 0 can see, as on a node's own disk.
class ParameterFiles : public ::testing::Test {
protected:
  void SetUp() override { parallel::broadcast(MPI_COMM_WORLD, folder); }

  void TearDown() override
  {
    if (parallel::rank(MPI_COMM_WORLD) == 0)
      std::filesystem::remove_all(folder);
  }

  std::string write(const std::string &name, const std::string &content) const
  {
    const std::filesystem::path path = folder + name;
    if (parallel::rank(MPI_COMM_WORLD) == 0) {
      std::filesystem::create_directories(path.parent_path());
      std::ofstream(path) << content;
    }
    return path;
  }

  std::string folder = ::testing::TempDir() + "curlew input " + std::to_string(getpid()) + "/";
};

TEST_F(ParameterFiles, PathsStartFromTheFileThatNamesThem)
{
  write("common parts/mesh.json", R"({"File": "coil.msh", "Scale": 2})");
  const std::string file = write("a.prm", "subsection Mesh\n"
                                          "  include \"common parts\\mesh.json\"\n"
                                          "  set Scale = 3\n"
                                          "end\n");
  const driver::Case parameters = read_case(file);
  EXPECT_EQ(parameters.settings.mesh.geometry.file, folder + "common parts/coil.msh");
  EXPECT_EQ(parameters.settings.mesh.geometry.scale, 3);
  EXPECT_TRUE(parameters.warnings.empty());
}

TEST_F(ParameterFiles, EveryRankLearnsOfAFault)
{
  const auto expect_unreadable = [](const std::string &file, const std::string &cause) {
    expect_refusal([&] { read_case(file); }, {cause});
  };
  expect_unreadable(write("a.prm", "\ninclude absent.prm"), "a.prm, line 2");
  expect_unreadable(write("b.prm", "include b.prm"), "include itself");
  expect_unreadable(folder, "not a regular file");
}

} // namespace
} // namespace curlew::input
