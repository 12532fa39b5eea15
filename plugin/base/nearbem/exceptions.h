#pragma once

#include <deal.II/base/exceptions.h>

#include <string>

namespace nearbem
{
  /**
   * The base of every exception that nearbem throws, in Debug and Release builds alike.
   */
  class ExcFailure : public dealii::ExceptionBase
  {
  public:
    explicit ExcFailure(std::string message)
      : text(std::move(message))
    {}

    /// The cause and the place, without the source location and stack trace that what() adds.
    const std::string &message() const { return text; }

    void print_info(std::ostream &out) const override { out << "    " << text << std::endl; }

  private:
    std::string text;
  };

  /// The base of the exceptions that a change of input would avoid.
  struct ExcBadInput : ExcFailure
  {
    using ExcFailure::ExcFailure;
  };

  /// A coordinate or another number is NaN, infinite or too large to compute with.
  struct ExcNonFiniteInput : ExcBadInput
  {
    using ExcBadInput::ExcBadInput;
  };

  /// A cell has no area, or folds over itself.
  struct ExcDegenerateCell : ExcBadInput
  {
    using ExcBadInput::ExcBadInput;
  };

  /// The wavenumber has a negative imaginary part, or is out of all proportion to the mesh.
  struct ExcInvalidWavenumber : ExcBadInput
  {
    using ExcBadInput::ExcBadInput;
  };

  /// A tolerance is outside the range that can be kept.
  struct ExcInvalidTolerance : ExcBadInput
  {
    using ExcBadInput::ExcBadInput;
  };

  /// The finite element or the mapping is not one that nearbem can integrate.
  struct ExcUnsupportedElement : ExcBadInput
  {
    using ExcBadInput::ExcBadInput;
  };

  /// The integral that was asked for is unbounded.
  struct ExcUnsupportedIntegral : ExcBadInput
  {
    using ExcBadInput::ExcBadInput;
  };

  /// A mesh file cannot be read, or its surface does not bound a body.
  struct ExcInvalidMesh : ExcBadInput
  {
    using ExcBadInput::ExcBadInput;
  };

  /// An iteration did not reach its tolerance.
  struct ExcNotConverged : ExcFailure
  {
    using ExcFailure::ExcFailure;
  };
} // namespace nearbem
