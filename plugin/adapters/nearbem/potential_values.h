#pragma once

#include <nearbem/exceptions.h>
#include <nearbem/mappings.h>
#include <nearbem/method.h>
#include <nearbem/surface_function.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/point.h>
#include <deal.II/base/quadrature.h>
#include <deal.II/base/std_cxx20/iota_view.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/hp/fe_collection.h>
#include <deal.II/hp/mapping_collection.h>

#include <complex>
#include <memory>

/// Boundary element integrals for the Helmholtz and Laplace equations, to a stated tolerance.
namespace nearbem
{
  /// What PotentialValues computes. Combine the flags with `|`.
  enum PotentialFlags : unsigned int
  {
    update_single_layer = 1,
    update_double_layer = 2,
    update_single_layer_gradient = 4,
    update_double_layer_gradient = 8
  };

  inline PotentialFlags operator|(const PotentialFlags a, const PotentialFlags b)
  {
    return static_cast<PotentialFlags>(static_cast<unsigned int>(a) | static_cast<unsigned int>(b));
  }

  /**
   * Like `FEValues`, but for the integrals of a cell's shape functions against the Green's function
   * G = exp(ikR) / (4 pi R), R = |x - y|:
   *
   *  - the single layer S_j(x), the integral of phi_j(y) G;
   *  - the double layer D_j(x), the integral of phi_j(y) dG/dn_y, with the normal of `FEValues`;
   *  - their gradients with respect to x.
   *
   * They keep the tolerance for points at any distance from the cell, and on it. There D and the
   * gradient of S are principal values and the gradient of D is the finite part. Each is the mean
   * of the limits from the two sides: the jump terms are left to the assembler. On an edge or a
   * vertex the gradients are unbounded, and are returned as NaN.
   *
   * @code
   * nearbem::PotentialValues values(mapping, fe, k, nearbem::update_double_layer, 1e-9);
   * for (const auto &cell : dof_handler.active_cell_iterators())
   *   {
   *     values.reinit(cell);
   *     values.evaluate(points);
   *     cell->get_dof_indices(dofs);
   *     for (const unsigned int i : values.point_indices())
   *       for (const unsigned int j : values.dof_indices())
   *         matrix(i, dofs[j]) += values.double_layer(j, i);
   *   }
   * @endcode
   *
   * The work is vectorised over the points, so pass many at once, or else call prepare(). The
   * mapping and the element must outlive the object.
   *
   * Under an `FESystem` of scalar elements, the potentials of a shape function are those of its one
   * nonzero component, as with `FEValues::shape_value()`.
   *
   * Each thread needs its own object for reinit() and evaluate(); a copy has the same settings, as
   * `WorkStream` expects. Between those calls, any number of threads may copy an object and call
   * its `const` functions.
   */
  class PotentialValues
  {
  public:
    /// The settings.
    struct AdditionalData
    {
      AdditionalData(const double tolerance = 1e-6, const Method method = Method::automatic)
        : tolerance(tolerance)
        , method(method)
      {}

      /**
       * From 1e-15 to 1e-3. For a quantity with m derivatives of G the error is at most this, plus
       * rounding, times the larger of the value and A / (4 pi r) (1/r + |k|)^m, where A is the
       * cell's area and r the distance to its farthest vertex.
       */
      double tolerance;

      Method method;

      /**
       * Rules on the reference triangle to use instead of the default ones, on flat cells with
       * shape functions up to total degree 2. Their errors are measured, so they may be of any
       * degree. Default rules that have more points than all of these stay in use.
       */
      std::vector<dealii::Quadrature<2>> triangle_rules;

      /**
       * A point that is within this length of a cell, or of one of its edges, is taken to be on it.
       * Set it to a few times the gaps if the patches of a mesh do not quite meet. It may be up to
       * a hundredth of each cell's area over its diameter.
       *
       * The default, 0, is 2^-46 of the cell's largest coordinate, and 2^-40 (about 1e-12) of it
       * round the edges. No setting goes below the first, or below the noise of the mapping.
       */
      double contact_distance = 0;
    };

    /// @p wavenumber may be real, zero (Laplace) or complex with an imaginary part above zero.
    PotentialValues(const dealii::Mapping<2, 3> &mapping,
                    const dealii::FiniteElement<2, 3> &fe,
                    std::complex<double> wavenumber,
                    PotentialFlags flags,
                    const AdditionalData &data = AdditionalData());

    /// For meshes of both triangles and quadrilaterals, or of several degrees.
    PotentialValues(const dealii::hp::MappingCollection<2, 3> &mappings,
                    const dealii::hp::FECollection<2, 3> &elements,
                    std::complex<double> wavenumber,
                    PotentialFlags flags,
                    const AdditionalData &data = AdditionalData());

    /**
     * For the potentials of @p function, whose components take the place of the shape functions:
     * `single_layer(0, i)` is that of a scalar one at point i. It is sampled in reinit(), which
     * throws ExcNotConverged if it is not smooth in the cell. The tolerance is then relative to its
     * largest value on the cell.
     */
    PotentialValues(const Mappings &mapping,
                    const SurfaceFunction &function,
                    std::complex<double> wavenumber,
                    PotentialFlags flags,
                    const AdditionalData &data = AdditionalData());

    PotentialValues(const PotentialValues &other);
    PotentialValues &operator=(const PotentialValues &) = delete;
    ~PotentialValues();

    /**
     * Does the work of reinit() once for all active cells that are not artificial, for loops that
     * come back to each cell with a point or two. Later copies share the result, which takes about
     * 2 kB a cell.
     *
     * reinit() notices a cell that is new or whose vertices have moved, and reads it afresh. It
     * cannot notice a change in the mapping, a manifold or the function: call this again after one.
     */
    void prepare(const dealii::DoFHandler<2, 3> &dof_handler);

    /// The same for the first element, or for a function.
    void prepare(const dealii::Triangulation<2, 3> &triangulation);

    /// Moves to a cell of a `Triangulation` or of a `DoFHandler`. In the latter the cell's element
    /// must be the one that this object was given.
    template <typename Accessor>
    void reinit(const dealii::TriaIterator<Accessor> &cell)
    {
      if constexpr (std::is_same_v<Accessor, dealii::CellAccessor<2, 3>>)
        reinit(cell, 0);
      else
        reinit(cell, cell->active_fe_index(), cell->get_dof_handler().get_fe_collection());
    }

    /// Moves to a cell, with the element at @p fe_index of the collection.
    void reinit(const dealii::Triangulation<2, 3>::cell_iterator &cell, unsigned int fe_index);

    /// Computes the potentials of the current cell at the points.
    void evaluate(const dealii::ArrayView<const dealii::Point<3>> &points);

    /// The same for one point, whose index is then 0.
    void evaluate(const dealii::Point<3> &point);

    /// The indices of the points of the last evaluate().
    dealii::std_cxx20::ranges::iota_view<unsigned int, unsigned int> point_indices() const
    {
      return {0U, n_points};
    }

    /// The indices of the current cell's shape functions.
    dealii::std_cxx20::ranges::iota_view<unsigned int, unsigned int> dof_indices() const
    {
      return {0U, n_dofs};
    }

    /// S of shape function @p dof at a point.
    std::complex<double> single_layer(const unsigned int dof, const unsigned int point) const
    {
      return value(update_single_layer, dof, point, 0);
    }

    /// D of shape function @p dof at a point.
    std::complex<double> double_layer(const unsigned int dof, const unsigned int point) const
    {
      return value(update_double_layer, dof, point, 1);
    }

    /// Dotted with the normal at the point, this gives the adjoint double layer.
    dealii::Tensor<1, 3, std::complex<double>> single_layer_gradient(const unsigned int dof,
                                                                     const unsigned int point) const
    {
      return gradient(update_single_layer_gradient, dof, point, 2);
    }

    /// Dotted with the normal at the point, this gives the hypersingular operator.
    dealii::Tensor<1, 3, std::complex<double>> double_layer_gradient(const unsigned int dof,
                                                                     const unsigned int point) const
    {
      return gradient(update_double_layer_gradient, dof, point, 5);
    }

    /// Whether the closed form was used for a point, on the whole cell or on a part of it.
    bool used_closed_form(unsigned int point) const;

  private:
    void reinit(const dealii::Triangulation<2, 3>::cell_iterator &cell,
                unsigned int fe_index,
                const dealii::hp::FECollection<2, 3> &cell_elements);

    std::complex<double> value(const PotentialFlags flag,
                               const unsigned int dof,
                               const unsigned int point,
                               const unsigned int component) const
    {
      if ((flags & flag) == 0 || dof >= n_dofs || point >= n_points)
        throw_not_computed(flag, dof, point);
      // Groups of eight points hold eight real parts and then eight imaginary parts of each value.
      const std::size_t slot = slots[point];
      const double *real =
          values + 16 * ((slot / 8 * n_shapes + shape_of_dof[dof]) * n_components + component) +
          slot % 8;
      return {real[0], real[8]};
    }

    dealii::Tensor<1, 3, std::complex<double>> gradient(const PotentialFlags flag,
                                                        const unsigned int dof,
                                                        const unsigned int point,
                                                        const unsigned int first) const
    {
      dealii::Tensor<1, 3, std::complex<double>> result;
      for (unsigned int d = 0; d < 3; ++d)
        result[d] = value(flag, dof, point, first + d);
      return result;
    }

    [[noreturn]] void
    throw_not_computed(PotentialFlags flag, unsigned int dof, unsigned int point) const;

    struct Implementation;
    std::unique_ptr<Implementation> implementation;
    PotentialFlags flags;
    std::size_t n_components;
    unsigned int n_dofs = 0;
    unsigned int n_shapes = 0;
    unsigned int n_points = 0;
    const unsigned int *shape_of_dof = nullptr;
    const std::uint32_t *slots = nullptr;
    const double *values = nullptr;
  };

  /**
   * The safe E_Q's answer for a flat triangle: the number of points of the smallest default Gauss
   * rule that keeps the tolerance at @p point, for the quantities in @p flags and shape functions
   * of degree 0, 1 or 2. It is 0 if no rule does. Several threads may call it at once.
   */
  unsigned int gauss_points_needed(const std::array<dealii::Point<3>, 3> &triangle,
                                   const dealii::Point<3> &point,
                                   std::complex<double> wavenumber,
                                   PotentialFlags flags,
                                   unsigned int degree,
                                   double tolerance);
} // namespace nearbem
