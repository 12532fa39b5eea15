#pragma once

namespace nearbem
{
  /**
   * The estimate E_Q as printed in M. Carley, "Closed-form evaluation of potential integrals in the
   * Boundary Element Method": the size of the remainder when 1/R, as a function of the radius r
   * on [0, r_max], is cut off after degree @p Q. It has units of 1/length.
   *
   * It is here for comparison with the paper. It ignores the wavenumber and samples the remainder
   * at one radius, so it is not safe to choose a rule by; gauss_points_needed() is.
   *
   * @param Q      The degree of the polynomial.
   * @param r_min  The distance from the field point's projection to the cell, 0 if it is inside.
   * @param r_max  The distance from the projection to the farthest vertex.
   * @param z      The height of the field point. In the plane the result is infinite.
   */
  double printed_error_estimate(unsigned int Q, double r_min, double r_max, double z);
} // namespace nearbem
