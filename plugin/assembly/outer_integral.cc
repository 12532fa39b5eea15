#include "assembly/outer_integral.h"

#include <nearbem/exceptions.h>

#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "adapters/surface_nodes.h"
#include "base/text.h"

#include <boost/math/quadrature/gauss_kronrod.hpp>

namespace nearbem::internal
{
  namespace
  {
    constexpr std::size_t n_kronrod = 15;

    /// Kronrod's rule on [0, 1], and its difference from the Gauss rule that it extends.
    struct KronrodRule
    {
      std::array<double, n_kronrod> points, weights, null_weights;
    };

    const KronrodRule &kronrod_rule()
    {
      static const KronrodRule rule = [] {
        using Kronrod = boost::math::quadrature::gauss_kronrod<double, n_kronrod>;
        using Gauss = boost::math::quadrature::gauss<double, n_kronrod / 2>;
        KronrodRule result{};
        for (std::size_t q = 0; q < n_kronrod; ++q)
          {
            const std::size_t i = q < n_kronrod / 2 ? n_kronrod / 2 - q : q - n_kronrod / 2;
            result.points[q] = (1 + (q < n_kronrod / 2 ? -1 : 1) * Kronrod::abscissa()[i]) / 2;
            result.weights[q] = Kronrod::weights()[i] / 2;
            result.null_weights[q] = result.weights[q] - (i % 2 == 0 ? Gauss::weights()[i / 2] / 2 : 0);
          }
        return result;
      }();
      return rule;
    }

    /// The nodes, and the map's derivative, on [from, to] under a map of [0, 1] that is flat at the
    /// ends chosen. That turns the potentials' x log x at an edge into x^3 log x.
    std::array<Vec2, n_kronrod> graded(const double from, const double to, const bool at_start, const bool at_end)
    {
      std::array<Vec2, n_kronrod> nodes;
      for (std::size_t q = 0; q < n_kronrod; ++q)
        {
          const double t = from + (to - from) * kronrod_rule().points[q];
          if (at_start)
            nodes[q] = at_end ? Vec2{t * t * (3 - 2 * t), 6 * t * (1 - t)} : Vec2{t * t, 2 * t};
          else
            nodes[q] = at_end ? Vec2{t * (2 - t), 2 * (1 - t)} : Vec2{t, 1};
          nodes[q].y *= to - from;
        }
      return nodes;
    }

    IntegralSettings inner_settings(IntegralSettings settings)
    {
      settings.tolerance /= 2;
      return settings;
    }

    RuleTable outer_rules(const IntegralSettings &settings, const unsigned int degree)
    {
      return {default_triangle_rules(degree), settings.tolerance / 2, n_derivatives(settings.up_to)};
    }
  } // namespace

  OuterIntegral::OuterIntegral(const IntegralSettings &settings, const bool with_parameter_measure)
    : settings(settings)
    , with_parameter_measure(with_parameter_measure)
    , inner(inner_settings(settings), {{}, false, with_parameter_measure})
    , rules{{outer_rules(settings, 0), outer_rules(settings, 1), outer_rules(settings, 2)}}
  {}

  unsigned int OuterIntegral::n_shapes(const SurfaceCell &cell) const
  {
    return cell.shapes->size() * (with_parameter_measure && !cell.flat ? 2 : 1);
  }

  void OuterIntegral::set_source(const SurfaceCell &cell)
  {
    source = &cell;
    source_plane = FlatCell(cell.corners);
    inner.reinit(cell);
  }

  const OuterIntegral::Layers &OuterIntegral::integrate(const SurfaceCell &cell)
  {
    test = &cell;
    test_plane = FlatCell(cell.corners);
    if (cell.flat)
      test_shapes = test_plane.localise(cell.flat_shapes());
    points.clear();
    weights.clear();
    used_closed_form = false;
    if (!integrate_by_one_rule())
      integrate_adaptively();

    std::size_t index = 0;
    for (unsigned int layer = 0; layer < n_components(settings.up_to); ++layer)
      for (unsigned int a = 0; a < n_shapes(cell); ++a)
        for (unsigned int b = 0; b < n_shapes(*source); ++b, ++index)
          {
            result[layer][a][b] = 0;
            for (std::size_t at = index; at < patch_sums.size(); at += n_sums())
              result[layer][a][b] += patch_sums[at];
          }
    return result;
  }

  void OuterIntegral::add_node(const Vec2 &local, const double weight)
  {
    const Vec3 offset = test_plane.to_offset(local);
    points.push_back(test_plane.origin + offset);
    const double area = weight * test_plane.size * test_plane.size;
    if (test->flat)
      {
        for (unsigned int a = 0; a < test_shapes.size; ++a)
          weights.push_back(area * value_of(test_shapes.functions[a], local));
        return;
      }

    centred = *test->map;
    centred.translate(-1 * offset);
    const Vec2 parameter = Region::whole(4).nearest(centred, {});
    const SquarePolynomial::Frame frame = centred.frame(parameter);
    const unsigned int n = test->shapes->size();
    for (unsigned int a = 0; a < n_shapes(*test); ++a)
      weights.push_back(area * test->shapes->polynomials.value(parameter, a % n) / (a < n ? 1 : norm(cross(frame.along_u, frame.along_v))));
  }

  std::size_t OuterIntegral::n_sums() const
  {
    return std::size_t{n_components(settings.up_to)} * n_shapes(*test) * n_shapes(*source);
  }

  void OuterIntegral::sum_nodes(Complex *sums)
  {
    inner.evaluate(to_list(points));
    used_closed_form = used_closed_form || inner.n_closed_form() > 0;
    const unsigned int n_test = n_shapes(*test);
    for (unsigned int layer = 0; layer < n_components(settings.up_to); ++layer)
      for (unsigned int a = 0; a < n_test; ++a)
        for (unsigned int b = 0; b < n_shapes(*source); ++b)
          {
            Complex sum = 0;
            for (std::size_t q = 0; q < points.size(); ++q)
              sum += weights[q * n_test + a] * inner.value(q, b, layer);
            *sums++ = sum;
          }
    points.clear();
    weights.clear();
  }

  bool OuterIntegral::integrate_by_one_rule()
  {
    // The potential is a sum of point sources on the other cell, so E_Q for the nearest one holds.
    const auto distance_from = [this](const Vec3 &offset) { return source_plane.distance_to(test_plane.origin - source_plane.origin + offset); };
    const double k_modulus = std::sqrt(std::norm(settings.wavenumber));
    if (!test->flat)
      {
        const Region whole = Region::whole(4);
        const Integrand integrand{settings.tolerance / 2, k_modulus, n_derivatives(settings.up_to), 1};
        const unsigned int n = RegionEstimate(*test->map, whole, integrand).order_for(distance_from(test->map->vector(0, 0)));
        if (n > RegionEstimate::max_order)
          return false;
        parameters.size = 0;
        parameters.add_gauss(whole, n);
        nodes.clear(n_shapes(*test));
        map_nodes(parameters, *test->map, test->reversed, test->shapes->polynomials, {}, nodes);
        for (std::size_t q = 0; q < nodes.size; ++q)
          {
            points.push_back(test_plane.origin + nodes.positions[q / group_size].get(q % group_size));
            for (unsigned int a = 0; a < nodes.n_shapes; ++a)
              weights.push_back(nodes.weight(q, a));
          }
      }

    const Polygon &polygon = test_plane.polygon;
    for (unsigned int v = 2; v < polygon.size && test->flat; ++v)
      {
        const Vec2 &first = polygon.vertices[v - 1];
        const Vec2 &second = polygon.vertices[v];
        const double rho = steiner_radius(test_plane.to_offset(first), test_plane.to_offset(second));
        RuleTable &table = rules[test_shapes.degree];
        const std::size_t index = table.choose(k_modulus * rho, rho / distance_from(test_plane.to_offset((1. / 3) * (first + second))));
        if (index == table.rules().size())
          return false;
        const TriangleRule &rule = table.rules()[index];
        for (std::size_t q = 0; q < rule.size(); ++q)
          add_node(rule.points[q].x * first + rule.points[q].y * second, rule.weights[q] * cross(first, second));
      }
    patch_sums.resize(n_sums());
    sum_nodes(patch_sums.data());
    return true;
  }

  void OuterIntegral::integrate_patch(const std::size_t index)
  {
    Patch &patch = patches[index];
    const KronrodRule &rule = kronrod_rule();
    const OuterPiece &piece = pieces[patch.piece];
    const auto u = graded(patch.from.x, patch.to.x, piece.graded[0], piece.graded[1]);
    const auto v = graded(patch.from.y, patch.to.y, piece.graded[2], piece.graded[3]);
    const double area = std::abs(cross(piece.to_first, piece.to_second));
    for (std::size_t j = 0; j < n_kronrod; ++j)
      {
        const Vec2 ray = piece.to_first + v[j].x * (piece.to_second - piece.to_first);
        for (std::size_t i = 0; i < n_kronrod; ++i)
          add_node(piece.apex + u[i].x * ray, area * u[i].x * u[i].y * v[j].y * rule.weights[i] * rule.weights[j]);
      }
    patch_sums.resize(patches.size() * n_sums());
    sum_nodes(&patch_sums[index * n_sums()]);

    // The singular parts of the potentials are real.
    patch.error = {};
    for (unsigned int layer = 0; layer < n_components(settings.up_to); ++layer)
      for (unsigned int b = 0; b < source->shapes->size(); ++b)
        {
          std::array<double, n_kronrod> across{};
          Vec2 error;
          for (std::size_t j = 0; j < n_kronrod; ++j)
            {
              double along = 0;
              for (std::size_t i = 0; i < n_kronrod; ++i)
                {
                  const double value = u[i].x * u[i].y * v[j].y * inner.value(j * n_kronrod + i, b, layer).real();
                  along += rule.null_weights[i] * value;
                  across[i] += rule.null_weights[j] * value;
                }
              error.x += rule.weights[j] * std::abs(along);
            }
          for (std::size_t i = 0; i < n_kronrod; ++i)
            error.y += rule.weights[i] * std::abs(across[i]);
          error = (area * test_plane.size * test_plane.size / allowed[layer]) * error;
          patch.error = {std::max(patch.error.x, error.x), std::max(patch.error.y, error.y)};
        }
  }

  void OuterIntegral::integrate_adaptively()
  {
    points.clear();
    weights.clear();
    // The estimate is the Gauss rule's error. Kronrod's is far smaller, unless a layer is so thin
    // that both rules miss it.
    const double error_over_estimate = cut_into_pieces(test_plane, source_plane, pieces) ? 3 : 0.04;
    double farthest = 0;
    for (unsigned int v = 0; v < test->corners.size; ++v)
      for (unsigned int w = 0; w < source->corners.size; ++w)
        farthest = std::max(farthest, norm(test->corners.points[v] - source->corners.points[w]));
    allowed[0] = settings.tolerance / 2 * test_plane.area * source_plane.area / (4 * pi * farthest) / error_over_estimate;
    allowed[1] = allowed[0] * (1 / farthest + std::abs(settings.wavenumber));

    patches.clear();
    for (std::size_t piece = 0; piece < pieces.size(); ++piece)
      {
        patches.push_back({piece, {0, 0}, {1, 1}, {}});
        integrate_patch(piece);
      }

    const auto total = [](const Patch &patch) { return patch.error.x + patch.error.y; };
    for (;;)
      {
        double error = 0;
        for (const Patch &patch : patches)
          error += total(patch);
        if (error <= 1)
          return;
        AssertThrow(patches.size() < 20000,
                    ExcNotConverged(text("The integral over ", describe(test->corners), " and ", describe(source->corners), " does not reach the tolerance. Do the cells cross each other?")));
        Patch &worst = *std::max_element(patches.begin(), patches.end(), [&](const Patch &a, const Patch &b) { return total(a) < total(b); });
        Patch second = worst;
        double Vec2::*const axis = worst.error.x > worst.error.y ? &Vec2::x : &Vec2::y;
        second.from.*axis = worst.to.*axis = (worst.from.*axis + worst.to.*axis) / 2;
        integrate_patch(&worst - patches.data());
        patches.push_back(second);
        integrate_patch(patches.size() - 1);
      }
  }
} // namespace nearbem::internal
