// Polynomials that follow functions on a reference cell, from samples inside it.
#pragma once

#include "integrator/curved/parameter_nodes.h"
#include "integrator/curved/surface_cell.h"

namespace nearbem::internal
{
  /// Least squares on the nodes of a Gauss rule. With n x n nodes the total degree is n - 2 at
  /// most, so that over half of the samples are left to check the fit.
  class PolynomialFit
  {
  public:
    PolynomialFit(unsigned int n_corners, const LineRule &rule);

    /// The polynomials of the lowest total degree that miss no sample by more than `allowed`, if
    /// there are any. `samples` holds the values of one function after another, of size 1 at most.
    std::optional<ShapeSet> operator()(const std::vector<double> &samples, double allowed) const;

    ParameterNodes nodes;

  private:
    /// An orthonormal polynomial.
    struct Term
    {
      std::vector<double> values;
      /// Of u^i v^j, at j * (max_degree + 1) + i.
      std::vector<double> powers;
    };

    double inner_product(const std::vector<double> &a, const double *b) const;
    SquarePolynomial sum_of_terms(unsigned int degree,
                                  unsigned int n_functions,
                                  const std::vector<double> &factors) const;

    unsigned int max_degree;
    std::vector<double> weights;
    /// By total degree, and then by the degree in v.
    std::vector<Term> terms;
  };
} // namespace nearbem::internal
