// A cap is a triangle whose apex lies on its longest edge. Meshers leave them where a vertex of one
// face meets an edge of the next.
#include "mesh/fault.h"
#include "mesh/repair/repair.h"

#include <optional>
#include <queue>
#include <utility>

namespace nearbem::internal
{
  namespace
  {
    class CapRemover
    {
    public:
      explicit CapRemover(TriangleMesh &surface)
        : mesh(surface)
        , resolution(surface.resolution())
      {}

      std::size_t run()
      {
        for (unsigned int t = 0; t < mesh.triangles.size(); ++t)
          enqueue(t, true);
        const std::size_t n_caps = queue.size();
        if (n_caps == 0)
          return 0;
        removed.resize(mesh.triangles.size());
        triangles_at.resize(mesh.vertices.size());
        for (unsigned int t = 0; t < mesh.triangles.size(); ++t)
          attach(t);

        // Longest first: a neighbour that is a cap too then splits into shorter ones.
        for (std::size_t budget = 1000 + 100 * n_caps; !queue.empty();)
        {
          const auto [length, t] = queue.top();
          queue.pop();
          const std::optional<Cap> cap = removed[t] ? std::nullopt : as_cap(t, true);
          if (!cap || cap->length != length)
            continue;
          if (budget-- == 0)
            refuse("The cells of zero area around ", position(mesh.centroid(t)),
                   " cannot be removed.");
          remove(t, *cap);
        }
        mesh.remove_triangles([&](const std::size_t t) { return removed[t]; });
        return n_caps;
      }

    private:
      struct Cap
      {
        unsigned int from;
        unsigned int to;
        unsigned int apex;
        double length;
      };

      /// Rounding to single precision lifts the apex of a cap by a little, in any direction. That
      /// is allowed for in cells of the file, but not in the halves of a sound cell, so that the
      /// work ends.
      std::optional<Cap> as_cap(const unsigned int t, const bool allow_for_rounding) const
      {
        const VertexTriple &v = mesh.triangles[t].vertices;
        const std::array<Vec3, 3> p = mesh.corners(t);
        const std::array<double, 3> opposite{
            {norm(p[1] - p[2]), norm(p[2] - p[0]), norm(p[0] - p[1])}};
        const auto [shortest, longest] = std::minmax_element(opposite.begin(), opposite.end());
        const auto apex = static_cast<std::size_t>(longest - opposite.begin());

        // The shortest edge tells a cap from a needle, such as those on the rim of a thin plate.
        const double rounding = std::min({float_noise(p[apex]), 1e-6 * *longest, 1e-3 * *shortest});
        if (norm(mesh.normal(t)) >
            *longest * std::max(resolution, allow_for_rounding ? rounding : 0.))
          return {};
        return Cap{v[(apex + 1) % 3], v[(apex + 2) % 3], v[apex], *longest};
      }

      void enqueue(const unsigned int t, const bool allow_for_rounding)
      {
        if (const std::optional<Cap> cap = as_cap(t, allow_for_rounding))
          queue.emplace(cap->length, t);
      }

      void attach(const unsigned int t)
      {
        for (const unsigned int v : mesh.triangles[t].vertices)
          triangles_at[v].push_back(t);
      }

      bool has_vertex(const unsigned int t, const unsigned int v) const
      {
        const auto &[a, b, c] = mesh.triangles[t].vertices;
        return v == a || v == b || v == c;
      }

      /// The lists in `triangles_at` only grow, so stale and repeated entries are left out here.
      std::vector<unsigned int> triangles_on(const unsigned int a, const unsigned int b) const
      {
        std::vector<unsigned int> found;
        for (const unsigned int t :
             triangles_at[triangles_at[a].size() < triangles_at[b].size() ? a : b])
          if (!removed[t] && has_vertex(t, a) && has_vertex(t, b) &&
              std::count(found.begin(), found.end(), t) == 0)
            found.push_back(t);
        return found;
      }

      void remove(const unsigned int t, const Cap &cap)
      {
        removed[t] = true;
        // Unless an odd number of cells is left on its long edge, the cap closed nothing. Three
        // occur in passing among caps on one line; more are a fault that is reported later.
        const std::vector<unsigned int> across = triangles_on(cap.from, cap.to);
        if (across.size() != 1 && across.size() != 3)
          return;
        for (const unsigned int neighbour : across)
        {
          // Two caps on one edge may have their apices in one place.
          const auto [a, b, c] = mesh.triangles[neighbour].vertices;
          const unsigned int opposite = a + b + c - cap.from - cap.to;
          const Vec3 &apex = mesh.vertices[cap.apex];
          if (norm(mesh.vertices[opposite] - apex) <=
              std::max(shortest_edge * resolution, std::min(float_noise(apex), 1e-6 * cap.length)))
          {
            removed[neighbour] = true;
            replace_vertex(opposite, cap.apex);
          }
          else
            split(neighbour, cap, removed[t] ? t : new_slot());
        }
      }

      void replace_vertex(const unsigned int old, const unsigned int replacement)
      {
        if (old == replacement)
          return;
        for (const unsigned int t : std::exchange(triangles_at[old], {}))
          if (!removed[t] && has_vertex(t, old))
          {
            if (has_vertex(t, replacement))
              removed[t] = true;
            else
              move_corner(t, old, replacement, true);
          }
      }

      void move_corner(const unsigned int t,
                       const unsigned int from,
                       const unsigned int to,
                       const bool allow_for_rounding)
      {
        VertexTriple &vertices = mesh.triangles[t].vertices;
        std::replace(vertices.begin(), vertices.end(), from, to);
        attach(t);
        enqueue(t, allow_for_rounding);
      }

      unsigned int new_slot()
      {
        mesh.triangles.emplace_back();
        removed.push_back(true);
        return static_cast<unsigned int>(mesh.triangles.size() - 1);
      }

      void split(const unsigned int t, const Cap &cap, const unsigned int slot)
      {
        mesh.triangles[slot] = mesh.triangles[t];
        removed[slot] = false;
        const bool is_cap = as_cap(t, true).has_value();
        move_corner(t, cap.from, cap.apex, is_cap);
        move_corner(slot, cap.to, cap.apex, is_cap);
      }

      TriangleMesh &mesh;
      double resolution;
      std::vector<bool> removed;
      std::vector<std::vector<unsigned int>> triangles_at;
      std::priority_queue<std::pair<double, unsigned int>> queue;
    };
  } // namespace

  std::size_t remove_caps(TriangleMesh &mesh) { return CapRemover(mesh).run(); }
} // namespace nearbem::internal
