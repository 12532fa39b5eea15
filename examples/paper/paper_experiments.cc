// The data for the experiments of Carley's paper. README.md describes them, and plots.gp draws
// them.
#include <nearbem/potential_values.h>
#include <nearbem/printed_error_estimate.h>
#include <nearbem/q_near_singular.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_fe.h>
#include <deal.II/grid/tria_description.h>

#include <boost/math/special_functions/legendre.hpp>

#include <fstream>
#include <iostream>

namespace
{
  using namespace dealii;
  using Complex = std::complex<double>;

  /// The paper's I and dI/dz, which are 4 pi S and -4 pi D of the constant.
  using Integrals = std::array<Complex, 2>;

  constexpr double k = 1;
  constexpr std::array tolerances{1e-3, 1e-6, 1e-9, 1e-12};
  const std::array<Point<3>, 3> triangle{{{0, 0, 0}, {1, 0, 0}, {0.5, 0.866, 0}}};

  std::ofstream table(const std::string &name)
  {
    std::ofstream file;
    file.exceptions(std::ios::failbit | std::ios::badbit);
    file.open(name + ".txt");
    return file;
  }

  /// The remainder of the Legendre series of 1/R for r_mid = 1/2, its asymptotic form, and E_Q.
  void write_remainder(std::ostream &out, const unsigned int Q, const double t, const double z)
  {
    const double R_mid = std::hypot(0.5, z);
    const double phi = std::acos(0.5 / R_mid);
    double remainder = 1 / std::hypot(0.5 - t / 2, z);
    for (unsigned int q = 0; q <= Q; ++q)
      remainder -= std::pow(t * std::cos(phi), q) *
                   boost::math::legendre_p(static_cast<int>(q), std::cos(phi)) / R_mid;
    const Complex ratio = std::polar(t * std::cos(phi), phi);
    const Complex asymptotic = Complex(1, 1) * std::polar(1., phi / 2) * std::pow(ratio, Q + 1) /
                               (1. - ratio) /
                               (R_mid * std::sqrt(numbers::PI * (Q + 1) * std::sin(phi)));
    out << Q << ' ' << z << ' ' << remainder << ' ' << asymptotic.imag() << ' '
        << nearbem::printed_error_estimate(Q, 0.5 - t / 2, 1, z) << '\n';
  }

  /// The first Q at which the printed E_Q is below the tolerance, up to 1000.
  unsigned int printed_order(const Point<3> &x, const double tolerance)
  {
    const Point<3> foot(x[0], x[1], 0);
    double r_min = HUGE_VAL;
    double r_max = 0;
    bool inside = true;
    for (unsigned int v = 0; v < 3; ++v)
    {
      const Tensor<1, 3> edge = triangle[(v + 1) % 3] - triangle[v];
      inside = inside && cross_product_3d(edge, foot - triangle[v])[2] >= 0;
      r_min = std::min(
          r_min, foot.distance(
                     triangle[v] +
                     std::clamp((foot - triangle[v]) * edge / edge.norm_square(), 0., 1.) * edge));
      r_max = std::max(r_max, foot.distance(triangle[v]));
    }
    unsigned int Q = 1;
    while (Q < 1000 &&
           nearbem::printed_error_estimate(Q, inside ? 0 : r_min, r_max, x[2]) > tolerance)
      ++Q;
    return Q;
  }

  void add_node(const Point<3> &x, const Point<3> &y, const double weight, Integrals &sums)
  {
    const double R = x.distance(y);
    const Complex G = weight * std::polar(1 / R, k * R);
    sums[0] += G;
    sums[1] += G * Complex(-1 / R, k) * x[2] / R;
  }

  /// n x n Gauss points in polar coordinates, on each signed triangle between the foot and an edge.
  Integrals by_polar_gauss(const Point<3> &x, const unsigned int n)
  {
    const Point<3> foot(x[0], x[1], 0);
    const QGauss<2> gauss(n);
    Integrals sums{};
    for (unsigned int v = 0; v < 3; ++v)
    {
      const Tensor<1, 3> from = triangle[v] - foot;
      const Tensor<1, 3> to = triangle[(v + 1) % 3] - foot;
      const double area = cross_product_3d(from, to)[2];
      for (unsigned int q = 0; q < gauss.size() && std::abs(area) > 1e-14; ++q)
      {
        const double opening = std::atan2(area, from * to);
        const double angle = std::atan2(from[1], from[0]) + opening * gauss.point(q)[0];
        const Point<3> ray(std::cos(angle), std::sin(angle), 0);
        const double length = area / cross_product_3d(ray, to - from)[2];
        add_node(x, foot + length * gauss.point(q)[1] * ray,
                 gauss.weight(q) * opening * length * length * gauss.point(q)[1], sums);
      }
    }
    return sums;
  }

  class Cell
  {
  public:
    Cell()
    {
      CellData<2> cell;
      cell.vertices = {0, 1, 2};
      mesh.create_triangulation({triangle.begin(), triangle.end()}, {cell}, {});
    }

    /// With Gauss rules it gives I alone, for which they may be smaller.
    Integrals
    by_plugin(const Point<3> &x, const double tolerance, const nearbem::Method method) const
    {
      const bool both = method != nearbem::Method::gauss;
      nearbem::PotentialValues values(mapping, fe, k,
                                      both ? nearbem::update_single_layer |
                                                 nearbem::update_double_layer
                                           : nearbem::update_single_layer,
                                      {tolerance, method});
      values.reinit(mesh.begin_active());
      values.evaluate(x);
      return {{4 * numbers::PI * values.single_layer(0, 0),
               both ? -4 * numbers::PI * values.double_layer(0, 0) : 0.}};
    }

    Integrals by_rule(const Point<3> &x, const Quadrature<2> &rule) const
    {
      FEValues<2, 3> values(mapping, fe, rule, update_quadrature_points | update_JxW_values);
      values.reinit(mesh.begin_active());
      Integrals sums{};
      for (const unsigned int q : values.quadrature_point_indices())
        add_node(x, values.quadrature_point(q), values.JxW(q), sums);
      return sums;
    }

    /// By quadrature, so that it owes nothing to the closed form.
    Integrals reference(const Point<3> &x) const
    {
      return by_rule(x, nearbem::QNearSingular(mapping, mesh.begin_active(), x, 1e-15, k));
    }

  private:
    Triangulation<2, 3> mesh;
    const FE_SimplexDGP<2, 3> fe{0};
    const MappingFE<2, 3> mapping{FE_SimplexP<2, 3>(1)};
  };

  /// Columns: z; the errors in I and dI/dz for each tolerance, then for each polar rule; and Q for
  /// each tolerance. Returns whether the closed form kept its tolerances.
  bool write_errors(const Cell &cell, const std::string &name, const Point<3> &foot)
  {
    std::ofstream out = table(name);
    bool good = true;
    for (int step = 0; step <= 60; ++step)
    {
      const Point<3> x = foot + Point<3>(0, 0, std::pow(10., step / 20. - 3));
      const Integrals exact = cell.reference(x);
      const auto write = [&](const Integrals &values) {
        out << ' ' << std::abs(values[0] - exact[0]) << ' ' << std::abs(values[1] - exact[1]);
        return std::array{std::abs(values[0] - exact[0]), std::abs(values[1] - exact[1])};
      };
      out << x[2];
      for (const double tolerance : tolerances)
        for (const double error : write(cell.by_plugin(x, tolerance, nearbem::Method::analytic)))
          good = good && error < tolerance;
      for (const unsigned int n : {4, 8, 16, 32})
        write(by_polar_gauss(x, n));
      for (const double tolerance : tolerances)
        out << ' ' << printed_order(x, tolerance);
      out << '\n';
    }
    return good;
  }

  /// Columns: x; the points that each estimate asks for at 1e-9; and the relative error in I with
  /// the printed one's rule and with the plugin's.
  void write_estimates(const Cell &cell)
  {
    std::ofstream out = table("estimates");
    for (int step = 0; step <= 200; ++step)
    {
      const Point<3> x(std::pow(2., 0.5 + step / 50.), 0, 0.2);
      const unsigned int n = std::min(printed_order(x, 1e-9) / 2 + 1, 64U);
      const Complex exact = cell.reference(x)[0];
      out << x[0] << ' ' << n * n << ' '
          << nearbem::gauss_points_needed(triangle, x, k, nearbem::update_single_layer, 0, 1e-9)
          << ' ' << std::abs(cell.by_rule(x, QDuffy(n, 1.))[0] / exact - 1.) << ' '
          << std::abs(cell.by_plugin(x, 1e-9, nearbem::Method::gauss)[0] / exact - 1.) << '\n';
    }
  }
} // namespace

int main()
{
  try
  {
    std::ofstream by_height = table("remainder_by_height");
    for (int step = 10; step <= 200; ++step)
      write_remainder(by_height, 32, 1, step / 400.);
    std::ofstream by_order = table("remainder_by_order");
    for (const double t : {1., 0.875, 0.75})
    {
      for (unsigned int Q = 1; Q <= 64; ++Q)
        write_remainder(by_order, Q, t, 0.1);
      by_order << "\n\n";
    }

    const Cell cell;
    write_estimates(cell);
    bool good = true;
    for (const auto &[name, foot] : {std::pair("vertex", Point<3>(0, 0, 0)),
                                     {"interior", {0.5, 0.3, 0}},
                                     {"edge", {0.5, 0, 0}},
                                     {"outside", {1, 0.5, 0}}})
      good = write_errors(cell, name, foot) && good;
    std::cout << (good ? "The closed form kept every tolerance.\n"
                       : "The closed form missed a tolerance.\n");
    return good ? 0 : 1;
  }
  catch (const std::exception &error)
  {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
