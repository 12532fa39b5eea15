#pragma once

namespace nearbem
{
  /**
   * How the integrals over a flat cell are evaluated. The two forced methods are for comparisons.
   */
  enum class Method
  {
    /// For each point, the cheaper of the closed form and the Gauss rule that E_Q asks for.
    automatic,
    /// The closed form wherever it keeps the tolerance, which is out to a few cell sizes and
    /// about a wavelength, and Gauss rules beyond.
    analytic,
    /// Gauss rules alone, on a subdivision of the cell if need be. The gradients are NaN on the
    /// cell, and at a height h over it they lose another factor (cell size / h) to rounding.
    gauss
  };
} // namespace nearbem
