// Gmsh's MSH 2 and 4.1, as text or binary.
#include "mesh/formats/formats.h"
#include "mesh/formats/node_tags.h"

#include <array>

namespace nearbem::internal
{
  namespace
  {
    std::map<std::int64_t, CellType> gmsh_cell_types()
    {
      static constexpr SolidShape tetrahedron{4, tetrahedron_faces, "01 12 20 30 32 31"};
      static constexpr SolidShape hexahedron{
          8, hexahedron_faces, "01 03 04 12 15 23 26 37 45 47 56 67 0321 0154 0473 1265 2376 4567"};
      static constexpr SolidShape prism{6, prism_faces,
                                        "01 02 03 12 14 25 34 35 45 0143 0352 1254"};
      std::map<std::int64_t, CellType> types{{15, {1}},
                                             {16, {8, 4}},
                                             {4, {4, 0, &tetrahedron}},
                                             {11, {10, 0, &tetrahedron}},
                                             {5, {8, 0, &hexahedron}},
                                             {17, {20, 0, &hexahedron}},
                                             {12, {27, 0, &hexahedron}},
                                             {6, {6, 0, &prism}},
                                             {18, {15, 0, &prism}},
                                             {13, {18, 0, &prism}},
                                             {7, {5, 0, &gmsh_pyramid}},
                                             {19, {13, 0, &gmsh_pyramid}},
                                             {14, {14, 0, &gmsh_pyramid}}};

      // Orders 1 to 10.
      constexpr std::array lines{1, 8, 26, 27, 28, 62, 63, 64, 65, 66};
      constexpr std::array triangles{2, 9, 21, 23, 25, 42, 43, 44, 45, 46};
      constexpr std::array quadrilaterals{3, 10, 36, 37, 38, 47, 48, 49, 50, 51};
      for (unsigned int i = 0; i < lines.size(); ++i)
      {
        const unsigned int per_edge = i + 2;
        types[lines[i]] = {per_edge};
        types[triangles[i]] = {per_edge * (per_edge + 1) / 2, 3};
        types[quadrilaterals[i]] = {per_edge * per_edge, 4};
      }
      return types;
    }

    class GmshReader
    {
    public:
      explicit GmshReader(const std::string_view bytes)
        : in(bytes)
      {}

      FileMesh read()
      {
        while (in.accept("$Comments"))
          skip_section("$EndComments");
        if (!in.accept("$MeshFormat"))
          in.fail("This is not a Gmsh mesh of version 2.2 or 4.1: it begins with ",
                  excerpt(in.word()), ", not \"$MeshFormat\".");
        read_format();
        bool has_elements = false;
        while (!in.at_end())
        {
          const std::string_view section = in.word();
          if (section[0] != '$')
            in.fail("Expected a section but found ", excerpt(section), '.');
          in.rest_of_line();
          read_section(std::string(section.substr(1)));
          has_elements = has_elements || section == "$Elements";
        }
        if (!has_elements)
          in.fail("The file ends without an $Elements section. It is truncated, or was saved "
                  "before meshing.");
        return std::move(mesh);
      }

    private:
      void read_format()
      {
        const double version = in.real();
        is_version_2 = version >= 2 && version < 3;
        if (!is_version_2 && version != 4.1)
          in.fail("Gmsh format ", version, " cannot be read. Save the mesh as version 4.1 or 2.2.");
        const bool is_binary = in.count() != 0;
        const unsigned int data_size = in.count();
        if (is_binary)
        {
          if (data_size != 8 && (is_version_2 || data_size != 4))
            in.fail("A data size of ", data_size, " bytes cannot be read.");
          size_type.bytes = data_size;
          in.rest_of_line();
          in.encoding =
              in.unread().substr(0, 1) == "\1" ? Encoding::little_endian : Encoding::big_endian;
          if (in.integer() != 1)
            in.fail("The mark of the byte order is damaged.");
        }
        in.expect("$EndMeshFormat");
      }

      void read_section(const std::string &name)
      {
        if (name == "PhysicalNames")
          read_names();
        else if (name == "Entities" && !is_version_2)
          read_entities();
        else if (name == "PartitionedEntities")
          in.fail("The mesh is partitioned. Save it whole.");
        else if (is_version_2 && (name == "Nodes" || name == "ParametricNodes"))
          read_nodes_2(name != "Nodes");
        else if (name == "Nodes")
          read_nodes_4();
        else if (name == "Elements")
          is_version_2 ? read_elements_2() : read_elements_4();
        else
          return skip_section("$End" + name);
        in.expect("$End" + name);
      }

      void skip_section(const std::string &end)
      {
        const std::size_t length = in.unread().find(end);
        if (length == std::string_view::npos)
          in.fail_as_truncated();
        in.skip_bytes(length + end.size());
      }

      /// For the counts that are text even in a binary file.
      std::int64_t count_on_own_line()
      {
        const std::int64_t n = in.to_integer(in.word());
        in.rest_of_line();
        return n;
      }

      /// The sign only records an orientation.
      unsigned int physical_number(const std::int64_t tag) const
      {
        if (tag < -INT32_MAX || tag > INT32_MAX)
          in.fail("The physical tag ", tag, " is out of range.");
        return static_cast<unsigned int>(std::abs(tag));
      }

      void read_names()
      {
        for (std::int64_t n = count_on_own_line(); n > 0; --n)
        {
          const std::int64_t dimension = in.to_integer(in.word());
          const unsigned int number = physical_number(in.to_integer(in.word()));
          std::string_view name = in.rest_of_line();
          if (name.size() >= 2 && name.front() == '"' && name.back() == '"')
            name = name.substr(1, name.size() - 2);
          if (dimension == 2)
            mesh.patches.names[number] = name;
        }
      }

      void read_entities()
      {
        std::array<unsigned int, 4> counts{};
        for (unsigned int &n : counts)
          n = in.count(size_type);
        for (unsigned int dimension = 0; dimension < 4; ++dimension)
          for (unsigned int i = 0; i < counts[dimension]; ++i)
          {
            const std::int64_t tag = in.integer();
            in.skip_numbers(dimension == 0 ? 3 : 6, double_type);
            std::vector<unsigned int> groups;
            for (unsigned int n = in.count(size_type); n > 0; --n)
              groups.push_back(physical_number(in.integer()));
            if (dimension == 2)
              surface_labels[tag] = mesh.patches.label(groups);
            if (dimension > 0)
              in.skip_numbers(in.count(size_type), int32_type);
          }
      }

      void read_nodes_2(const bool parametric)
      {
        for (std::int64_t n = count_on_own_line(); n > 0; --n)
        {
          tags.read_new(in);
          mesh.vertices.push_back(in.point());
          if (parametric)
          {
            const unsigned int dimension = in.count();
            in.integer();
            in.skip_numbers(dimension < 3 ? dimension : 0, double_type);
          }
        }
      }

      /// Version 4 follows the number of blocks with a total and a range of tags.
      unsigned int read_block_count()
      {
        const unsigned int n_blocks = in.count(size_type);
        in.skip_numbers(3, size_type);
        return n_blocks;
      }

      void read_nodes_4()
      {
        for (unsigned int block = read_block_count(); block > 0; --block)
        {
          const unsigned int dimension = in.count();
          in.integer();
          const bool parametric = in.integer() != 0;
          const unsigned int n = in.count(size_type);
          for (unsigned int i = 0; i < n; ++i)
            tags.read_new(in, size_type);
          for (unsigned int i = 0; i < n; ++i)
          {
            mesh.vertices.push_back(in.point());
            in.skip_numbers(parametric ? dimension : 0, double_type);
          }
        }
      }

      CellType read_cell_type()
      {
        static const std::map<std::int64_t, CellType> types = gmsh_cell_types();
        const std::int64_t code = in.integer();
        const auto found = types.find(code);
        if (found == types.end())
          in.fail("Gmsh's element type ", code,
                  " cannot be read. Save the mesh with elements of first or second order.");
        return found->second;
      }

      void read_element_2(const CellType &type, const unsigned int n_tags)
      {
        const unsigned int group = n_tags > 0 ? physical_number(in.integer()) : 0;
        in.skip_numbers(std::max(n_tags, 1U) - 1, int32_type);
        mesh.add_cell(type, tags.read_cell(in, type.n_nodes),
                      group == 0 ? 0 : mesh.patches.label({group}));
      }

      void read_elements_2()
      {
        for (std::int64_t left = count_on_own_line(); left > 0;)
          if (in.encoding == Encoding::ascii)
          {
            in.integer();
            const CellType type = read_cell_type();
            read_element_2(type, in.count());
            --left;
          }
          else
          {
            const CellType type = read_cell_type();
            const unsigned int n = in.count();
            const unsigned int n_tags = in.count();
            for (unsigned int i = 0; i < n; ++i, --left)
            {
              in.integer();
              read_element_2(type, n_tags);
            }
          }
      }

      void read_elements_4()
      {
        for (unsigned int block = read_block_count(); block > 0; --block)
        {
          in.integer();
          const unsigned int label = surface_labels[in.integer()];
          const CellType type = read_cell_type();
          for (unsigned int n = in.count(size_type); n > 0; --n)
          {
            in.integer(size_type);
            mesh.add_cell(type, tags.read_cell(in, type.n_nodes, size_type), label);
          }
        }
      }

      Scanner in;
      FileMesh mesh;
      NodeTags tags;
      std::map<std::int64_t, unsigned int> surface_labels;
      NumberType size_type{NumberType::unsigned_integer, 8};
      bool is_version_2 = false;
    };
  } // namespace

  FileMesh parse_gmsh(const std::string_view bytes) { return GmshReader(bytes).read(); }
} // namespace nearbem::internal
