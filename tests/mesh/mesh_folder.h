// A folder for mesh files, which is removed afterwards.
#pragma once

#include <nearbem/surface_mesh.h>

#include "support/messages.h"

#include <boost/test/unit_test.hpp>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace mesh_tests
{
  struct MeshFolder
  {
    MeshFolder() { BOOST_REQUIRE(mkdtemp(path.data()) != nullptr); }

    ~MeshFolder()
    {
      std::error_code ignored;
      std::filesystem::remove_all(path, ignored);
    }

    std::string write(const std::string &name, const std::string &bytes) const
    {
      std::string file = path + '/' + name;
      std::ofstream(file, std::ios::binary) << bytes;
      return file;
    }

    std::string message_for(const std::string &file, const double scale = 1)
    {
      try
      {
        nearbem::read_surface_mesh(file, triangulation, scale);
      }
      catch (const nearbem::ExcInvalidMesh &error)
      {
        return error.message();
      }
      return "accepted";
    }

    std::string path = (std::filesystem::temp_directory_path() / "nearbem-mesh-XXXXXX").string();
    dealii::Triangulation<2, 3> triangulation;
  };
} // namespace mesh_tests
