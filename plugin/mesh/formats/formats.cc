#include "mesh/formats/formats.h"

#include "mesh/formats/scanner.h"

#include <filesystem>
#include <fstream>

namespace nearbem::internal
{
  namespace
  {
    using MeshParser = FileMesh (*)(std::string_view);

    MeshParser parser_for(const std::string_view extension)
    {
      static const std::map<std::string, MeshParser> parsers{
          {".msh", parse_gmsh}, {".msh2", parse_gmsh}, {".msh4", parse_gmsh},
          {".stl", parse_stl},  {".obj", parse_obj},   {".ply", parse_ply},
          {".vtk", parse_vtk},  {".inp", parse_ucd},   {".ucd", parse_ucd}};
      const std::string key = lower_case(extension);
      if (const auto found = parsers.find(key); found != parsers.end())
        return found->second;
      if (key == ".geo")
        refuse(
            "A .geo file is a script for Gmsh, and is never run. Mesh it first with \"gmsh -2\".");
      refuse(key.empty() ? "The name has no extension"
                         : "The format " + excerpt(extension) + " cannot be read",
             ". Save the mesh as Gmsh (.msh), STL (.stl), OBJ (.obj), PLY (.ply), legacy VTK "
             "(.vtk) or UCD (.inp, .ucd).");
    }
  } // namespace

  FileMesh parse_mesh(const std::string_view extension, std::string_view bytes)
  {
    const MeshParser parser = parser_for(extension);
    if (bytes.substr(0, 3) == "\xEF\xBB\xBF")
      bytes.remove_prefix(3);
    if (Scanner(bytes).at_end())
      refuse("The file is empty.");
    if (bytes.substr(0, 2) == "\xFF\xFE" || bytes.substr(0, 2) == "\xFE\xFF")
      refuse("The file is UTF-16 text. Save it as UTF-8.");
    return parser(bytes);
  }

  FileMesh load_mesh(const std::string &file)
  {
    namespace fs = std::filesystem;
    std::error_code error;
    const fs::file_status status = fs::status(file, error);
    if (status.type() == fs::file_type::not_found)
      refuse("The file does not exist.");
    if (fs::is_directory(status))
      refuse("This is a directory, not a mesh file.");
    if (!error && !fs::is_regular_file(status))
      refuse("This is not a regular file.");
    const std::uintmax_t size = fs::file_size(file, error);
    if (error)
      refuse("The file cannot be read: ", error.message(), '.');

    // Before reading, so that a large file of another kind is refused at once.
    const std::string extension = fs::path(file).extension().string();
    parser_for(extension);
    // This also keeps every index within 32 bits.
    if (size > std::uintmax_t{1} << 31U)
      refuse("The file has ", size, " bytes, and the limit is 2 GiB.");

    std::string bytes(size, '\0');
    if (!std::ifstream(file, std::ios::binary)
             .read(bytes.data(), static_cast<std::streamsize>(size)))
      refuse("The file cannot be read. Check its permissions.");
    return parse_mesh(extension, bytes);
  }
} // namespace nearbem::internal
