#include "assembly/outer_integral.h"

#include <nearbem/exceptions.h>

#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "base/text.h"
#include "integrator/curved/surface_nodes.h"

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
          result.null_weights[q] =
              result.weights[q] - (i % 2 == 0 ? Gauss::weights()[i / 2] / 2 : 0);
        }
        return result;
      }();
      return rule;
    }

    /// The nodes, and the map's derivative, on [from, to] under a map of [0, 1] that is flat at the
    /// ends chosen. That turns the potentials' x log x at an edge into x^3 log x.
    std::array<Vec2, n_kronrod>
    graded(const double from, const double to, const bool at_start, const bool at_end)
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
      return {default_triangle_rules(degree), settings.tolerance / 2,
              n_derivatives(settings.up_to)};
    }
  } // namespace

  OuterIntegral::OuterIntegral(const IntegralSettings &settings, const bool with_parameter_measure)
    : settings(settings)
    , with_parameter_measure(with_parameter_measure)
    , inner(inner_settings(settings), {{}, with_parameter_measure})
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
    test_shapes = cell.flat ? test_plane.localise(cell.flat_shapes()) : FlatShapes{1, 0, {{{1}}}};
    nodes.clear(n_shapes(cell));
    used_closed_form = false;
    if (!integrate_by_one_rule())
      integrate_adaptively();

    std::size_t index = 0;
    for (unsigned int a = 0; a < n_shapes(cell); ++a)
      for (unsigned int b = 0; b < n_shapes(*source); ++b)
        for (unsigned int layer = 0; layer < n_components(settings.up_to); ++layer, ++index)
        {
          Complex sum = 0;
          for (std::size_t at = index, step = n_sums(); at < patch_sums.size(); at += step)
            sum += patch_sums[at];
          result[layer][a][b] = sum;
        }
    return result;
  }

  void OuterIntegral::weigh_by_inverse_map()
  {
    const unsigned int n = test->shapes->size();
    for (std::size_t q = 0; q < nodes.size; ++q)
    {
      centred = *test->map;
      centred.translate(-1 * nodes.positions[q / group_size].get(q % group_size));
      const Vec2 parameter = Region::whole(4).nearest(centred, {});
      const SquarePolynomial::Frame frame = centred.frame(parameter);
      const double area = nodes.weight(q, 0);
      for (unsigned int a = 0; a < nodes.n_shapes; ++a)
        nodes.weight(q, a) = area * test->shapes->polynomials.value(parameter, a % n) /
                             (a < n ? 1 : norm(cross(frame.along_u, frame.along_v)));
    }
  }

  std::size_t OuterIntegral::n_sums() const
  {
    return std::size_t{n_components(settings.up_to)} * n_shapes(*test) * n_shapes(*source);
  }

  void OuterIntegral::sum_nodes(Complex *sums)
  {
    points.resize(nodes.size);
    for (std::size_t q = 0; q < nodes.size; ++q)
      points[q] = test_plane.origin + nodes.positions[q / group_size].get(q % group_size);
    inner.evaluate(to_list(points));
    used_closed_form = used_closed_form || inner.n_closed_form() > 0;

    // The values stay in the order of the nodes only if they all took the closed form.
    const PointBatch &batch = inner.batch();
    nodes.pad();
    if (batch.core_size < nodes.size)
    {
      sorted_weights.assign(batch.n_groups * nodes.n_shapes * group_size, 0);
      for (std::size_t q = 0; q < nodes.size; ++q)
        for (unsigned int a = 0; a < nodes.n_shapes; ++a)
          sorted_weights[nodes.weight_index(batch.slots[q], a)] = nodes.weight(q, a);
    }
    weigh_values((batch.core_size < nodes.size ? sorted_weights : nodes.weights).data(),
                 nodes.n_shapes, batch.values.data(), batch.n_values, batch.n_groups, sums);
  }

  bool OuterIntegral::integrate_by_one_rule()
  {
    // The potential is a sum of point sources on the other cell, so E_Q for the nearest one holds.
    const auto distance_from = [this](const Vec3 &offset) {
      return source_plane.distance_to(test_plane.origin - source_plane.origin + offset);
    };
    const double k_modulus = std::sqrt(std::norm(settings.wavenumber));
    if (!test->flat)
    {
      const Region whole = Region::whole(4);
      const Integrand integrand{settings.tolerance / 2, k_modulus, n_derivatives(settings.up_to),
                                1};
      const unsigned int n = RegionEstimate(*test->map, whole, integrand)
                                 .order_for(distance_from(test->map->vector(0, 0)));
      if (n > RegionEstimate::max_order)
        return false;
      parameters.size = 0;
      parameters.add_gauss(whole, gauss_lines()[n]);
      map_nodes(parameters, *test->map, test->reversed, test->shapes->polynomials, {}, nodes);
    }

    const Polygon &polygon = test_plane.polygon;
    for (unsigned int v = 2; v < polygon.size && test->flat; ++v)
    {
      const Vec2 &first = polygon.vertices[v - 1];
      const Vec2 &second = polygon.vertices[v];
      const double rho = steiner_radius(test_plane.to_offset(first), test_plane.to_offset(second));
      RuleTable &table = rules[test_shapes.degree];
      const std::size_t index = table.choose(
          k_modulus * rho, rho / distance_from(test_plane.to_offset((1. / 3) * (first + second))));
      if (index == table.rules().size())
        return false;
      const TriangleRule &rule = table.rules()[index];
      append_nodes(test_plane, test_shapes, rule.groups, rule.size(), {{{}, first, second}}, {},
                   nodes);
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
    const double orientation = std::copysign(1., cross(piece.to_first, piece.to_second));
    parameters.size = 0;
    std::array<double, n_kronrod * n_kronrod> measures;
    for (std::size_t j = 0; j < n_kronrod; ++j)
      for (std::size_t i = 0; i < n_kronrod; ++i)
      {
        const double measure = measures[parameters.size] = u[i].x * u[i].y * v[j].y;
        parameters.add({u[i].x * (1 - v[j].x), u[i].x * v[j].x},
                       orientation * measure * rule.weights[i] * rule.weights[j]);
      }
    nodes.clear(nodes.n_shapes);
    append_nodes(test_plane, test_shapes, parameters.groups, parameters.size,
                 {{piece.apex, piece.apex + piece.to_first, piece.apex + piece.to_second}}, {},
                 nodes);
    if (!test->flat)
      weigh_by_inverse_map();
    patch_sums.resize(patches.size() * n_sums());
    sum_nodes(&patch_sums[index * n_sums()]);

    // The singular parts of the potentials are real.
    patch.error = {};
    const PointBatch &batch = inner.batch();
    std::array<std::size_t, n_kronrod * n_kronrod> places;
    for (std::size_t q = 0; q < places.size(); ++q)
      places[q] = 2 * group_size * batch.n_values * (batch.slots[q] / group_size) +
                  batch.slots[q] % group_size;
    const double area = std::abs(cross(piece.to_first, piece.to_second));
    for (unsigned int layer = 0; layer < n_components(settings.up_to); ++layer)
      for (unsigned int b = 0; b < source->shapes->size(); ++b)
      {
        const auto *first_value = reinterpret_cast<const double *>(
            &batch.values[b * n_components(settings.up_to) + layer]);
        std::array<double, n_kronrod> across{};
        Vec2 error;
        for (std::size_t j = 0; j < n_kronrod; ++j)
        {
          double along = 0;
          for (std::size_t i = 0; i < n_kronrod; ++i)
          {
            const double value =
                measures[j * n_kronrod + i] * first_value[places[j * n_kronrod + i]];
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
    // The estimate is the Gauss rule's error. Kronrod's is far smaller, unless a layer is so thin
    // that both rules miss it.
    const double error_over_estimate = cut_into_pieces(test_plane, source_plane, pieces) ? 3 : 0.04;
    double farthest = 0;
    for (unsigned int v = 0; v < test->corners.size; ++v)
      for (unsigned int w = 0; w < source->corners.size; ++w)
        farthest = std::max(farthest, norm(test->corners.points[v] - source->corners.points[w]));
    allowed[0] = settings.tolerance / 2 * test_plane.area * source_plane.area /
                 (4 * pi * farthest) / error_over_estimate;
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
      AssertThrow(
          patches.size() < 20000,
          ExcNotConverged(text("The integral over ", describe(test->corners), " and ",
                               describe(source->corners),
                               " does not reach the tolerance. Do the cells cross each other?")));
      Patch &worst =
          *std::max_element(patches.begin(), patches.end(),
                            [&](const Patch &a, const Patch &b) { return total(a) < total(b); });
      Patch second = worst;
      double Vec2::*const axis = worst.error.x > worst.error.y ? &Vec2::x : &Vec2::y;
      second.from.*axis = worst.to.*axis = (worst.from.*axis + worst.to.*axis) / 2;
      integrate_patch(&worst - patches.data());
      patches.push_back(second);
      integrate_patch(patches.size() - 1);
    }
  }
} // namespace nearbem::internal
