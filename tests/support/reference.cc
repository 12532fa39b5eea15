#include "reference.h"

#include "wide.h"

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

    /// Sums of the kernels times the monomials in the edge coordinates about the projection.
    struct Moments
    {
      explicit Moments(const Geometry &g)
        : projection(g.x - dot(g.x - g.v[0], g.n) * g.n)
      {
        const Wide first = g.v[1] - g.v[0];
        const Wide last = g.v.back() - g.v[0];
        const Real jacobian = dot(cross(first, last), g.n);
        grad_u = (1 / jacobian) * cross(last, g.n);
        grad_v = (1 / jacobian) * cross(g.n, first);
      }

      /// `offset` is from the point about which the monomials are taken.
      void add(const Wide &offset, const Real weight, const WidePotentials &kernel)
      {
        const Real u = dot(offset, grad_u);
        const Real v = dot(offset, grad_v);
        const std::array<Real, 6> monomials{1, u, v, u * u, u * v, v * v};
        for (std::size_t m = 0; m < 6; ++m)
          for (std::size_t c = 0; c < 8; ++c)
            sums[m][c] += weight * monomials[m] * kernel[c];
      }

      /// `centre` is that point's offset from vertex 0.
      WidePotentials apply(const Shape &f, const Wide &centre) const
      {
        const Real u = dot(centre, grad_u);
        const Real v = dot(centre, grad_v);
        const std::array<Real, 6> shifted{f[0] + u * (f[1] + f[3] * u + f[4] * v) +
                                              v * (f[2] + f[5] * v),
                                          f[1] + 2 * f[3] * u + f[4] * v,
                                          f[2] + f[4] * u + 2 * f[5] * v,
                                          f[3],
                                          f[4],
                                          f[5]};
        WidePotentials result{};
        for (std::size_t m = 0; m < 6; ++m)
          for (std::size_t c = 0; c < 8; ++c)
            result[c] += shifted[m] * sums[m][c];
        return result;
      }

      Wide projection, grad_u, grad_v;
      std::array<WidePotentials, 6> sums{};
    };

    void integrate_far(const Geometry &g, const WideComplex k, Moments &moments)
    {
      const int n_panels =
          2 + static_cast<int>(std::max(std::abs(k) / 8, 0.7L / g.distance) * g.longest);
      for (std::size_t t = 2; t < g.v.size(); ++t)
      {
        const Wide a = g.v[t - 1] - g.v[0];
        const Wide b = g.v[t] - g.v[0];
        composite_gauss(0, 1, n_panels, [&](const Real s, const Real ws) {
          composite_gauss(0, 1, n_panels, [&](const Real r, const Real wr) {
            const Wide offset = r * (a + s * (b - a));
            moments.add(
                offset, ws * wr * r * norm(cross(a, b)),
                wide_kernels(k, g.z * g.n - offset - (g.v[0] - moments.projection), g.n, g.z));
          });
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
                                      moments.add(t * end, w * wt * s * t,
                                                  wide_kernels(k, z * g.n - t * end, g.n, z));
                                    });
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
    const Geometry g(input);
    Moments moments(g);
    // The signed triangles of the near method cancel beside a sliver.
    const bool far = g.distance > g.longest / 12;
    (far ? integrate_far : integrate_near)(g, input.k, moments);

    std::vector<Potentials> result;
    for (const Shape &shape : shapes)
    {
      const WidePotentials wide = moments.apply(shape, far ? Wide() : moments.projection - g.v[0]);
      std::copy(wide.begin(), wide.end(), result.emplace_back().begin());
      if (g.on_edge)
        std::fill(result.back().begin() + 2, result.back().end(), Complex(NAN, NAN));
    }
    return result;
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
    Real worst = 0;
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
      worst =
          std::max(worst, error / ((tolerance + 0x1p-46L * (a * a + a * c / gap + k * c)) * size));
    }
    return static_cast<double>(worst);
  }
} // namespace testing
