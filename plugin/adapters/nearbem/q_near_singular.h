#pragma once

#include <nearbem/exceptions.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/grid/tria.h>

#include <complex>

namespace nearbem
{
  /**
   * A quadrature rule on the reference cell for kernels that are singular at a point on, near or
   * far from a cell. It is for `FEValues` loops with a kernel of one's own:
   *
   * @code
   * const nearbem::QNearSingular rule(mapping, cell, x, 1e-9);
   * FEValues<2, 3> fe_values(mapping, fe, rule, update_values | update_quadrature_points |
   * update_JxW_values);
   * @endcode
   *
   * For a far point it is a Gauss rule. For a near one it uses polar coordinates about the nearest
   * point of the cell, with the sinh substitution in radius and angle, after halving the cell for
   * as long as it is strongly curved or long against the wave.
   *
   * It keeps the tolerance, in the sense of PotentialValues, for kernels like the single and the
   * double layer at any point, and for their gradients off the cell. Rounding in x - y limits the
   * latter: at a height h over a cell with coordinates c, the double layer is good to about
   * 1e-16 c / h and its gradient to 1e-16 (c / h)^2. On the cell, h is a hundredth of the distance
   * to the nearest edge, and the rule gives neither a principal value nor a finite part.
   *
   * Which points are on the cell is decided as by PotentialValues with its defaults. Several
   * threads may make rules at once, and share one that is made.
   */
  class QNearSingular : public dealii::Quadrature<2>
  {
  public:
    /**
     * @param mapping    Any mapping that fits the cell.
     * @param cell       A triangle or a quadrilateral.
     * @param point      Where the kernel is singular.
     * @param tolerance  From 1e-15 to 1e-3.
     * @param wavenumber Of the kernel. Up to two radians across the cell are always allowed for.
     * @param degree     Of the shape functions or other polynomial factors.
     */
    QNearSingular(const dealii::Mapping<2, 3> &mapping,
                  const dealii::Triangulation<2, 3>::cell_iterator &cell,
                  const dealii::Point<3> &point,
                  double tolerance,
                  std::complex<double> wavenumber = 0.,
                  unsigned int degree = 3);
  };
} // namespace nearbem
