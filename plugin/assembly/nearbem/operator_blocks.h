#pragma once

#include <nearbem/exceptions.h>

#include <deal.II/base/array_view.h>
#include <deal.II/base/bounding_box.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/hp/mapping_collection.h>

#include <complex>
#include <memory>

namespace nearbem
{
  namespace internal
  {
    class BlockRoutine;
  }

  /**
   * The operator with the kernel (a + b d/dn_x)(a' + b' d/dn_y) G(x, y). The four functions below
   * give the usual ones. Other weights give combined ones in a single pass: a = 1, b = i/k and
   * b' = 1 is the integral part of Burton and Miller's operator for a rigid body.
   */
  struct BoundaryOperator
  {
    /// a and b: the weights of the potential and of its normal derivative at x.
    std::array<std::complex<double>, 2> test_weights;
    /// a' and b': the weights of the single and of the double layer.
    std::array<std::complex<double>, 2> layer_weights;
    /// Zero for the Laplace equation.
    std::complex<double> wavenumber;
    /// As for PotentialValues. Galerkin matrices take 1e-10 and above.
    double tolerance;
    /// As for PotentialValues, where the rows are points. Galerkin's integrals have no use for it.
    double contact_distance = 0;
  };

  /// The kernel G.
  inline BoundaryOperator single_layer(const std::complex<double> k, const double tolerance = 1e-6)
  {
    return {{{1., 0.}}, {{1., 0.}}, k, tolerance};
  }

  /// The kernel dG/dn_y, as a principal value.
  inline BoundaryOperator double_layer(const std::complex<double> k, const double tolerance = 1e-6)
  {
    return {{{1., 0.}}, {{0., 1.}}, k, tolerance};
  }

  /// The kernel dG/dn_x, as a principal value.
  inline BoundaryOperator adjoint_double_layer(const std::complex<double> k,
                                               const double tolerance = 1e-6)
  {
    return {{{0., 1.}}, {{1., 0.}}, k, tolerance};
  }

  /// The normal derivative of the double layer. Texts that call it W give it the opposite sign.
  inline BoundaryOperator hypersingular(const std::complex<double> k, const double tolerance = 1e-6)
  {
    return {{{0., 1.}}, {{0., 1.}}, k, tolerance};
  }

  /// An argument that takes a `Mapping`, or an `hp::MappingCollection` for a mixed mesh.
  struct Mappings
  {
    Mappings(const dealii::Mapping<2, 3> &mapping)
      : collection(mapping)
    {}
    Mappings(dealii::hp::MappingCollection<2, 3> mappings)
      : collection(std::move(mappings))
    {}

    dealii::hp::MappingCollection<2, 3> collection;
  };

  /**
   * A discretised operator that computes any block of its matrix on demand. The columns are the
   * degrees of freedom of a `DoFHandler`. It keeps its own copy of the geometry.
   *
   * Pass one to create_matrix() for a `FullMatrix`, or to HierarchicalMatrix.
   *
   * Copies are cheap, and each thread needs its own for operator(). Any number of threads may copy
   * one object and call its `const` functions at once.
   */
  class OperatorBlocks
  {
  public:
    /// The rows are the support points. With a derivative at x they must lie inside the cells, as
    /// they do for piecewise constants.
    static OperatorBlocks collocation(const Mappings &mapping,
                                      const dealii::DoFHandler<2, 3> &dof_handler,
                                      const BoundaryOperator &op);

    /// The rows are any points. @p directions takes the place of n_x, and may be empty if the
    /// operator has no derivative at x.
    static OperatorBlocks at_points(const Mappings &mapping,
                                    const dealii::DoFHandler<2, 3> &dof_handler,
                                    const BoundaryOperator &op,
                                    const std::vector<dealii::Point<3>> &points,
                                    const std::vector<dealii::Tensor<1, 3>> &directions = {});

    /**
     * The rows are the functions of @p test. Both spaces are constant or linear, on flat triangles
     * and flat quadrilaterals. The hypersingular operator is integrated by parts, so both spaces
     * must then be continuous, and on an open surface the functions must vanish at the rim.
     */
    static OperatorBlocks galerkin(const Mappings &mapping,
                                   const dealii::DoFHandler<2, 3> &test,
                                   const dealii::DoFHandler<2, 3> &trial,
                                   const BoundaryOperator &op);

    OperatorBlocks(const OperatorBlocks &other);
    OperatorBlocks &operator=(const OperatorBlocks &other);
    ~OperatorBlocks();

    /// The number of rows.
    std::size_t m() const;
    /// The number of columns.
    std::size_t n() const;

    /// The support of each row.
    std::vector<dealii::BoundingBox<3>> row_boxes() const;
    /// The support of each column.
    std::vector<dealii::BoundingBox<3>> column_boxes() const;

    /// Writes the entries to @p block, one column after another. No index may be given twice.
    void operator()(const dealii::ArrayView<const unsigned int> &rows,
                    const dealii::ArrayView<const unsigned int> &columns,
                    std::complex<double> *block);

  private:
    explicit OperatorBlocks(const internal::BlockRoutine &routine);

    std::unique_ptr<internal::BlockRoutine> routine;
  };
} // namespace nearbem
