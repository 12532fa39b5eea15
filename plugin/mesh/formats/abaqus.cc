// Abaqus input, flat or in parts and instances. Element sets and surfaces are the patches.
#include "mesh/formats/abaqus_blocks.h"
#include "mesh/formats/formats.h"
#include "mesh/formats/node_tags.h"
#include "mesh/formats/structural_cells.h"

#include <regex>

namespace nearbem::internal
{
  namespace
  {
    /// The name has a family, the number of nodes, and variants, as in S4R, M3D6 or C3D20RH. Beams,
    /// springs and the like have no nodes here.
    CellType abaqus_cell_type(const Scanner &in, const std::string_view name)
    {
      static const std::regex face(
          "(s|ds|stri|m3d|sfm3d|r3d|cps|cpe|aci?n3d|asi3d|f3d|dc2d|ac2d)([34689]).*");
      static const std::regex solid("(c3d|ac3d|dc3d|sc)(4|10|5|6|15|8|20)([a-z].*)?");
      static const std::regex other(
          "(b[23]|t[23]d|r2d|rb[23]d|pipe|conn|spring|dashpot|mass|rotaryi|gap|dcoup).*");
      static const std::map<int, const SolidShape *> shapes{
          {4, &structural_tetrahedron}, {10, &structural_tetrahedron}, {5, &structural_pyramid},
          {6, &abaqus_prism},           {15, &abaqus_prism},           {8, &abaqus_hexahedron},
          {20, &abaqus_hexahedron}};
      const std::string key = lower_case(name.substr(0, 20));
      std::smatch parts;
      const bool is_solid = std::regex_match(key, parts, solid);
      if (is_solid || std::regex_match(key, parts, face))
      {
        const int n = std::stoi(parts[2]);
        return {static_cast<unsigned int>(n), is_solid ? 0U : (n == 3 || n == 6 ? 3U : 4U),
                is_solid ? shapes.at(n) : nullptr};
      }
      if (!std::regex_match(key, other))
        in.fail("Abaqus's element type ", excerpt(name), " cannot be read.");
      return {};
    }

    class AbaqusReader
    {
    public:
      explicit AbaqusReader(const std::string_view bytes)
        : in(bytes)
        , blocks(read_abaqus_blocks(in))
        , budget(1000000 + 100 * bytes.size())
      {}

      FileMesh read()
      {
        for (auto block = blocks.begin(); block != blocks.end(); ++block)
          if (block->keyword == "part")
          {
            const Range inside = range_of(block);
            parts[lower_case((*block)["name"])] = inside;
            block = inside.second;
          }
          else if (block->keyword == "instance")
          {
            read_instance(*block, range_of(block));
            block = range_of(block).second;
          }
          else
            read_block(*block, "");
        if (mesh.vertices.empty())
          for (const auto &[name, range] : parts)
            read_range(range, name);
        if (mesh.vertices.empty())
          refuse("The Abaqus file has no *NODE.");

        for (Element &element : elements)
        {
          mesh.next_cell = element.number;
          mesh.add_cell(element.type, std::move(element.nodes), element.label);
        }
        return std::move(mesh);
      }

    private:
      using Block = std::vector<AbaqusBlock>::const_iterator;
      using Range = std::pair<Block, Block>;

      struct Element
      {
        std::int64_t number;
        CellType type;
        std::vector<unsigned int> nodes;
        unsigned int label = 0;
      };

      /// An instance, or the whole model. Each has its own numbers and names.
      struct Scope
      {
        NodeTags nodes;
        std::map<std::int64_t, std::size_t> elements;
        std::map<std::string, std::vector<std::size_t>> sets;
      };

      /// Sets of sets, and instances of parts, could make a small file fill the memory.
      void spend(const std::size_t n)
      {
        if (n > budget)
          in.fail("The sets and instances repeat far more than the file holds.");
        budget -= n;
      }

      Range range_of(const Block &opening)
      {
        const auto end = std::find_if(opening, blocks.end(), [&](const AbaqusBlock &block) {
          return block.keyword == "end" + opening->keyword;
        });
        in.point_at(opening->line);
        if (end == blocks.end())
          in.fail_as_truncated();
        return {opening + 1, end};
      }

      void read_range(const Range &range, const std::string &scope)
      {
        for (Block block = range.first; block != range.second; ++block)
          read_block(*block, scope);
      }

      Vec3 vector_in(const std::vector<std::string_view> &row, const std::size_t first)
      {
        in.point_at(row[0]);
        Vec3 p;
        for (unsigned int d = 0; d < 3 && first + d < row.size(); ++d)
          p.*axes[d] = row[first + d].empty() ? 0 : in.to_real(row[first + d]);
        in.check_finite(p);
        return p;
      }

      /// It is moved first, and then turned about an axis through two points.
      void read_instance(const AbaqusBlock &instance, const Range &inside)
      {
        const auto part = parts.find(lower_case(instance["part"]));
        if (part == parts.end())
          in.fail("The part ", excerpt(instance["part"]), " is not defined.");
        const std::size_t first = mesh.vertices.size();
        read_range(part->second, lower_case(instance["name"]));
        read_range(inside, lower_case(instance["name"]));
        for (std::size_t r = 0; r < std::min<std::size_t>(instance.rows.size(), 2); ++r)
        {
          const Vec3 start = vector_in(instance.rows[r], 0);
          const Vec3 along = vector_in(instance.rows[r], 3) - start;
          const Vec3 axis = (1 / norm(along)) * along;
          const double angle = vector_in(instance.rows[r], 6).x * pi / 180;
          for (std::size_t v = first; v < mesh.vertices.size(); ++v)
          {
            Vec3 &p = mesh.vertices[v];
            const Vec3 across = cross(axis, p - start);
            p = r == 0 ? p + start
                       : p + std::sin(angle) * across + (1 - std::cos(angle)) * cross(axis, across);
            in.check_finite(p);
          }
        }
      }

      void read_block(const AbaqusBlock &block, const std::string &scope)
      {
        static const std::set<std::string> generators{"ngen", "nfill", "ncopy",
                                                      "nmap", "elgen", "elcopy"};
        in.point_at(block.line);
        spend(20 * (1 + block.rows.size()));
        const bool is_mesh = block.keyword == "node" || block.keyword == "element";
        if (block.keyword == "include" || (is_mesh && block.has("input")))
          in.fail("Other files are never opened. Put the included one in the place of this line.");
        if (generators.count(block.keyword) == 1 ||
            (block.keyword == "system" && !block.rows.empty()) ||
            (is_mesh && block.has("system") && lower_case(block["system"]) != "r"))
          in.fail(excerpt(block.line),
                  " cannot be read. List each node, in the global coordinates, and each element.");
        if (block.keyword == "node")
          for (const auto &row : block.rows)
          {
            mesh.vertices.push_back(vector_in(row, 1));
            scopes[scope].nodes.declare(in, in.to_integer(row[0]), mesh);
          }
        else if (block.keyword == "element")
          read_elements(block, scopes[scope]);
        else if (block.keyword == "elset")
          read_set(block, scope);
        else if (block.keyword == "surface" &&
                 (!block.has("type") || lower_case(block["type"]) == "element"))
          read_surface(block, scope);
      }

      void read_elements(const AbaqusBlock &block, Scope &scope)
      {
        const CellType type = abaqus_cell_type(in, block["type"]);
        std::vector<std::size_t> added;
        for (auto row = block.rows.begin(); row != block.rows.end();)
        {
          in.point_at(row->front());
          Element element{in.to_integer(row->front()), type, {}};
          for (std::size_t first = 1;
               row != block.rows.end() && (first == 1 || element.nodes.size() < type.n_nodes);
               first = 0, ++row)
            for (std::size_t i = first; i < row->size() && type.n_nodes > 0; ++i)
              if (!(*row)[i].empty())
                element.nodes.push_back(scope.nodes.find(in, in.to_integer((*row)[i])));
          if (element.nodes.size() != type.n_nodes)
            in.fail("Element ", element.number, " does not have the ", type.n_nodes,
                    " nodes of its type.");
          added.push_back(scope.elements[element.number] = elements.size());
          elements.push_back(std::move(element));
        }
        if (block.has("elset"))
          add_to_set(scope, block["elset"], added, true);
      }

      /// An element by its number or a set by its name, perhaps after an instance's and a dot.
      std::vector<std::size_t> members_of(const std::string_view word, const std::string &scope)
      {
        std::string name = lower_case(unquoted(word));
        const Scope *own = &scopes[scope];
        if (const std::size_t dot = name.find('.'); own->sets.count(name) == 0 &&
                                                    dot != std::string::npos &&
                                                    scopes.count(name.substr(0, dot)) == 1)
        {
          own = &scopes[name.substr(0, dot)];
          name.erase(0, dot + 1);
        }
        const std::optional<std::int64_t> number = parse_integer(name);
        if (number ? own->elements.count(*number) == 0 : own->sets.count(name) == 0)
          in.fail("The element or set ", excerpt(word), " is not defined.");
        spend(number ? 1 : own->sets.at(name).size());
        return number ? std::vector{own->elements.at(*number)} : own->sets.at(name);
      }

      void read_set(const AbaqusBlock &block, const std::string &scope)
      {
        const std::string source = block.has("instance") ? lower_case(block["instance"]) : scope;
        const std::map<std::int64_t, std::size_t> &numbered = scopes[source].elements;
        std::vector<std::size_t> members;
        for (const auto &row : block.rows)
        {
          in.point_at(row[0]);
          if (block.has("generate"))
          {
            const std::int64_t first = in.to_integer(row[0]);
            const std::int64_t last = in.to_integer(row.size() > 1 ? row[1] : "");
            const std::int64_t step = row.size() > 2 && !row[2].empty() ? in.to_integer(row[2]) : 1;
            if (first < 0 || step < 1)
              in.fail("A range of elements must go up.");
            for (auto at = numbered.lower_bound(first); at != numbered.end() && at->first <= last;
                 ++at, spend(1))
              if ((at->first - first) % step == 0)
                members.push_back(at->second);
          }
          else
            for (const std::string_view word : row)
              for (const std::size_t member :
                   word.empty() ? std::vector<std::size_t>() : members_of(word, source))
                members.push_back(member);
        }
        add_to_set(scopes[scope], block["elset"], members, !block.has("internal"));
      }

      /// Names do not depend on the letter case.
      unsigned int label_for(const std::string_view name)
      {
        return mesh.patches.label(
            {mesh.patches.number_for(spellings.try_emplace(lower_case(name), name).first->second)});
      }

      void add_to_set(Scope &scope,
                      const std::string_view name,
                      const std::vector<std::size_t> &members,
                      const bool is_patch)
      {
        std::vector<std::size_t> &set = scope.sets[lower_case(name)];
        set.insert(set.end(), members.begin(), members.end());
        for (const std::size_t member : members)
          if (Element &element = elements[member]; is_patch && element.type.n_corners > 0)
            element.label = mesh.patches.label_of_union(element.label, label_for(name));
      }

      /// Shells, and the sides S1 to S6 of solids.
      void read_surface(const AbaqusBlock &block, const std::string &scope)
      {
        static const std::map<unsigned int, std::string_view> sides{
            {4, "012 031 132 230"},
            {5, "0123 041 142 243 340"},
            {6, "012 354 0341 1452 2530"},
            {8, "0123 4765 0451 1562 2673 3740"}};
        for (const auto &row : block.rows)
        {
          in.point_at(row[0]);
          for (const std::size_t member : members_of(row[0], scope))
            if (Element &element = elements[member]; element.type.n_corners > 0)
              element.label = mesh.patches.label_of_union(element.label, label_for(block["name"]));
            else if (element.type.solid != nullptr && row.size() > 1 && !row[1].empty())
            {
              SolidShape shape = *element.type.solid;
              shape.faces = sides.at(shape.n_corners);
              const std::vector<FileFace> faces = local_faces(shape, element.nodes.size());
              const std::int64_t side = parse_integer(row[1].substr(1)).value_or(0);
              if (side < 1 || side > static_cast<std::int64_t>(faces.size()))
                in.fail("Element ", element.number, " has no side ", excerpt(row[1]), '.');
              FileFace face = faces[side - 1];
              for (unsigned int &node : face.nodes)
                node = element.nodes[node];
              mesh.faces.push_back({face.nodes, face.n_corners, label_for(block["name"]), -1});
            }
        }
      }

      Scanner in;
      const std::vector<AbaqusBlock> blocks;
      std::size_t budget;
      FileMesh mesh;
      std::map<std::string, Range> parts;
      std::map<std::string, Scope> scopes;
      std::vector<Element> elements;
      std::map<std::string, std::string> spellings;
    };
  } // namespace

  FileMesh parse_abaqus(const std::string_view bytes) { return AbaqusReader(bytes).read(); }
} // namespace nearbem::internal
