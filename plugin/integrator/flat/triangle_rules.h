// Gauss rules for triangles, and the safe E_Q that says where each keeps the tolerance.
#pragma once

#include "base/groups.h"

#include <array>
#include <memory>
#include <vector>

namespace nearbem::internal
{
  /// A rule on the triangle (0,0), (1,0), (0,1), whose weights add up to 1/2.
  struct TriangleRule
  {
    TriangleRule(std::vector<Vec2> points, std::vector<double> weights);

    std::size_t size() const { return points.size(); }

    std::vector<Vec2> points;
    std::vector<double> weights;
    /// The same for vectorised code, with the weight as z.
    std::vector<PointGroup> groups;

    /// The same again, from the centroid, with the products that sums over pairs need.
    struct Node
    {
      double u, v, uu, uv, vv;
      double weight;
      /// Times each barycentric coordinate.
      std::array<double, 3> linear_weights;
    };
    std::vector<Node> centred;
  };

  /// Rules by increasing size, with the errors that they make on the terms of the kernel's series
  /// about the cell's centre. The errors are measured, so a rule need not state its degree.
  class RuleLadder
  {
  public:
    RuleLadder(std::vector<TriangleRule> rules, unsigned int shape_degree);

    std::size_t size() const { return rules.size(); }
    const TriangleRule &operator[](const std::size_t rule) const { return rules[rule]; }

    /// E_Q for a cell of Steiner radius rho: the error of a rule as a fraction of
    /// A / (4 pi r) (1/r + |k|)^derivatives, as a function of rho / distance.
    class Estimate
    {
    public:
      double operator()(double closeness) const;

    private:
      friend class RuleLadder;
      double phase = 0;
      unsigned int derivatives = 0;
      /// The coefficients of the powers of the closeness, before differentiation.
      std::vector<double> series;
    };

    /// `phase` is |k| rho.
    Estimate estimate(std::size_t rule, double phase, unsigned int derivatives) const;

  private:
    /// The largest errors on the terms of degree n, on the equilateral triangle of radius 1.
    struct TermError
    {
      /// On (x . e)^n, the term of a plane wave.
      double wave = 0;
      /// The error on r^n P_n, the term of 1/R, is `wave` times this to the power n.
      double legendre_ratio = 1;
    };

    static std::vector<TermError> measure(const TriangleRule &rule, unsigned int shape_degree);

    std::vector<TriangleRule> rules;
    std::vector<std::vector<TermError>> errors;
  };

  /// For one tolerance, the closeness rho / distance up to which each rule of a ladder may be used.
  /// With it a far pair costs a few comparisons. Rows are computed when first asked for.
  class RuleTable
  {
  public:
    RuleTable(std::shared_ptr<const RuleLadder> ladder, double tolerance, unsigned int derivatives);

    const RuleLadder &rules() const { return *ladder; }

    /// One limit for each rule, never decreasing, for cells with |k| rho <= phase. Zero means
    /// that the rule is of no use. The row lasts as long as the table.
    const double *limits(double phase);

    /// The first rule that keeps the tolerance, or rules().size() if there is none.
    std::size_t choose(const double phase, const double closeness)
    {
      const double *row = limits(phase);
      std::size_t rule = 0;
      while (rule < ladder->size() && !(closeness < row[rule]))
        ++rule;
      return rule;
    }

  private:
    std::shared_ptr<const RuleLadder> ladder;
    double tolerance;
    unsigned int derivatives;
    std::vector<double> rows;
  };
} // namespace nearbem::internal
