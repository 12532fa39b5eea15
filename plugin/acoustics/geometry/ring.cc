#include "acoustics/geometry/ring.h"

#include <nearbem/exceptions.h>

#include "adapters/checks.h"
#include "base/kernels/triangulate.h"
#include "base/text.h"

namespace nearbem::internal
{
  namespace
  {
    Vec2 unit(const Vec2 &v) { return (1 / norm(v)) * v; }

    /// A band of quadrilaterals on the right of the rims. Each has a piece of a rim, two spokes and
    /// a straight outer side.
    class Collar
    {
    public:
      Collar(const Surface &surface, std::vector<RimPiece> rims)
        : surface(surface)
        , plane(*surface.baffle)
        , pieces(std::move(rims))
      {
        join_pieces();
        place_spokes();
        for (unsigned int round = 0; !settle(); ++round)
          AssertThrow(round < 60,
                      ExcInvalidMesh(text("A rim touches itself, another rim or a plane near ",
                                          describe(plane.point(trouble)), '.')));
      }

      Face face(const RimPiece &piece) const
      {
        const Vec2 origin = outer_end(piece.from);
        return {plane.point(origin),
                [&](const Vec2 &at) {
                  return plane.point(point(piece, (1 + at.x) / 2, (1 - at.y) / 2)) -
                         plane.point(origin);
                },
                piece.face == nullptr ? 1 : piece.face->map.degree, false,
                surface.contact_distance / 16};
      }

      struct Spoke
      {
        Vec2 root;
        Vec2 step;
        /// Whether a rim ends there, on another plane.
        bool is_end = false;
      };

      Vec2 outer_end(const unsigned int vertex) const
      {
        return spokes.at(vertex).root + spokes.at(vertex).step;
      }

      const Surface &surface;
      const BafflePlane &plane;
      std::vector<RimPiece> pieces;
      std::map<unsigned int, Spoke> spokes;

    private:
      /// From 0 to 1.
      Vec2 on_rim(const RimPiece &piece, const double t) const
      {
        return plane.flat(piece.face == nullptr
                              ? (1 - t) * surface.vertices[piece.from] +
                                    t * surface.vertices[piece.to]
                              : piece.face->point((1 - t) * piece.ends[0] + t * piece.ends[1]));
      }

      Vec2 tangent(const RimPiece &piece, const double t) const
      {
        return unit(on_rim(piece, t + 1e-3) - on_rim(piece, t - 1e-3));
      }

      /// `s` is 0 on the rim and 1 on the outer side.
      Vec2 point(const RimPiece &piece, const double t, const double s) const
      {
        return (1 - s) * on_rim(piece, t) +
               s * ((1 - t) * outer_end(piece.from) + t * outer_end(piece.to));
      }

      /// Those that continue a straight line, or a side of one face.
      void join_pieces()
      {
        std::map<unsigned int, RimPiece> by_start;
        for (const RimPiece &piece : pieces)
          AssertThrow(by_start.emplace(piece.from, piece).second,
                      ExcInvalidMesh(
                          text("Two rims touch at ", describe(surface.vertices[piece.from]), '.')));
        for (auto &[start, piece] : by_start)
          for (auto next = by_start.find(piece.to); next != by_start.end() && next->first != start;
               next = by_start.find(piece.to))
          {
            const RimPiece &second = next->second;
            const auto step = [&](const RimPiece &own) {
              return unit(own.face == nullptr ? on_rim(own, 1) - on_rim(own, 0)
                                              : own.ends[1] - own.ends[0]);
            };
            if (piece.face != second.face ||
                norm(step(piece) - step(second)) > (piece.face == nullptr ? 1e-12 : 1e-3))
              break;
            piece.to = second.to;
            piece.ends[1] = second.ends[1];
            by_start.erase(next);
          }
        pieces.clear();
        for (const auto &entry : by_start)
          pieces.push_back(entry.second);
      }

      void place_spokes()
      {
        std::map<unsigned int, std::vector<Vec2>> normals;
        for (const RimPiece &piece : pieces)
          for (const double t : {0., 1.})
          {
            normals[t == 0 ? piece.from : piece.to].push_back(
                {tangent(piece, t).y, -tangent(piece, t).x});
            spokes[t == 0 ? piece.from : piece.to].root = on_rim(piece, t);
          }
        for (auto &[vertex, spoke] : spokes)
        {
          const std::vector<Vec2> &own = normals[vertex];
          Vec2 direction = own.front() + own.back();
          spoke.is_end = own.size() == 1;
          for (const SymmetryPlane &other : surface.problem.planes)
            if (spoke.is_end && other.axis != plane.axis &&
                surface.on_plane(surface.vertices[vertex], other))
              (other.axis == plane.in_plane[0] ? direction.x : direction.y) = 0;
          spoke.step = (surface.cap_margin / 2) * unit(direction);
        }
      }

      /// With spokes half as long again, so that room is left between the quadrilaterals.
      std::array<Vec2, 4> generous_outline(const RimPiece &piece) const
      {
        const Spoke &from = spokes.at(piece.from);
        const Spoke &to = spokes.at(piece.to);
        return {{from.root, from.root + 1.5 * from.step, to.root + 1.5 * to.step, to.root}};
      }

      bool is_sound(const std::array<Vec2, 4> &outline) const
      {
        for (unsigned int v = 0; v < 4; ++v)
          if (!(cross(outline[(v + 1) % 4] - outline[v],
                      outline[(v + 2) % 4] - outline[(v + 1) % 4]) > 0) ||
              surface.behind_a_plane(plane.point(outline[v]), 64 * surface.contact_distance))
            return false;
        return true;
      }

      static bool overlaps(const std::array<Vec2, 4> &own, const std::array<Vec2, 4> &other)
      {
        bool holds_corner = true;
        for (unsigned int i = 0; i < 4; ++i)
        {
          const Segment side{{own[i], own[(i + 1) % 4]}};
          holds_corner = holds_corner && cross(side[1] - side[0], other[0] - side[0]) >
                                             1e-9 * dot(side[1] - side[0], side[1] - side[0]);
          for (unsigned int j = 0; j < 4; ++j)
            if (segments_cross(side, {{other[j], other[(j + 1) % 4]}}))
              return true;
        }
        return holds_corner;
      }

      /// Halves the curved pieces that bulge far into their quadrilaterals. Returns whether there
      /// were any.
      bool split_bulging()
      {
        const std::size_t before = pieces.size();
        for (std::size_t p = 0; p < before && before < 20000; ++p)
        {
          const RimPiece piece = pieces[p];
          const Vec2 chord = unit(on_rim(piece, 1) - on_rim(piece, 0));
          const double width =
              std::min(cross(spokes[piece.from].step, chord), cross(spokes[piece.to].step, chord));
          const double turn =
              std::max(norm(tangent(piece, 0) - chord), norm(tangent(piece, 1) - chord));
          if (piece.face == nullptr || turn < 1e-6 ||
              turn * norm(on_rim(piece, 1) - on_rim(piece, 0)) < 1.5 * width)
            continue;
          const unsigned int middle = std::max(spokes.rbegin()->first + 1,
                                               static_cast<unsigned int>(surface.vertices.size()));
          const double length = (norm(spokes[piece.from].step) + norm(spokes[piece.to].step)) / 2;
          spokes[middle] = {on_rim(piece, 0.5),
                            length * Vec2{tangent(piece, 0.5).y, -tangent(piece, 0.5).x}};
          const Vec2 at = 0.5 * (piece.ends[0] + piece.ends[1]);
          pieces[p] = {piece.from, middle, piece.face, {{piece.ends[0], at}}};
          pieces.push_back({middle, piece.to, piece.face, {{at, piece.ends[1]}}});
        }
        return pieces.size() > before;
      }

      /// Shortens the spokes of quadrilaterals that are in trouble. Returns whether none is.
      bool settle()
      {
        if (split_bulging())
          return false;
        std::vector<std::array<Vec2, 4>> outlines;
        for (const RimPiece &piece : pieces)
          outlines.push_back(generous_outline(piece));
        std::set<unsigned int> too_long;
        for (std::size_t p = 0; p < pieces.size(); ++p)
          if (!is_sound(outlines[p]) ||
              std::any_of(outlines.begin(), outlines.end(),
                          [&](const auto &other) { return overlaps(outlines[p], other); }))
          {
            too_long.insert({pieces[p].from, pieces[p].to});
            trouble = outlines[p][0];
          }
        for (const unsigned int vertex : too_long)
          spokes[vertex].step = 0.7 * spokes[vertex].step;
        return too_long.empty();
      }

      Vec2 trouble;
    };

    /// Adds the foot of the cap, anticlockwise. Where that is a plane, it stops at each mouth.
    void add_foot(const Collar &collar,
                  const std::map<unsigned int, unsigned int> &indices,
                  std::vector<Vec2> &points,
                  DirectedEdges &outline)
    {
      const Surface &surface = collar.surface;
      const auto [a, b] = collar.plane.in_plane;
      const Box &cap = *surface.cap;
      std::array<Vec2, 4> corners{{{cap.low[a], cap.low[b]},
                                   {cap.high[a], cap.low[b]},
                                   {cap.high[a], cap.high[b]},
                                   {cap.low[a], cap.high[b]}}};
      // It starts from the corner that is on no plane.
      const Vec2 away = collar.plane.flat(surface.fluid_side);
      std::rotate(corners.begin(),
                  corners.begin() + (away.y > 0 ? (away.x > 0 ? 2 : 3) : (away.x > 0 ? 1 : 0)),
                  corners.end());

      std::vector<std::pair<unsigned int, bool>> stops;
      for (unsigned int side = 0; side < 4; ++side)
      {
        const Vec2 along = corners[(side + 1) % 4] - corners[side];
        std::map<double, std::pair<unsigned int, bool>> own;
        for (const auto &[vertex, spoke] : collar.spokes)
          if (const Vec2 offset = collar.outer_end(vertex) - corners[side];
              spoke.is_end &&
              std::abs(cross(unit(along), offset)) <= 1e3 * surface.contact_distance)
            own[dot(offset, along)] = {indices.at(vertex), true};
        const std::size_t n =
            own.empty() ? std::clamp<std::size_t>(collar.pieces.size() / 8, 1, 4) : 1;
        for (std::size_t i = 0; i < n; ++i)
        {
          stops.emplace_back(points.size(), false);
          points.push_back(corners[side] + static_cast<double>(i) / static_cast<double>(n) * along);
        }
        for (const auto &entry : own)
          stops.push_back(entry.second);
      }
      bool is_baffle = true;
      for (std::size_t s = 0; s < stops.size(); ++s)
        if ((is_baffle = is_baffle != stops[s].second))
          outline.emplace(stops[s].first, stops[(s + 1) % stops.size()].first);
    }
  } // namespace

  std::vector<Face> ring_faces(const Surface &surface, std::vector<RimPiece> rims)
  {
    const Collar collar(surface, std::move(rims));
    std::vector<Vec2> points;
    std::map<unsigned int, unsigned int> indices;
    for (const auto &entry : collar.spokes)
    {
      indices[entry.first] = static_cast<unsigned int>(points.size());
      points.push_back(collar.outer_end(entry.first));
    }
    std::vector<Face> faces;
    DirectedEdges outline;
    for (const RimPiece &piece : collar.pieces)
    {
      faces.push_back(collar.face(piece));
      outline.emplace(indices[piece.to], indices[piece.from]);
    }
    add_foot(collar, indices, points, outline);
    const auto triangles = triangulate(points, outline);
    AssertThrow(!triangles.empty(),
                ExcInvalidMesh(text("The rims cross each other or a plane, near ",
                                    describe(collar.plane.point(points[0])), '.')));
    for (const auto &[a, b, c] : triangles)
      faces.emplace_back(Corners{3,
                                 {{collar.plane.point(points[a]), collar.plane.point(points[b]),
                                   collar.plane.point(points[c])}}});
    return faces;
  }
} // namespace nearbem::internal
