#pragma once

#include <array>
#include <cassert>
#include <complex>
#include <type_traits>
#include <utility>

namespace curlew::linalg {

using Complex = std::complex<double>;

/// A vector or a matrix in split storage: its real part and, if it is complex, its imaginary part
/// of the same shape. A real linear map acts on each part, so that real code serves complex data,
/// and what is real takes no more room.
template <typename T>
class Split {
public:
  Split() = default;
  Split(T real) : parts{std::move(real), T()} {}
  Split(T real, T imaginary) : parts{std::move(real), std::move(imaginary)}, count(2) {}

  /// These make a view of something real, or of another Split.
  template <typename U>
  requires std::is_convertible_v<const U &, T> Split(const U &real) : parts{real, T()} {}

  template <typename U>
  requires std::is_convertible_v<U &, T> Split(Split<U> &whole)
      : Split(whole.map([](U &part) -> T { return part; }))
  {
  }

  template <typename U>
  requires std::is_convertible_v<const U &, T> Split(const Split<U> &whole)
      : Split(whole.map([](const U &part) -> T { return part; }))
  {
  }

  bool is_complex() const { return count == 2; }
  int n_parts() const { return count; }

  /// Sets the number of parts to 1 or 2. The content of a part that is added is left for the caller
  /// to set.
  void set_parts(int n)
  {
    assert(n == 1 || n == 2);
    count = n;
  }

  T &real() { return parts[0]; }
  const T &real() const { return parts[0]; }
  T &imaginary() { return (*this)[1]; }
  const T &imaginary() const { return (*this)[1]; }

  T &operator[](int part)
  {
    assert(part < count);
    return parts[part];
  }

  const T &operator[](int part) const
  {
    assert(part < count);
    return parts[part];
  }

  T *begin() { return parts.data(); }
  T *end() { return begin() + count; }
  const T *begin() const { return parts.data(); }
  const T *end() const { return begin() + count; }

  /// The results of a function for each part, the real one first.
  template <typename Function>
  auto map(const Function &function)
  {
    return map(*this, function);
  }

  template <typename Function>
  auto map(const Function &function) const
  {
    return map(*this, function);
  }

private:
  template <typename Self, typename Function>
  static auto map(Self &self, const Function &function)
  {
    using Result = Split<std::decay_t<decltype(function(self.parts[0]))>>;
    return self.is_complex() ? Result{function(self.parts[0]), function(self.parts[1])}
                             : Result(function(self.parts[0]));
  }

  std::array<T, 2> parts{};
  int count = 1;
};

/// One of the real products that make up y = a x: y[y] gets sign a[a] x[x].
struct Term {
  int a, x, y;
  double sign;
};

/// Visits the terms of a product whose factors have these numbers of parts. The terms of one part
/// of `a` follow each other, so that the second finds it in the cache.
template <typename Visit>
void for_each_term(int parts_of_a, int parts_of_x, const Visit &visit)
{
  for (int a = 0; a < parts_of_a; ++a)
    for (int x = 0; x < parts_of_x; ++x)
      visit(Term{a, x, (a + x) % 2, a + x == 2 ? -1.0 : 1.0});
}

} // namespace curlew::linalg
