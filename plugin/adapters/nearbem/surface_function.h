#pragma once

#include <deal.II/base/function.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <complex>
#include <functional>
#include <type_traits>

namespace nearbem
{
  /**
   * An argument that takes data on a surface which is not a finite element function: a `Function`,
   * or anything that can be called with a point and the normal there.
   *
   * @code
   * const auto flux = [&](const Point<3> &x, const Tensor<1, 3> &n) { return wind(x) * n; };
   * @endcode
   *
   * The values may be real or complex. They are only asked for inside the cells, so they may jump
   * between cells, but within each they must be smooth. Several threads may ask at once.
   */
  class SurfaceFunction
  {
  public:
    /// It may have several components, and must outlive this object.
    template <typename Number>
    SurfaceFunction(const dealii::Function<3, Number> &function)
      : size(function.n_components)
      , evaluate([&function](const dealii::Point<3> &point,
                             const dealii::Tensor<1, 3> & /*normal*/,
                             std::complex<double> *values) {
        if (function.n_components == 1)
        {
          *values = function.value(point);
          return;
        }
        dealii::Vector<Number> components(function.n_components);
        function.vector_value(point, components);
        std::copy(components.begin(), components.end(), values);
      })
    {}

    /// The callable is copied.
    template <typename Callable,
              typename = std::enable_if_t<std::is_invocable_r_v<std::complex<double>,
                                                                const Callable &,
                                                                const dealii::Point<3> &,
                                                                const dealii::Tensor<1, 3> &>>>
    SurfaceFunction(Callable callable)
      : evaluate([callable = std::move(callable)](const dealii::Point<3> &point,
                                                  const dealii::Tensor<1, 3> &normal,
                                                  std::complex<double> *values) {
        *values = callable(point, normal);
      })
    {}

    unsigned int n_components() const { return size; }

    /// Writes the value of each component.
    void operator()(const dealii::Point<3> &point,
                    const dealii::Tensor<1, 3> &normal,
                    std::complex<double> *values) const
    {
      evaluate(point, normal, values);
    }

  private:
    unsigned int size = 1;
    std::function<void(
        const dealii::Point<3> &, const dealii::Tensor<1, 3> &, std::complex<double> *)>
        evaluate;
  };
} // namespace nearbem
