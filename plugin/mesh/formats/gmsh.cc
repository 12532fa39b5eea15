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
      GmshReader(const std::string_view bytes, const bool with_data)
        : in(bytes)
        , with_data(with_data)
      {}

      FileMesh read()
      {
        while (in.accept("$Comments"))
          skip_section("$EndComments");
        if (in.peek().substr(0, 1) == "(")
          in.fail("This is ANSYS Fluent's format, which has the extension .msh too, and which "
                  "meshio writes for it unless told otherwise. Convert it with \"meshio convert "
                  "--input-format ansys IN.msh OUT.vtu\", or write it with the format gmsh22.");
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
        mesh.hint_for_holes =
            "If there are physical groups, Gmsh saves only their cells: put every surface in one.";
        if (is_version_2 && !mesh.patches.names.empty() &&
            std::all_of(mesh.faces.begin(), mesh.faces.end(),
                        [](const FileFace &face) { return face.label == 0; }))
          mesh.notes.push_back(
              text(note_on_lost_patches,
                   " in the physical groups that the file names: Mesh.SaveAll drops the tags in "
                   "format 2.2. Save it in format 4.1, or without SaveAll."));
        return std::move(mesh);
      }

    private:
      void read_format()
      {
        const double version = in.real();
        is_version_2 = version >= 2 && version < 3;
        if (!is_version_2 && version != 4.1)
          in.fail(
              "Gmsh format ", version, version == std::floor(version) ? ".0" : "",
              " cannot be read. Convert it with \"gmsh IN.msh -save -format msh41 -o OUT.msh\".");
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
        else if (with_data && (name == "NodeData" || name == "ElementData"))
          read_data(name == "NodeData");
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
          const std::string_view name = unquoted(in.rest_of_line());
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
          tags.declare(in, in.integer(), mesh);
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
            tags.declare(in, in.integer(size_type), mesh);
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
            mesh.next_cell = in.integer();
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
              mesh.next_cell = in.integer();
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
            mesh.next_cell = in.integer(size_type);
            mesh.add_cell(type, tags.read_cell(in, type.n_nodes, size_type), label);
          }
        }
      }

      /// The head of a view is text even in a binary file.
      void read_data(const bool on_nodes)
      {
        DataArray array{"", on_nodes};
        for (std::int64_t i = 0, n = count_on_own_line(); i < n; ++i)
        {
          if (in.at_end())
            in.fail_as_truncated();
          if (const std::string_view name = unquoted(in.rest_of_line()); i == 0)
            array.name = name;
        }
        for (std::int64_t n = count_on_own_line(); n > 0; --n)
          in.word();
        std::vector<std::int64_t> counts;
        for (std::int64_t n = count_on_own_line(); n > 0; --n)
          counts.push_back(count_on_own_line());
        if (counts.size() < 3 || counts[1] < 1 || counts[1] > 9)
          in.fail("The view ", excerpt(array.name), " does not say how many values it has.");
        array.n_components = static_cast<unsigned int>(counts[1]);
        for (std::int64_t n = counts[2]; n > 0; --n)
        {
          array.numbers.push_back(in.integer());
          for (unsigned int c = 0; c < array.n_components; ++c)
            array.values.push_back(in.real());
        }
        mesh.arrays.push_back(std::move(array));
      }

      Scanner in;
      bool with_data;
      FileMesh mesh;
      NodeTags tags;
      std::map<std::int64_t, unsigned int> surface_labels;
      NumberType size_type{NumberType::unsigned_integer, 8};
      bool is_version_2 = false;
    };
  } // namespace

  FileMesh parse_gmsh(const std::string_view bytes, const bool with_data)
  {
    return GmshReader(bytes, with_data).read();
  }
} // namespace nearbem::internal
