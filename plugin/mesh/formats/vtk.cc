// Legacy VTK: POLYDATA and UNSTRUCTURED_GRID, as text or binary, up to version 5.1.
#include "mesh/formats/formats.h"
#include "mesh/formats/scanner.h"
#include "mesh/formats/vtk_cells.h"

namespace nearbem::internal
{
  namespace
  {
    class VtkReader
    {
    public:
      explicit VtkReader(const std::string_view bytes)
        : in(bytes)
      {}

      FileMesh read()
      {
        read_header();
        while (!in.at_end())
          read_section(in.word());

        // Cell data are in this order, whatever the order of the sections.
        for (const unsigned int type :
             {vtk_poly_vertex, vtk_poly_line, vtk_polygon, vtk_triangle_strip})
          for (std::vector<unsigned int> &nodes : polydata[type])
          {
            cells.push_back(std::move(nodes));
            types.push_back(type);
          }
        if (types.size() != cells.size() || (!labels.empty() && labels.size() != cells.size()))
          in.fail("The file has ", cells.size(),
                  " cells, but not as many types or ids. It may be truncated.");
        labels.resize(cells.size());
        for (std::size_t c = 0; c < cells.size(); ++c)
        {
          mesh.next_cell = static_cast<std::int64_t>(c);
          add_vtk_cell(mesh, types[c], std::move(cells[c]), labels[c]);
        }
        return std::move(mesh);
      }

    private:
      using CellArray = std::vector<std::vector<unsigned int>>;

      void read_header()
      {
        const std::string_view first = in.rest_of_line();
        if (lower_case(first).find("vtk datafile") == std::string::npos)
          in.fail("This is not a legacy VTK file: it begins with ", excerpt(first), '.');
        in.rest_of_line();
        const bool is_binary = in.accept("BINARY");
        if (!is_binary)
          in.expect("ASCII");
        in.expect("DATASET");
        if (!in.accept("POLYDATA") && !in.accept("UNSTRUCTURED_GRID"))
          in.fail("The dataset is ", excerpt(in.word()),
                  ", and only POLYDATA and UNSTRUCTURED_GRID can be read.");
        if (is_binary)
          in.encoding = Encoding::big_endian;
      }

      /// The counts after a keyword are text even in a binary file.
      std::size_t read_size()
      {
        const std::int64_t n = in.to_integer(in.word());
        if (n < 0 || n > INT32_MAX)
          in.fail("The count ", n, " is out of range.");
        return static_cast<std::size_t>(n);
      }

      NumberType read_type()
      {
        constexpr auto with_sign = NumberType::signed_integer;
        constexpr auto no_sign = NumberType::unsigned_integer;
        static const std::map<std::string, NumberType> known{{"char", {with_sign, 1}},
                                                             {"signed_char", {with_sign, 1}},
                                                             {"unsigned_char", uint8_type},
                                                             {"short", {with_sign, 2}},
                                                             {"unsigned_short", {no_sign, 2}},
                                                             {"int", int32_type},
                                                             {"vtkidtype", int32_type},
                                                             {"vtktypeint32", int32_type},
                                                             {"unsigned_int", {no_sign, 4}},
                                                             {"vtktypeuint32", {no_sign, 4}},
                                                             {"long", {with_sign, 8}},
                                                             {"vtktypeint64", {with_sign, 8}},
                                                             {"unsigned_long", {no_sign, 8}},
                                                             {"vtktypeuint64", {no_sign, 8}},
                                                             {"float", float_type},
                                                             {"double", double_type}};
        const std::string_view name = in.word();
        const auto found = known.find(lower_case(name));
        if (found == known.end())
          in.fail("Arrays of type ", excerpt(name), " cannot be read.");
        return found->second;
      }

      NumberType read_type_to_line_end()
      {
        const NumberType type = read_type();
        in.rest_of_line();
        return type;
      }

      void skip_metadata()
      {
        if (in.accept("METADATA"))
          for (in.rest_of_line(); !in.rest_of_line().empty();)
            ;
      }

      void read_section(const std::string_view keyword)
      {
        static const std::map<std::string, unsigned int> polydata_types{
            {"vertices", vtk_poly_vertex},
            {"lines", vtk_poly_line},
            {"polygons", vtk_polygon},
            {"triangle_strips", vtk_triangle_strip}};
        const std::string key = lower_case(keyword);
        if (const auto found = polydata_types.find(key); found != polydata_types.end())
          polydata[found->second] = read_cell_array();
        else if (key == "cells")
          cells = read_cell_array();
        else if (key == "points")
        {
          const std::size_t n = read_size();
          const NumberType type = read_type_to_line_end();
          for (std::size_t i = 0; i < n; ++i)
            mesh.vertices.push_back(in.point(type));
        }
        else if (key == "cell_types")
        {
          const std::size_t n = read_size();
          in.rest_of_line();
          types = read_indices(n, int32_type);
        }
        else if (key == "cell_data" || key == "point_data")
        {
          in_cell_data = key == "cell_data";
          n_tuples = read_size();
        }
        else if (key == "field")
          read_field();
        else if (key == "scalars")
          read_scalars();
        else
          skip_attribute(keyword);
        skip_metadata();
      }

      std::vector<unsigned int> read_indices(std::size_t n, const NumberType type)
      {
        std::vector<unsigned int> indices;
        for (; n > 0; --n)
          indices.push_back(
              in.count(type)); // NOLINT(performance-inefficient-vector-operation): n may be damaged
        return indices;
      }

      CellArray read_cell_array()
      {
        const std::size_t n = read_size();
        const std::size_t n_indices = read_size();
        in.rest_of_line();
        CellArray array;
        if (!in.accept("OFFSETS"))
        {
          while (array.size() < n)
            array.push_back(read_indices(in.count(), int32_type));
          return array;
        }

        const std::vector<unsigned int> offsets = read_indices(n, read_type_to_line_end());
        if (n > 0 && (offsets[0] != 0 || offsets.back() != n_indices ||
                      !std::is_sorted(offsets.begin(), offsets.end())))
          in.fail("The offsets do not rise from 0 to ", n_indices, '.');
        skip_metadata();
        in.expect("CONNECTIVITY");
        const NumberType type = read_type_to_line_end();
        for (std::size_t c = 1; c < n; ++c)
          array.push_back(read_indices(offsets[c] - offsets[c - 1], type));
        return array;
      }

      /// Takes the patches, and skips the rest.
      void read_values(const std::string_view name, const std::size_t n, const NumberType type)
      {
        if (!in_cell_data || !labels.empty() || !names_patches(name))
          return in.skip_numbers(n, type);
        while (labels.size() < n)
          labels.push_back(label_of_id(mesh, in.real(type)));
      }

      void read_scalars()
      {
        const std::string_view name = in.word();
        const NumberType type = read_type();
        const std::size_t n_components = in.at_line_end() ? 1 : read_size();
        in.rest_of_line();
        if (in.accept("LOOKUP_TABLE"))
          in.rest_of_line();
        read_values(name, n_tuples * n_components, type);
      }

      void skip_string()
      {
        if (in.unread().empty())
          in.fail_as_truncated();
        if (in.encoding == Encoding::ascii)
        {
          in.rest_of_line();
          return;
        }
        // The top two bits say whether the length takes 8, 4, 2 or 1 bytes.
        const unsigned int first = in.count(uint8_type);
        std::size_t length = first & 0x3FU;
        for (unsigned int i = 1; i < 8U >> (first >> 6U); ++i)
          length = length << 8U | in.count(uint8_type);
        in.skip_bytes(length);
      }

      void read_field()
      {
        in.word();
        for (std::size_t n_arrays = read_size(); n_arrays > 0; --n_arrays)
        {
          const std::string_view name = in.word();
          const std::size_t n_components = read_size();
          const std::size_t n = n_components * read_size();
          if (in.accept("string"))
          {
            in.rest_of_line();
            for (std::size_t i = 0; i < n; ++i)
              skip_string();
          }
          else
            read_values(name, n, read_type_to_line_end());
          skip_metadata();
        }
      }

      void skip_attribute(const std::string_view keyword)
      {
        static const std::map<std::string, std::size_t> widths{
            {"vectors", 3},    {"normals", 3},      {"tensors", 9},   {"tensors6", 6},
            {"global_ids", 1}, {"pedigree_ids", 1}, {"edge_flags", 1}};
        const std::string key = lower_case(keyword);
        const auto found = widths.find(key);
        const bool is_colour = key == "color_scalars" || key == "lookup_table";
        if (found == widths.end() && !is_colour && key != "texture_coordinates")
          in.fail("Expected a section but found ", excerpt(keyword), '.');
        in.word();
        const std::size_t width = found != widths.end() ? found->second : read_size();
        const NumberType type = is_colour ? uint8_type : read_type();
        in.rest_of_line();
        in.skip_numbers(width * (key == "lookup_table" ? 4 : n_tuples), type);
      }

      Scanner in;
      FileMesh mesh;
      CellArray cells;
      std::map<unsigned int, CellArray> polydata;
      std::vector<unsigned int> types;
      std::vector<unsigned int> labels;
      std::size_t n_tuples = 0;
      bool in_cell_data = false;
    };
  } // namespace

  FileMesh parse_vtk(const std::string_view bytes) { return VtkReader(bytes).read(); }
} // namespace nearbem::internal
