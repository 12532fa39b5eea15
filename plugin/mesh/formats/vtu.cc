// VTK's XML format for unstructured grids.
#include "mesh/formats/formats.h"
#include "mesh/formats/vtk_cells.h"
#include "mesh/formats/vtu_arrays.h"

#include <expat.h>

#include <memory>

namespace nearbem::internal
{
  namespace
  {
    struct VtuPiece
    {
      struct Entry : VtuArray
      {
        /// Points, Cells, PointData or CellData.
        std::string section;
        std::size_t line;
      };

      XmlAttributes attributes;
      std::vector<Entry> arrays;
    };

    /// The elements, up to the appended data, which are not XML.
    class VtuOutline
    {
    public:
      explicit VtuOutline(const std::string_view bytes)
        : parser(XML_ParserCreate(nullptr), XML_ParserFree)
      {
        const std::size_t appended = bytes.find("<AppendedData");
        const std::size_t underscore = bytes.find('_', appended);
        const std::string_view xml = bytes.substr(0, underscore);
        if (underscore != std::string_view::npos)
          storage.appended = bytes.substr(underscore + 1);

        XML_SetUserData(parser.get(), this);
        XML_SetElementHandler(
            parser.get(),
            [](void *self, const char *name, const char **pairs) {
              static_cast<VtuOutline *>(self)->open(name, pairs);
            },
            [](void *self, const char *) { static_cast<VtuOutline *>(self)->path.pop_back(); });
        XML_SetCharacterDataHandler(
            parser.get(), [](void *self, const char *characters, const int n) {
              if (auto &outline = *static_cast<VtuOutline *>(self); outline.is_in_array())
                outline.pieces.back().arrays.back().content.append(characters, n);
            });
        // No VTK file declares entities, with which a small file can fill the memory.
        XML_SetStartDoctypeDeclHandler(
            parser.get(), [](void *self, const char *, const char *, const char *, int) {
              XML_StopParser(static_cast<VtuOutline *>(self)->parser.get(), XML_FALSE);
            });
        constexpr std::size_t step = 1U << 24U;
        for (std::size_t done = 0; done < xml.size(); done += step)
          if (XML_Parse(parser.get(), xml.data() + done,
                        static_cast<int>(std::min(step, xml.size() - done)),
                        static_cast<int>(done + step >= xml.size() &&
                                         underscore == std::string_view::npos)) != XML_STATUS_OK)
            throw MeshFault(text("This is not a whole VTU file: ",
                                 XML_ErrorString(XML_GetErrorCode(parser.get())), '.'),
                            text("line ", XML_GetCurrentLineNumber(parser.get())));
      }

      VtuStorage storage;
      std::vector<VtuPiece> pieces;

    private:
      bool is_in_array() const
      {
        return path.size() == 5 && path[2] == "Piece" && path[4] == "DataArray";
      }

      void open(const std::string &name, const char **pairs)
      {
        XmlAttributes attributes;
        for (; *pairs != nullptr; pairs += 2)
          attributes[pairs[0]] = pairs[1];
        path.push_back(name);
        if (path.size() == 1)
          storage.attributes = attributes;
        else if (name == "AppendedData")
          storage.appended_is_raw = attribute(attributes, "encoding") == "raw";
        else if (path.size() == 3 && name == "Piece")
          pieces.push_back({attributes, {}});
        else if (is_in_array())
          pieces.back().arrays.push_back(
              {{attributes, ""}, path[3], XML_GetCurrentLineNumber(parser.get())});
      }

      std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser;
      std::vector<std::string> path;
    };

    class VtuPieceReader
    {
    public:
      VtuPieceReader(const VtuStorage &storage, const VtuPiece &piece, FileMesh &mesh)
        : storage(storage)
        , piece(piece)
        , mesh(mesh)
        , first_point(mesh.vertices.size())
        , first_cell(mesh.next_cell)
        , n_points(size("NumberOfPoints"))
        , n_cells(size("NumberOfCells"))
      {}

      void read_mesh()
      {
        if (n_cells == 0)
          return;
        const std::vector<double> points = values_of(find("Points", ""), 3 * n_points);
        for (std::size_t p = 0; p < n_points; ++p)
        {
          const Vec3 &vertex =
              mesh.vertices.emplace_back(Vec3{points[3 * p], points[3 * p + 1], points[3 * p + 2]});
          if (!std::isfinite(vertex.x + vertex.y + vertex.z))
            refuse("The vertex ", position(vertex), " is not finite.");
        }
        const std::vector<double> types = values_of(find("Cells", "types"), n_cells);
        const std::vector<double> ends = values_of(find("Cells", "offsets"), n_cells);
        const std::vector<double> nodes =
            values_of(find("Cells", "connectivity"), index(ends.back(), INT32_MAX));
        std::vector<double> ids;
        for (const VtuPiece::Entry &array : piece.arrays)
          if (ids.empty() && array.section == "CellData" &&
              names_patches(attribute(array.attributes, "Name")))
            ids = values_of(array, n_cells);

        for (std::size_t c = 0, next = 0; c < n_cells; ++c)
        {
          std::vector<unsigned int> own;
          for (const std::size_t end = index(ends[c], nodes.size() + 1); next < end; ++next)
            own.push_back(static_cast<unsigned int>(first_point + index(nodes[next], n_points)));
          add_vtk_cell(mesh, index(types[c], 256), std::move(own),
                       ids.empty() ? 0 : label_of_id(mesh, ids[c]));
          mesh.next_cell = first_cell + static_cast<std::int64_t>(c) + 1;
        }
      }

      /// The arrays of all pieces that have one name are one.
      void read_data()
      {
        for (const VtuPiece::Entry &entry : piece.arrays)
        {
          const std::string name = attribute(entry.attributes, "Name");
          const bool on_nodes = entry.section == "PointData";
          const std::int64_t width =
              parse_integer(attribute(entry.attributes, "NumberOfComponents")).value_or(1);
          if (n_cells == 0 || (!on_nodes && entry.section != "CellData") || width < 1 ||
              width > 9 || attribute(entry.attributes, "type") == "String")
            continue;
          auto array =
              std::find_if(mesh.arrays.begin(), mesh.arrays.end(), [&](const DataArray &other) {
                return other.name == name && other.on_nodes == on_nodes &&
                       other.n_components == width;
              });
          if (array == mesh.arrays.end())
            array = mesh.arrays.insert(array, {name, on_nodes, static_cast<unsigned int>(width)});
          const std::size_t n = on_nodes ? n_points : n_cells;
          for (const double value : values_of(entry, n * array->n_components))
            array->values.push_back(value);
          for (std::size_t i = 0; i < n; ++i)
            array->numbers.push_back(
                static_cast<std::int64_t>(i + (on_nodes ? first_point : first_cell)));
        }
      }

    private:
      std::size_t size(const std::string &name) const
      {
        const std::int64_t n =
            parse_integer(stripped(attribute(piece.attributes, name))).value_or(-1);
        if (n < 0 || n > INT32_MAX)
          refuse("A piece has no proper ", name, '.');
        return static_cast<std::size_t>(n);
      }

      static unsigned int index(const double value, const std::size_t limit)
      {
        if (!(value >= 0 && value < static_cast<double>(limit)) || value != std::floor(value))
          refuse("The cells have the point, offset or type ", value, ", which is out of range.");
        return static_cast<unsigned int>(value);
      }

      /// Any array of the section, if the name is empty.
      const VtuPiece::Entry &find(const std::string &section, const std::string &name) const
      {
        for (const VtuPiece::Entry &array : piece.arrays)
          if (array.section == section &&
              (name.empty() || attribute(array.attributes, "Name") == name))
            return array;
        refuse("A piece lacks its ", name.empty() ? "points" : name, '.');
      }

      std::vector<double> values_of(const VtuPiece::Entry &array, const std::size_t expected) const
      {
        try
        {
          std::vector<double> values = storage.numbers(array);
          if (values.size() != expected)
            refuse("The array has ", values.size(), " values, where ", expected, " are needed.");
          return values;
        }
        catch (const MeshFault &fault)
        {
          throw MeshFault(fault.what(), text("the array at line ", array.line));
        }
      }

      const VtuStorage &storage;
      const VtuPiece &piece;
      FileMesh &mesh;
      const std::size_t first_point;
      const std::int64_t first_cell;
      const std::size_t n_points;
      const std::size_t n_cells;
    };
  } // namespace

  FileMesh parse_vtu(const std::string_view bytes, const bool with_data)
  {
    const VtuOutline outline(bytes);
    if (const std::string type = attribute(outline.storage.attributes, "type");
        type != "UnstructuredGrid")
      refuse("This is not a VTU file: its type is ", excerpt(type), ", not UnstructuredGrid.");
    FileMesh mesh;
    for (const VtuPiece &piece : outline.pieces)
    {
      VtuPieceReader reader(outline.storage, piece, mesh);
      reader.read_mesh();
      if (with_data)
        reader.read_data();
    }
    return mesh;
  }
} // namespace nearbem::internal
