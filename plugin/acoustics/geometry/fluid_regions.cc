#include "acoustics/geometry/fluid_regions.h"

#include "acoustics/potentials.h"
#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "adapters/points.h"
#include "base/text.h"

namespace nearbem::internal
{
  namespace
  {
    constexpr unsigned int no_shell = -1;

    /// Whether a point that is not on a shell is inside it, by the solid angle of its cells and of
    /// their images in the planes that it ends on.
    bool is_inside(const Surface &surface,
                   const Shell &shell,
                   const std::vector<unsigned int> &cells,
                   const Vec3 &point)
    {
      std::vector<Vec3> images{point};
      for (std::size_t p = 0; p < surface.problem.planes.size(); ++p)
        for (std::size_t i = 0, n = shell.ends_on[p] ? images.size() : 0; i < n; ++i)
        {
          const SymmetryPlane &plane = surface.problem.planes[p];
          double &coordinate = images.emplace_back(images[i]).*axes[plane.axis];
          coordinate = 2 * plane.position - coordinate;
        }
      double angle = 0;
      for (const Vec3 &image : images)
        for (const unsigned int c : cells)
        {
          const Corners corners = surface.corners(surface.cells[c]);
          for (unsigned int v = 2; v < corners.size; ++v)
            angle += triangle_solid_angle(corners.points[0] - image, corners.points[v - 1] - image,
                                          corners.points[v] - image);
        }
      return std::abs(angle) > 2 * pi;
    }

    /// For each shell, the smallest one round it.
    std::vector<unsigned int> nest_shells(const Surface &surface)
    {
      const std::vector<Shell> &shells = surface.shells;
      std::vector<std::vector<unsigned int>> members(shells.size());
      for (const MeshCell &cell : surface.cells)
        members[cell.shell].push_back(cell.index);
      std::vector<unsigned int> parents(shells.size(), no_shell);
      for (unsigned int s = 0; s < shells.size(); ++s)
      {
        // Shells may touch at a vertex, but hardly here.
        const auto p = surface.corners(surface.cells[shells[s].first_cell]).points;
        const Vec3 point = 0.27 * p[0] + 0.31 * p[1] + 0.42 * p[2];
        Box place;
        place.include(point);
        for (unsigned int other = 0; other < shells.size(); ++other)
          if (const double volume = std::abs(shells[other].volume);
              volume > std::abs(shells[s].volume) &&
              (parents[s] == no_shell || volume < std::abs(shells[parents[s]].volume)) &&
              (shells[other].box.distance_to(place) == 0 ||
               shells[other].ends_on != std::array<bool, 3>{}) &&
              is_inside(surface, shells[other], members[other], point))
            parents[s] = other;
      }
      return parents;
    }
  } // namespace

  FluidRegions::FluidRegions(std::shared_ptr<const Surface> whole_surface,
                             const Faces::Choice choice,
                             std::shared_ptr<const Setup> shared_setup)
    : surface(std::move(whole_surface))
    , setup(std::move(shared_setup))
  {
    // A shell with fluid inside has a region of its own. One with solid inside stands in the region
    // of the shell round it, or in the open.
    const std::vector<Shell> &shells = surface->shells;
    const std::vector<unsigned int> parents = nest_shells(*surface);
    std::map<unsigned int, std::vector<MeshCell>> by_enclosure;
    for (const MeshCell &cell : surface->cells)
    {
      const unsigned int parent = parents[cell.shell];
      const bool fluid_outside =
          parent == no_shell ? !surface->problem.interior : shells[parent].volume < 0;
      AssertThrow(fluid_outside ? shells[cell.shell].volume > 0 : shells[cell.shell].volume < 0,
                  ExcInvalidMesh(
                      text("The normals of the surface point into the volume that it encloses, at ",
                           describe(surface->vertices[cell.vertices[0]]),
                           ". They must point out of it, also for an interior problem.")));
      by_enclosure[(fluid_outside ? parent : cell.shell) + 1].push_back(cell);
    }
    for (auto &[after, cells] : by_enclosure)
      boundaries.push_back(std::make_shared<Boundary>(
          surface, std::move(cells), after == 0 ? nullptr : &shells[after - 1], choice));
  }

  std::vector<bool> FluidRegions::are_within(const Boundary &boundary,
                                             const std::vector<Vec3> &points) const
  {
    // A solid that ends on two planes fills the corner between them.
    Box box = boundary.tree.clusters[0].box;
    for (const SymmetryPlane &plane : boundary.planes)
    {
      box.low[plane.axis] = std::min(box.low[plane.axis], plane.position);
      box.high[plane.axis] = std::max(box.high[plane.axis], plane.position);
    }
    box.widen(boundary.contact_distance);
    std::vector<bool> result(points.size(), !boundary.enclosed);
    std::vector<std::size_t> doubtful;
    std::vector<Site> rows;
    for (std::size_t i = 0; i < points.size(); ++i)
    {
      Box place;
      place.include(points[i]);
      if (box.distance_to(place) == 0)
      {
        doubtful.push_back(i);
        rows.push_back({points[i], {}, {1., 0.}});
      }
    }
    if (rows.empty())
      return result;

    // The static double layer of 1 steps up by 1 into the fluid, and is 0 at infinity.
    Layers layers{0., 1e-3, boundary.mirrors};
    for (Mirror &mirror : layers.mirrors)
      mirror.sign = 1;
    const Complex one = 1;
    for (const auto &shape : boundary.faces.shapes)
      layers.add({{shape, &tile_spaces().on(shape->face, {1, 1})}, {0., 1.}}, &one);
    const std::vector<Complex> winding = layers.at(std::move(rows), *setup, {});
    for (std::size_t d = 0; d < doubtful.size(); ++d)
      result[doubtful[d]] = winding[d].real() > (boundary.enclosed ? 0.5 : -0.5);
    return result;
  }

  std::vector<FluidRegions::Place> FluidRegions::locate(const std::vector<Vec3> &points,
                                                        const bool forgiving) const
  {
    std::vector<Place> places(points.size());
    const auto find_contacts = [&](const double slack) {
      for (unsigned int r = 0; r < boundaries.size(); ++r)
        for (std::size_t i = 0; i < points.size(); ++i)
          if (places[i].region == Place::none)
            if (const auto contact =
                    boundaries[r]->nearest(points[i], std::max(boundaries[r]->contact_distance,
                                                               slack * boundaries[r]->radius)))
              places[i] = {r, contact};
    };
    find_contacts(0);
    for (unsigned int r = 0; r < boundaries.size(); ++r)
    {
      std::vector<std::size_t> open;
      std::vector<Vec3> candidates;
      for (std::size_t i = 0; i < points.size(); ++i)
        if (places[i].region == Place::none && !surface->behind_a_plane(points[i]))
        {
          open.push_back(i);
          candidates.push_back(points[i]);
        }
      const std::vector<bool> within = are_within(*boundaries[r], candidates);
      for (std::size_t c = 0; c < open.size(); ++c)
        if (within[c])
          places[open[c]].region = r;
    }
    if (forgiving)
      find_contacts(2e-6);
    return places;
  }

  std::vector<Sources> FluidRegions::share_out(const Sources &sources) const
  {
    const bool interior = surface->problem.interior;
    std::vector<Sources> shares(boundaries.size());
    for (const PlaneWave &wave : sources.plane_waves)
    {
      AssertThrow(std::isnormal(wave.direction.norm_square()) && std::abs(wave.amplitude) < 1e100,
                  ExcBadInput(text("A plane wave has the direction ", coordinates(wave.direction),
                                   " and the amplitude ", wave.amplitude,
                                   ". Both must be finite, and the direction not zero.")));
      AssertThrow(!interior,
                  ExcBadInput("No plane wave reaches the inside of a closed surface. Use a "
                              "monopole, or a velocity or a pressure on a patch."));
      shares[0].plane_waves.push_back(wave);
    }

    std::vector<Vec3> positions;
    for (const Monopole &monopole : sources.monopoles)
    {
      AssertThrow(
          std::abs(monopole.amplitude) < 1e100,
          ExcNonFiniteInput(text("A monopole has the amplitude ", monopole.amplitude, '.')));
      positions.push_back(to_vec(monopole.position));
    }
    check_points(to_list(positions));
    const std::vector<Place> places = locate(positions);
    for (std::size_t m = 0; m < positions.size(); ++m)
    {
      AssertThrow(
          !places[m].contact,
          ExcBadInput(text("The monopole at ", describe(positions[m]),
                           " is on the surface. Move it into the fluid, by however little.")));
      AssertThrow(places[m].region != Place::none,
                  ExcBadInput(text(
                      "The monopole at ", describe(positions[m]), " is not in the fluid: it is ",
                      surface->behind_a_plane(positions[m]) ? "behind a symmetry plane."
                      : interior ? "outside the surface of an interior problem."
                                 : "inside the body of an exterior problem.")));
      shares[places[m].region].monopoles.push_back(sources.monopoles[m]);
    }
    return shares;
  }
} // namespace nearbem::internal
