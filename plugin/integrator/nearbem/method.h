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
    /// about a wavelength, and less far for high degrees. Gauss rules serve beyond.
    analytic,
    /// Gauss rules alone, on a subdivision of the cell if need be. At a height h over the cell the
    /// gradients lose another factor (cell size / h) to rounding. On it they are NaN for shape
    /// functions up to total degree 2; higher ones take the polar rule of curved cells.
    gauss
  };
} // namespace nearbem
