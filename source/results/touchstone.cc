#include <curlew/linalg/dense.h>
#include <curlew/results/touchstone.h>

#include <fmt/format.h>

#include <map>

namespace curlew::results {
namespace {

constexpr double reference_ohms = 50;

/// Column j of S = 1 - 2 R (Z + R)^-1.
std::vector<linalg::Complex> scattering_column(const Json &impedances, std::size_t j)
{
  const std::size_t n = impedances.size();
  std::vector<linalg::Complex> matrix(n * n), column(n);
  for (std::size_t row = 0; row < n; ++row)
    for (std::size_t k = 0; k < n; ++k) {
      const Json &z = impedances[row][k];
      matrix[row + n * k] = {z[0].get<double>() + (row == k ? reference_ohms : 0),
                             z[1].get<double>()};
    }
  column[j] = -2 * reference_ohms;
  if (!linalg::solve_general(std::move(matrix), column))
    column.assign(n, std::nan(""));
  column[j] += 1;
  return column;
}

// The format lists the matrix of two ports by columns, on one line. It lists larger ones by rows,
// with at most four entries on a line.
std::string touchstone_lines(double frequency, const Json &impedances)
{
  const std::size_t n = impedances.size();
  std::vector<std::vector<linalg::Complex>> columns(n);
  for (std::size_t j = 0; j < n; ++j)
    columns[j] = scattering_column(impedances, j);
  std::string text = fmt::format("{}", frequency);
  for (std::size_t i = 0; i < n; ++i)
    for (std::size_t j = 0; j < n; ++j) {
      const linalg::Complex entry = n == 2 ? columns[i][j] : columns[j][i];
      const bool begins_line = n > 2 && j % 4 == 0 && i + j > 0;
      text += fmt::format("{} {} {}", begins_line ? "\n" : "", entry.real(), entry.imag());
    }
  return text + '\n';
}

} // namespace

std::optional<Touchstone> touchstone_of(const Summary &summary)
{
  const auto sweep = summary.entries.find("harmonic");
  if (sweep == summary.entries.end() || sweep->empty() || !sweep->front().contains("impedance"))
    return std::nullopt;
  const Json &coils = sweep->front().at("coils");
  Touchstone file{fmt::format("coils.s{}p", coils.size()), "! The coils of a run of Curlew\n"};
  // The format allows only ASCII, so other characters in a name are escaped.
  for (std::size_t c = 0; c < coils.size(); ++c)
    file.text += fmt::format("! Port {}: {}\n", c + 1,
                             coils[c].dump(-1, ' ', true, Json::error_handler_t::replace));
  file.text += fmt::format("# Hz S RI R {:g}\n", reference_ohms);

  std::map<double, std::string> lines; // The frequencies must rise.
  for (const Json &entry : *sweep)
    if (const auto frequency = entry.at("frequency").get<double>(); entry.contains("impedance"))
      lines[frequency] = touchstone_lines(frequency, entry.at("impedance"));
  for (const auto &[frequency, text] : lines)
    file.text += text;
  return file;
}

} // namespace curlew::results
