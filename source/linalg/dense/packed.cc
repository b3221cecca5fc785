#include "entries.h"

#include <curlew/linalg/packed.h>
#include <curlew/linalg/prefetch.h>
#include <curlew/linalg/simd.h>

#include <algorithm>
#include <utility>

namespace curlew::linalg {
namespace {

constexpr int tile_size = tile * tile;

/// How far ahead a product prefetches its entries.
constexpr std::size_t lookahead_bytes = 4096;

std::size_t triangle_size(int n)
{
  const std::size_t tiles = padded(n) / tile;
  return tiles * (tiles + 1) / 2 * tile_size;
}

/// Calls work(entries) with the tiles in their new size and precision.
template <typename Work>
void fill(Tiles &tiles, Precision precision, std::size_t size, const Work &work)
{
  if ((precision == Precision::single) != std::holds_alternative<Buffer<float>>(tiles))
    tiles = precision == Precision::single ? Tiles(Buffer<float>()) : Tiles(Buffer<double>());
  std::visit(
      [&](auto &buffer) {
        buffer.clear();
        buffer.resize(size);
        simd::run([&](auto) { work(buffer.data()); });
      },
      tiles);
}

/// Calls kernel(registers, entries).
template <typename Kernel>
void run(const Tiles &tiles, const Kernel &kernel)
{
  std::visit(
      [&](const auto &buffer) {
        simd::run([&](auto registers) { kernel(registers, buffer.data()); });
      },
      tiles);
}

std::size_t size_in_bytes(const Tiles &tiles)
{
  return std::visit([](const auto &buffer) { return buffer.size() * sizeof buffer[0]; }, tiles);
}

void prefetch_start(const Tiles &tiles)
{
  std::visit(
      [](const auto &buffer) {
        const auto bytes = std::as_bytes(std::span(buffer));
        prefetch(bytes.first(std::min(bytes.size(), lookahead_bytes)));
      },
      tiles);
}

/// Copies the tile at (row, column), with zeros for what lies outside the matrix.
template <typename T>
void copy_tile(MatrixView a, int row, int column, T *target)
{
  if (row + tile <= a.rows && column + tile <= a.columns) {
    for (int j = 0; j < tile; ++j) {
      double entries[tile];
      std::memcpy(entries, &a(row, column + j), sizeof entries);
      for (int i = 0; i < tile; ++i)
        target[j * tile + i] = static_cast<T>(entries[i]);
    }
    return;
  }
  std::fill_n(target, tile_size, T{0});
  for (int j = 0; j < std::min(tile, a.columns - column); ++j)
    for (int i = 0; i < std::min(tile, a.rows - row); ++i)
      target[j * tile + i] = static_cast<T>(a(row + i, column + j));
}

/// Stores the inverse of the first diagonal tile of L, with its parts `distance` entries apart.
template <typename Scalar, typename T>
void invert_tile(const Entries<Scalar> &l, T *target, std::size_t distance)
{
  const int n = std::min(tile, l.rows);
  Scalar rows[tile][tile] = {};
  for (int i = 0; i < n; ++i) {
    rows[i][i] = 1;
    for (int k = 0; k < i; ++k)
      for (int j = 0; j < tile; ++j)
        rows[i][j] -= l(i, k) * rows[k][j];
    const Scalar reciprocal = 1.0 / l(i, i);
    for (Scalar &entry : rows[i])
      entry *= reciprocal;
  }
  for (int j = 0; j < tile; ++j)
    for (int i = 0; i < tile; ++i) {
      target[j * tile + i] = static_cast<T>(std::real(rows[i][j]));
      if constexpr (Entries<Scalar>::parts == 2)
        target[distance + j * tile + i] = static_cast<T>(rows[i][j].imag());
    }
}

/// One pass over a panel P with a whole number of tiles. If Spread, y += factor P weights, with
/// eight weights; if Gather, dots += factor P^T x, with eight dots.
template <typename R, bool Spread, bool Gather, typename T>
void sweep(const T *panel, int rows, double factor, const double *weights, double *y,
           const double *x, double *dots)
{
  using Vector = typename R::Vector;
  constexpr int lookahead = lookahead_bytes / sizeof(T), line = 64 / sizeof(T);
  double factors[tile] = {};
  if constexpr (Spread)
    for (int j = 0; j < tile; ++j)
      factors[j] = factor * weights[j];
  Vector sums[tile] = {};
  for (int row = 0; row < rows; row += tile, panel += tile_size) {
    for (int k = 0; k < tile_size; k += line)
      __builtin_prefetch(panel + lookahead + k);
    for (int i = 0; i < tile; i += R::lanes) {
      Vector input = {}, output[2] = {};
      if constexpr (Spread)
        R::load(output[0], y + row + i);
      if constexpr (Gather)
        R::load(input, x + row + i);
#pragma GCC unroll 8
      for (int j = 0; j < tile; ++j) {
        Vector column = {};
        R::load(column, panel + j * tile + i);
        if constexpr (Spread)
          output[j % 2] += column * factors[j];
        if constexpr (Gather)
          sums[j] += column * input;
      }
      if constexpr (Spread)
        R::store(y + row + i, output[0] + output[1]);
    }
  }
  if constexpr (Gather)
#pragma GCC unroll 8
    for (int j = 0; j < tile; ++j)
      dots[j] += factor * R::sum(sums[j]);
}

template <typename R, typename T>
void spread(const T *panel, int rows, double factor, const double *weights, double *y)
{
  sweep<R, true, false>(panel, rows, factor, weights, y, nullptr, nullptr);
}

template <typename R, typename T>
void gather(const T *panel, int rows, double factor, const double *x, double *dots)
{
  sweep<R, false, true>(panel, rows, factor, nullptr, nullptr, x, dots);
}

/// x = (L L^T)^-1 x, for n padded rows. The parts of L lie `distance` entries apart.
template <typename R, int Parts, typename T>
void substitute(const T *panel, std::size_t distance, int n, double *const *x)
{
  const auto for_terms = [&](const T *real_part, const auto &visit) {
    for_each_term(Parts, Parts, [&](Term t) { visit(real_part + t.a * distance, t); });
  };
  for (int j = 0; j < n; panel += (n - j) * tile, j += tile) {
    double solved[Parts][tile] = {};
    for_terms(panel,
              [&](const T *l, Term t) { spread<R>(l, tile, t.sign, x[t.x] + j, solved[t.y]); });
    for (int part = 0; part < Parts; ++part)
      std::copy_n(solved[part], tile, x[part] + j);
    for_terms(panel + tile_size, [&](const T *l, Term t) {
      spread<R>(l, n - j - tile, -t.sign, solved[t.x], x[t.y] + j + tile);
    });
  }
  for (int j = n - tile; j >= 0; j -= tile) {
    panel -= (n - j) * tile;
    double rest[Parts][tile] = {};
    for_terms(panel + tile_size, [&](const T *l, Term t) {
      gather<R>(l, n - j - tile, -t.sign, x[t.x] + j + tile, rest[t.y]);
    });
    for (int part = 0; part < Parts; ++part)
      for (int i = 0; i < tile; ++i)
        rest[part][i] += std::exchange(x[part][j + i], 0.0);
    for_terms(panel,
              [&](const T *l, Term t) { gather<R>(l, tile, t.sign, rest[t.x], x[t.y] + j); });
  }
}

} // namespace

void PackedSymmetric::pack(MatrixView lower)
{
  size = lower.rows;
  tiles.resize(triangle_size(size));
  simd::run([&](auto) {
    double *target = tiles.data();
    for (int column = 0; column < size; column += tile) {
      double *diagonal = target;
      for (int row = column; row < size; row += tile, target += tile_size)
        copy_tile(lower, row, column, target);
      for (int j = 1; j < tile; ++j)
        for (int i = 0; i < j; ++i)
          diagonal[j * tile + i] = diagonal[i * tile + j];
    }
  });
}

void PackedSymmetric::unpack(Matrix &full) const
{
  if (full.rows() != size || full.columns() != size)
    full.reset(size, size);
  simd::run([this, a = full.view()](auto) {
    const double *source = tiles.data();
    for (int column = 0; column < size; column += tile)
      for (int row = column; row < size; row += tile, source += tile_size) {
        double entries[tile][tile], mirrored[tile][tile];
        std::memcpy(entries, source, sizeof entries);
        for (int i = 0; i < tile; ++i)
          for (int j = 0; j < tile; ++j)
            mirrored[i][j] = entries[j][i];
        for (int j = 0; j < tile; ++j) {
          std::memcpy(&a(row, column + j), entries[j], sizeof entries[j]);
          std::memcpy(&a(column, row + j), mirrored[j], sizeof mirrored[j]);
        }
      }
  });
}

void PackedSymmetric::add_product(const double *x, double *y, double factor) const
{
  simd::run([&]<typename R>(R) {
    const int n = padded(size);
    const double *panel = tiles.data();
    for (int j = 0; j < n; panel += (n - j) * tile, j += tile) {
      const int below = j + tile;
      spread<R>(panel, tile, factor, x + j, y + j);
      sweep<R, true, true>(panel + tile_size, n - below, factor, x + j, y + below, x + below,
                           y + j);
    }
  });
}

void PackedCholesky::pack(const Split<MatrixView> &l, Precision precision)
{
  size = l.real().rows;
  is_complex = l.is_complex();
  const std::size_t distance = triangle_size(size);
  with_scalar_of(l, [&]<typename Scalar>(Scalar) {
    const Entries<Scalar> entries(l);
    fill(tiles, precision, entries.parts * distance, [&](auto *target) {
      for (int column = 0; column < size; column += tile)
        for (int row = column; row < size; row += tile, target += tile_size)
          if (row == column)
            invert_tile(entries.from(row, row), target, distance);
          else
            for (int part = 0; part < entries.parts; ++part)
              copy_tile(l[part], row, column, target + part * distance);
    });
  });
}

void PackedCholesky::solve(const Split<double *> &x) const
{
  assert(x.is_complex() || !is_complex);
  prefetch_start(tiles);
  if (is_complex)
    run(tiles, [&]<typename R>(R, const auto *l) {
      substitute<R, 2>(l, triangle_size(size), padded(size), x.begin());
    });
  else
    for (double *const part : x)
      run(tiles,
          [&]<typename R>(R, const auto *l) { substitute<R, 1>(l, 0, padded(size), &part); });
}

std::size_t PackedCholesky::bytes() const
{
  return size_in_bytes(tiles);
}

void PackedMatrix::pack_transpose(MatrixView transposed, Precision precision)
{
  rows = padded(transposed.columns);
  columns = padded(transposed.rows);
  fill(tiles, precision, static_cast<std::size_t>(rows) * columns, [&]<typename T>(T *target) {
    for (int column = 0; column < columns; column += tile)
      for (int row = 0; row < rows; row += tile, target += tile_size) {
        T mirrored[tile_size];
        copy_tile(transposed, column, row, mirrored);
        for (int j = 0; j < tile; ++j)
          for (int i = 0; i < tile; ++i)
            target[j * tile + i] = mirrored[i * tile + j];
      }
  });
}

void PackedMatrix::add_product(const double *x, double *y, double factor) const
{
  run(tiles, [&]<typename R>(R, const auto *panel) {
    for (int j = 0; j < columns; j += tile, panel += rows * tile)
      spread<R>(panel, rows, factor, x + j, y);
  });
}

void PackedMatrix::add_transposed_product(const double *x, double *y, double factor) const
{
  run(tiles, [&]<typename R>(R, const auto *panel) {
    for (int j = 0; j < columns; j += tile, panel += rows * tile)
      gather<R>(panel, rows, factor, x, y + j);
  });
}

void PackedMatrix::prefetch() const
{
  prefetch_start(tiles);
}

std::size_t PackedMatrix::bytes() const
{
  return size_in_bytes(tiles);
}

} // namespace curlew::linalg
