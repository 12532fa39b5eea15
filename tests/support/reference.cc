#include "reference.h"

#include "wide.h"
#include "worst.h"

#include <algorithm>

namespace testing
{
  namespace
  {
    using WidePotentials = std::array<WideComplex, 8>;

    struct Geometry
    {
      explicit Geometry(const Case &input)
        : x(input.point)
      {
        for (const Xyz &p : input.vertices)
        {
          v.emplace_back(p);
          farthest = std::max(farthest, norm(v.back() - x));
          for (const double coordinate : p)
            extent = std::max<Real>(extent, std::abs(coordinate));
        }
        Wide directed;
        for (std::size_t e = 0; e < v.size(); ++e)
        {
          const Wide edge = v[(e + 1) % v.size()] - v[e];
          directed = directed + 0.5L * cross(v[e] - v[0], edge);
          longest = std::max(longest, norm(edge));
          const Real along = std::clamp<Real>(dot(x - v[e], edge) / dot(edge, edge), 0, 1);
          edge_distance = std::min(edge_distance, norm(x - v[e] - along * edge));
        }
        area = norm(directed);
        n = unit(directed);
        z = dot(x - v[0], n);
        if (std::abs(z) < 0x1p-49L * extent)
          z = 0;
        bool inside = true;
        for (std::size_t e = 0; e < v.size(); ++e)
          inside = inside && dot(cross(v[(e + 1) % v.size()] - v[e], x - v[e]), n) >= 0;
        distance = inside ? std::abs(z) : edge_distance;
        on_edge = edge_distance < 0x1p-49L * extent;
      }

      std::vector<Wide> v;
      Wide x, n;
      Real z = 0, area = 0, longest = 0, farthest = 0, extent = 0, edge_distance = HUGE_VALL;
      Real distance = 0;
      bool on_edge = false;
    };

    /// Sums of the kernels times the monomials in the edge coordinates, about one point.
    struct Moments
    {
      /// Each power is below `size`.
      Moments(const Geometry &g, const std::size_t size, const std::size_t total_degree)
        : projection(g.x - dot(g.x - g.v[0], g.n) * g.n)
        , size(size)
        , on_ray(total_degree + 1)
        , sums(size * size)
      {
        const Wide first = g.v[1] - g.v[0];
        const Wide last = g.v.back() - g.v[0];
        const Real jacobian = dot(cross(first, last), g.n);
        grad_u = (1 / jacobian) * cross(last, g.n);
        grad_v = (1 / jacobian) * cross(g.n, first);
      }

      /// A node at the fraction t of a ray from the point.
      void add(const Real t, Real weight, const WidePotentials &kernel)
      {
        for (WidePotentials &sum : on_ray)
        {
          for (std::size_t c = 0; c < 8; ++c)
            sum[c] += weight * kernel[c];
          weight *= t;
        }
      }

      /// After the nodes of the ray that ends at this offset.
      void end_ray(const Wide &end)
      {
        Real power_u = 1;
        for (std::size_t i = 0; i < size; ++i, power_u *= dot(end, grad_u))
        {
          Real monomial = power_u;
          for (std::size_t j = 0; j < size && i + j < on_ray.size(); ++j)
          {
            for (std::size_t c = 0; c < 8; ++c)
              sums[i * size + j][c] += monomial * on_ray[i + j][c];
            monomial *= dot(end, grad_v);
          }
        }
        std::fill(on_ray.begin(), on_ray.end(), WidePotentials{});
      }

      /// `offset` is that of the point from the origin of f.
      WidePotentials apply(Polynomial f, const Wide &offset) const
      {
        for (std::size_t done = 0; done < size; ++done)
          for (std::size_t i = size - 1; i > done; --i)
            for (std::size_t j = 0; j < size; ++j)
              f[i - 1][j] += dot(offset, grad_u) * f[i][j];
        WidePotentials result{};
        for (std::size_t i = 0; i < size; ++i)
          for (std::size_t done = 0; done < size; ++done)
          {
            for (std::size_t j = size - 1; j > done; --j)
              f[i][j - 1] += dot(offset, grad_v) * f[i][j];
            for (std::size_t c = 0; c < 8; ++c)
              result[c] += f[i][done] * sums[i * size + done][c];
          }
        return result;
      }

      Wide projection, grad_u, grad_v;
      std::size_t size;
      /// By the power of t.
      std::vector<WidePotentials> on_ray;
      std::vector<WidePotentials> sums;
    };

    /// Over the triangles between each edge and `apex`, which is an offset from vertex 0.
    void integrate_far(const Geometry &g, const WideComplex k, const Wide &apex, Moments &moments)
    {
      const int n_panels =
          2 + static_cast<int>(std::max(std::abs(k) / 8, 0.7L / g.distance) * g.longest);
      const Wide to_point = g.z * g.n - (g.v[0] - moments.projection) - apex;
      for (std::size_t e = 0; e < g.v.size(); ++e)
      {
        const Wide a = g.v[e] - g.v[0] - apex;
        const Wide b = g.v[(e + 1) % g.v.size()] - g.v[0] - apex;
        const Real jacobian = norm(cross(a, b));
        if (jacobian > 1e-14L * g.area)
          composite_gauss(0, 1, n_panels, [&](const Real s, const Real ws) {
            const Wide end = a + s * (b - a);
            composite_gauss(0, 1, n_panels, [&](const Real r, const Real wr) {
              moments.add(r, ws * wr * r * jacobian, wide_kernels(k, to_point - r * end, g.n, g.z));
            });
            moments.end_ray(end);
          });
      }
    }

    /// Over the signed triangles between the projection and each edge. A point in the plane is
    /// lifted a little, and the parts that change sign with the height are dropped afterwards.
    void integrate_near(const Geometry &g, const WideComplex k, Moments &moments)
    {
      const Real z = g.z != 0 ? g.z : 1e-19L * (g.on_edge ? g.longest : g.edge_distance);
      std::array<WideComplex, 3> circulation{};
      for (std::size_t e = 0; e < g.v.size(); ++e)
      {
        const Wide from = g.v[e] - g.x;
        const Wide to = g.v[(e + 1) % g.v.size()] - g.x;
        const Wide tau = unit(g.v[(e + 1) % g.v.size()] - g.v[e]);
        const Wide nu = cross(tau, g.n);
        const Real s = dot(norm(from) < norm(to) ? from : to, nu);
        graded_gauss(dot(from, tau), dot(to, tau), std::hypot(s, z), std::abs(k),
                     [&](const Real l, const Real w) {
                       const Wide r = z * g.n - s * nu - l * tau;
                       const Wide turn = cross(r, tau);
                       for (std::size_t i = 0; i < 3; ++i)
                         circulation[i] += w * wide_green(k, norm(r))[1] * (turn[i] / norm(r));
                       const Wide end = s * nu + l * tau;
                       graded_gauss(0, 1, std::abs(z) / norm(end), std::abs(k) * norm(end),
                                    [&](const Real t, const Real wt) {
                                      moments.add(t, w * wt * s * t,
                                                  wide_kernels(k, z * g.n - t * end, g.n, z));
                                    });
                       moments.end_ray(end);
                     });
      }

      // For a constant, grad D would cancel to 1 / z, so Stokes's theorem gives it instead.
      for (std::size_t i = 0; i < 3; ++i)
        moments.sums[0][5 + i] = k * k * g.n[i] * moments.sums[0][0] - circulation[i];

      if (g.z == 0)
        for (WidePotentials &sum : moments.sums)
        {
          WideComplex normal_S = 0;
          WideComplex normal_D = 0;
          for (std::size_t i = 0; i < 3; ++i)
          {
            normal_S += sum[2 + i] * g.n[i];
            normal_D += sum[5 + i] * g.n[i];
          }
          sum[1] = 0;
          for (std::size_t i = 0; i < 3; ++i)
          {
            sum[2 + i] -= normal_S * g.n[i];
            sum[5 + i] = normal_D * g.n[i];
          }
        }
    }

    /// The polynomials have their origin where both edge coordinates are `middle`.
    std::vector<Potentials>
    integrate(const Case &input, const std::vector<Polynomial> &shapes, const Real middle)
    {
      const std::size_t size = shapes.front().size();
      std::size_t total_degree = 0;
      for (const Polynomial &shape : shapes)
        for (std::size_t term = 0; term < size * size; ++term)
          if (shape[term / size][term % size] != 0)
            total_degree = std::max(total_degree, term / size + term % size);

      const Geometry g(input);
      const Wide origin = middle * ((g.v[1] - g.v[0]) + (g.v.back() - g.v[0]));
      Moments moments(g, size, total_degree);
      // The signed triangles of the near method cancel beside a sliver.
      const bool far = g.distance > g.longest / 12;
      if (far)
        integrate_far(g, input.k, origin, moments);
      else
        integrate_near(g, input.k, moments);

      std::vector<Potentials> result;
      for (const Polynomial &shape : shapes)
      {
        const WidePotentials wide =
            moments.apply(shape, far ? Wide() : moments.projection - g.v[0] - origin);
        std::copy(wide.begin(), wide.end(), result.emplace_back().begin());
        if (g.on_edge)
          std::fill(result.back().begin() + 2, result.back().end(), Complex(NAN, NAN));
      }
      return result;
    }
  } // namespace

  std::vector<Shape> lagrange_shapes(const unsigned int degree)
  {
    if (degree == 0)
      return {{1}};
    if (degree == 1)
      return {{1, -1, -1}, {0, 1, 0}, {0, 0, 1}};
    return {{1, -3, -3, 2, 4, 2}, {0, -1, 0, 2},   {0, 0, -1, 0, 0, 2},
            {0, 4, 0, -4, -4},    {0, 0, 0, 0, 4}, {0, 0, 4, 0, -4, -4}};
  }

  std::vector<Potentials> reference_potentials(const Case &input, const std::vector<Shape> &shapes)
  {
    std::vector<Polynomial> polynomials;
    polynomials.reserve(shapes.size());
    for (const Shape &f : shapes)
      polynomials.push_back({{f[0], f[2], f[5]}, {f[1], f[4], 0}, {f[3], 0, 0}});
    return integrate(input, polynomials, 0);
  }

  Polynomial lagrange_product(const std::vector<double> &nodes, const double u, const double v)
  {
    const auto factor = [&nodes](const double own) {
      std::vector<Real> product{1};
      for (const Real node : nodes)
        if (node != own)
        {
          product.push_back(0);
          for (std::size_t i = product.size(); i-- > 0;)
            product[i] = ((i > 0 ? product[i - 1] : 0) + (0.5L - node) * product[i]) / (own - node);
        }
      return product;
    };
    Polynomial result;
    for (const Real in_u : factor(u))
      for (Real &term : result.emplace_back(factor(v)))
        term *= in_u;
    return result;
  }

  std::vector<Potentials> polynomial_potentials(const Case &input,
                                                const std::vector<Polynomial> &shapes)
  {
    return integrate(input, shapes, 0.5L);
  }

  double error_over_promise(const Case &input,
                            const double tolerance,
                            const std::vector<Potentials> &computed,
                            const std::vector<Potentials> &exact,
                            const unsigned int n_components)
  {
    const Geometry g(input);
    const Real a = g.longest * g.longest / (2 * g.area);
    const Real k = std::abs(input.k);
    const Real c = std::max({g.extent, std::abs(g.x[0]), std::abs(g.x[1]), std::abs(g.x[2])});

    constexpr std::array<unsigned int, 5> first{0, 1, 2, 5, 8};
    constexpr std::array<int, 4> derivatives{0, 1, 1, 2};
    double worst = 0;
    for (std::size_t q = 0; q < 4 && first[q] < n_components; ++q)
    {
      Real size =
          g.area / (4 * wide_pi * g.farthest) * std::pow(1 / g.farthest + k, derivatives[q]);
      Real error = 0;
      for (std::size_t j = 0; j < exact.size(); ++j)
        for (unsigned int i = first[q]; i < first[q + 1]; ++i)
        {
          const Complex value = computed.at(j)[i];
          const bool unbounded = std::isnan(exact[j][i].real());
          if (std::isnan(value.real()) != unbounded || std::isnan(value.imag()) != unbounded)
            return HUGE_VAL;
          if (!unbounded)
          {
            size = std::max<Real>(size, std::abs(exact[j][i]));
            error = std::max<Real>(error, std::abs(value - exact[j][i]));
          }
        }
      const Real gap = q == 0 || g.on_edge ? g.longest : std::min(g.edge_distance, g.longest);
      worst = worse(worst,
                    static_cast<double>(
                        error / ((tolerance + 0x1p-46L * (a * a + a * c / gap + k * c)) * size)));
    }
    return worst;
  }
} // namespace testing
