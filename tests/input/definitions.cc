#include "../scratch_folder.h"
#include "refusal.h"

#include <curlew/input/parameters.h>
#include <curlew/input/time_bounds.h>

namespace curlew::input {
namespace {

/// A few keys of each sort, read from a document.
struct ConstantUser {
  explicit ConstantUser(const Document &document)
  {
    const auto declare = [&] {
      Schema schema;
      schema.add({}, {{"Count", number(count, Range::whole_from(1)), ""},
                      {"Size", triple(size, Range::above(0)), ""},
                      {"Drive", formulas(drive), ""}});
      schema.add({"Materials", "a"}, {{"Law", formula(a, Sign::any), ""}});
      schema.add({"Materials", "b"}, {{"Law", formula(b, Sign::any), ""}});
      return schema;
    };
    record = interpret(document, declare, [] {});
  }

  explicit ConstantUser(const std::string &text, const std::vector<std::string> &overrides = {})
      : ConstantUser(parse_document(text, "case.prm", overrides))
  {
  }

  int count = 1;
  Point size{1, 1, 1};
  VectorExpression drive;
  Expression a, b;
  Record record;
};

TEST(Constants, StandInFormulasAndNumbersAndFollowOverridesInTheSavedCopy)
{
  const ConstantUser first("set Count = length/r\nset Size = max(r, 2), R, 1/4\n"
                           "set Materials/a/Law = xy*x\nset Materials/b/Law = xy\n"
                           "set Materials/b/Constants/xy = 5*R\nsubsection Constants\n"
                           "set xy = 2*R\nset R = 1\nset r = 0.1\nset length = 0.3\nend\n",
                           {"Constants/R=4"});
  EXPECT_EQ(first.count, 3);
  EXPECT_EQ(first.size, (Point{2, 4, 0.25}));
  EXPECT_EQ(first.a({3, 0, 0}), 24);
  EXPECT_EQ(first.b({}), 20);
  EXPECT_TRUE(first.record.warnings.empty());
  EXPECT_EQ(ConstantUser(first.record.as_used).record.as_used, first.record.as_used);

  const ConstantUser again(first.record.as_used,
                           {"Constants/r=0.05", "Materials/b/Constants/xy=7"});
  EXPECT_EQ(again.count, 6);
  EXPECT_EQ(again.a({3, 0, 0}), 24);
  EXPECT_EQ(again.b({}), 7);
}

TEST(Constants, AreRefusedWithTheirCause)
{
  const auto refuses = [](const std::string &text, std::initializer_list<std::string> words) {
    expect_refusal([&] { ConstantUser{text}; }, words);
  };
  for (const std::string name : {"x", "T", "angle", "pi", "sin", "2a", "a b"})
    refuses("set Constants/" + name + " = 1", {"line 1", "Constants/" + name});
  refuses("set Constants/a = b\nset Constants/b = 1 + a", {"depends on itself"});
  refuses("set Constants/a = x", {"position"});
  refuses("set Constants/a = 1,5", {"decimal comma"});
  refuses("set Constants/n = 1.5\nset Count = n", {"line 2", "comes to 1.5", "whole"});
  refuses("set Constants/turns = 2\nset Count = turn", {"Did you mean \"turns\""});
  refuses("set Constants/gap = 2\nset Materials/a/Law = 2*gapp", {"Did you mean \"gap\""});
  refuses("set Size = 1,5, 2", {"decimal comma"});
  expect_refusal(
      [] { ConstantUser("set Constants/gap = 2\nset Count = gap", {"Constants/Gap=3"}); },
      {"Constants/Gap", "Did you mean \"gap\""});
  EXPECT_EQ(ConstantUser("set Constants/spare = 2").record.warnings.size(), 1);
}

TEST(Tables, ServeFormulasAndTheirBoundsInTime)
{
  const testing::ScratchFolder folder;
  const auto write = [&](const std::string &name, const std::string &text) {
    if (parallel::rank(MPI_COMM_WORLD) == 0)
      std::ofstream(folder.path / name) << text;
    return (folder.path / name).string();
  };
  write("pulse.csv", "t (ms), I (kA)\n0, 0\n4, 0\n5, 2\n6, 0\n10, 0\n");
  const std::string file =
      write("case.prm",
            "set Constants/to_ms = 1000\nset Count = my_pulse(5)\n"
            "set Drive = 0; 0; 3*my_pulse(to_ms*t)\n"
            "subsection Materials\nsubsection a\nset Tables/my_pulse/File = pulse.csv\nend\nend\n");
  const ConstantUser user(read_document(MPI_COMM_WORLD, file));
  EXPECT_EQ(user.count, 2);
  EXPECT_DOUBLE_EQ(user.drive({}, 5e-3)[2], 6);
  const TimeBounds bounds(user.drive[2]);
  EXPECT_NEAR(bounds({}, {0, 1}).value.high, 6, 1e-12);
  EXPECT_NEAR(bounds({}, {0, 3.9e-3}).value.high, 0, 1e-12);
  EXPECT_NEAR(bounds({}, {4.5e-3, 4.5e-3}).rate.high, 9000, 1e-6);

  const std::string copy = write("copy.prm", user.record.as_used);
  EXPECT_EQ(ConstantUser(read_document(MPI_COMM_WORLD, copy)).record.as_used, user.record.as_used);
  expect_refusal(
      [&] { ConstantUser(read_document(MPI_COMM_WORLD, file, {"Count=my_pulse(1, 2)"})); },
      {"my_pulse takes 1 argument: t (ms)"});
}

} // namespace
} // namespace curlew::input
