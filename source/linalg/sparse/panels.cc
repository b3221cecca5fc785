#include "panels.h"

#include <curlew/linalg/dense.h>
#include <curlew/linalg/prefetch.h>
#include <curlew/linalg/simd.h>

#include <algorithm>
#include <functional>

namespace curlew::linalg {
namespace {

/// The forward sweep prefetches the factor this many entries ahead.
constexpr int lookahead = 512;

template <typename R, int Parts>
class PanelSweeps {
public:
  PanelSweeps(const FactorPattern &pattern, const double *const *factor, double *const *vector)
      : rows(pattern.rows.data())
  {
    std::copy_n(factor, Parts, l);
    std::copy_n(vector, Parts, x);
  }

  /// Replaces the pivots' values by zero, and adds the panel times them.
  void forward(const Panel panel)
  {
    double weights[Parts][tile];
    for (int part = 0; part < Parts; ++part)
      for (int j = 0; j < tile; ++j) {
        double &value = x[part][panel.first + j];
        weights[part][j] = j < panel.width ? value : 0;
        value -= weights[part][j];
      }
    for (int left = panel.height; left > 0; left -= tile, rows += tile) {
      const int stride = std::min(left, tile);
      look_ahead();
      for (int lane = 0; lane < tile; lane += R::lanes) {
        Vector sums[2][Parts] = {};
#pragma GCC unroll 8
        for (int j = 0; j < tile; ++j)
          accumulate(sums[j % 2], offset + lane + j * stride, weights[0][j], weights[Parts - 1][j]);
        for (int part = 0; part < Parts; ++part) {
          const Vector sum = sums[0][part] + sums[1][part];
#pragma GCC unroll 8
          for (int k = 0; k < R::lanes; ++k)
            x[part][rows[lane + k]] += sum[k];
        }
      }
      offset += stride * panel.width;
    }
  }

  /// Replaces the pivots' values by the transposed panel times the values of its rows.
  void backward(const Panel panel)
  {
    offset -= panel.height * panel.width;
    rows -= padded(panel.height);
    Vector sums[tile][Parts];
#pragma GCC unroll 16
    for (int k = 0; k < tile * Parts; ++k) // an initialiser would become a slow memset
      sums[k / Parts][k % Parts] = Vector{};
    for (int row = 0; row < panel.height; row += tile)
      for (int lane = 0; lane < tile; lane += R::lanes) {
        const int stride = std::min(panel.height - row, tile), first = row * panel.width + lane;
        Vector real = {}, imaginary = {};
        R::gather(real, x[0], rows + row + lane);
        R::gather(imaginary, x[Parts - 1], rows + row + lane);
#pragma GCC unroll 8
        for (int j = 0; j < tile; ++j)
          accumulate(sums[j], offset + first + j * stride, real, imaginary);
      }
    for (int part = 0; part < Parts; ++part) {
      double spare = 0;
#pragma GCC unroll 8
      for (int j = 0; j < tile; ++j)
        *(j < panel.width ? x[part] + panel.first + j : &spare) = R::sum(sums[j][part]);
    }
  }

private:
  using Vector = typename R::Vector;

  /// Adds the factor's entries from this place on, times a number or times a vector of numbers.
  template <typename T>
  void accumulate(Vector (&sum)[Parts], std::ptrdiff_t place, const T &real,
                  const T &imaginary) const
  {
    Vector column = {};
    R::load(column, l[0] + place);
    sum[0] += column * real;
    if constexpr (Parts == 2) {
      sum[1] += column * imaginary;
      R::load(column, l[1] + place);
      sum[0] -= column * imaginary;
      sum[1] += column * real;
    }
  }

  void look_ahead() const
  {
    for (int part = 0; part < Parts; ++part)
      for (int line = 0; line < tile; ++line)
        prefetch(l[part] + offset + lookahead + line * tile);
  }

  const double *l[Parts];
  double *x[Parts];
  const std::uint16_t *rows;
  std::ptrdiff_t offset = 0;
};

template <int Parts>
void substitute_parts(const FactorPattern &pattern, const double *const *l, double *const *x)
{
  simd::run([&]<typename R>(R) {
    PanelSweeps<R, Parts> sweeps(pattern, l, x);
    const auto clear_spare_unknowns = [&] {
      for (int part = 0; part < Parts; ++part)
        std::fill_n(x[part] + pattern.free.size(), tile, 0.0);
    };
    clear_spare_unknowns();
    for (int part = 0; part < Parts; ++part)
      prefetch(std::span(l[part], std::min<std::size_t>(pattern.size, lookahead)));
    for (const Panel &panel : pattern.panels)
      sweeps.forward(panel);
    clear_spare_unknowns();
    for (auto panel = pattern.panels.rbegin(); panel != pattern.panels.rend(); ++panel)
      sweeps.backward(*panel);
  });
}

} // namespace

void store_panel(const Split<MatrixView> &front, int column, const Panel &panel,
                 Split<double *> &target, Split<Matrix> &work)
{
  const int width = panel.width, height = panel.height;
  work.set_parts(front.n_parts());
  for (int part = 0; part < front.n_parts(); ++part) {
    work[part].reset(height, width);
    for (int j = 0; j < width; ++j) {
      const double *source = &front[part](column, column + j);
      work[part](j, j) = part == 0 ? 1 : 0;
      std::transform(source + width, source + height, work[part].column(j) + width, std::negate());
    }
  }
  solve_triangular(work, block(front, column, column, width, width));
  // Each copy of a whole tile is overwritten where it is too long.
  for (int part = 0; part < front.n_parts(); ++part) {
    double saved[tile];
    std::memcpy(saved, target[part] + std::ptrdiff_t{width} * height, sizeof saved);
    for (int row = 0; row < height; row += tile)
      for (int j = 0; j < width; ++j, target[part] += std::min(tile, height - row))
        std::memcpy(target[part], &work[part](row, j), sizeof saved);
    std::memcpy(target[part], saved, sizeof saved);
  }
}

void substitute(const FactorPattern &pattern, const Split<const double *> &l,
                const Split<double *> &x)
{
  if (l.is_complex())
    substitute_parts<2>(pattern, l.begin(), x.begin());
  else
    for (double *const &part : x)
      substitute_parts<1>(pattern, l.begin(), &part);
}

} // namespace curlew::linalg
