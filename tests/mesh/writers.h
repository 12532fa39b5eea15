// A surface of triangles as a file of each format. The last two triangles are a patch, "lid".
#pragma once

#include "bodies.h"
#include "mesh/formats/scanner.h"

#include <cstring>

namespace mesh_tests
{
  /// Writes strings as they are, and numbers in its encoding with the width of their type.
  class FileWriter
  {
  public:
    explicit FileWriter(const Encoding kind)
      : encoding(kind)
    {
      out.precision(17);
    }

    template <typename... Items>
    void put(const Items &...items)
    {
      (put_one(items), ...);
    }

    template <typename... Items>
    void record(const Items &...items)
    {
      put(items..., is_text() ? "\n" : "");
    }

    bool is_text() const { return encoding == Encoding::ascii; }
    std::string bytes() const { return out.str(); }

  private:
    template <typename Item>
    void put_one(const Item &item)
    {
      if constexpr (std::is_same_v<Item, Vec3>)
        put(item.x, item.y, item.z);
      else if constexpr (!std::is_arithmetic_v<Item>)
        out << item;
      else if (is_text())
        out << +item << ' ';
      else
      {
        std::conditional_t<sizeof item == 8, std::uint64_t, std::uint32_t> bits = 0;
        if constexpr (std::is_integral_v<Item>)
          bits = item;
        else
          std::memcpy(&bits, &item, sizeof item);
        for (std::size_t i = 0; i < sizeof item; ++i)
          out << static_cast<char>(
              bits >> 8 * (encoding == Encoding::big_endian ? sizeof item - 1 - i : i));
      }
    }

    Encoding encoding;
    std::ostringstream out;
  };

  inline int lid_number(const FileMesh &mesh, const std::size_t face)
  {
    return face + 2 >= mesh.faces.size() ? 2 : 1;
  }

  /// Gmsh and UCD files get tags with gaps.
  inline unsigned int sparse_tag(const std::size_t vertex)
  {
    return static_cast<unsigned int>(1000 * vertex + 7);
  }

  inline FileWriter gmsh_header(const char *version, const Encoding encoding)
  {
    FileWriter file(encoding);
    file.put("$MeshFormat\n", version, file.is_text() ? " 0 8\n" : " 1 8\n");
    if (!file.is_text())
      file.put(1, "\n");
    file.put(
        "$EndMeshFormat\n$PhysicalNames\n2\n1 2 \"a curve\"\n2 2 \"lid\"\n$EndPhysicalNames\n");
    return file;
  }

  inline std::string as_gmsh_2(const FileMesh &mesh, const Encoding encoding)
  {
    FileWriter file = gmsh_header("2.2", encoding);
    file.put(text("$Nodes\n", mesh.vertices.size(), '\n'));
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      file.record(sparse_tag(v), mesh.vertices[v]);
    file.put(text("\n$EndNodes\n$Elements\n", mesh.faces.size() + 1, '\n'));
    const auto begin_element = [&](const int type) {
      file.is_text() ? file.put(1, type, 2) : file.put(type, 1, 2, 1);
    };
    begin_element(1);
    file.record(2, 9, sparse_tag(0), sparse_tag(1));
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
    {
      const Polygon &v = mesh.faces[f].nodes;
      begin_element(2);
      file.record(lid_number(mesh, f), 9, sparse_tag(v[0]), sparse_tag(v[1]), sparse_tag(v[2]));
    }
    file.put("\n$EndElements\n");
    return file.bytes();
  }

  inline std::string as_gmsh_4(const FileMesh &mesh, const Encoding encoding)
  {
    const auto wide = [](const std::size_t n) { return std::uint64_t{n}; };
    FileWriter file = gmsh_header("4.1", encoding);
    file.record("$Entities\n", wide(1), wide(0), wide(2), wide(0));
    file.record(1, Vec3{}, wide(0));
    for (const int group : {1, 2})
      file.record(10 + group, Vec3{}, Vec3{}, wide(1), group, wide(1), -4);
    const std::uint64_t n = mesh.vertices.size();
    file.record("\n$EndEntities\n$Nodes\n", wide(1), n, wide(7), wide(sparse_tag(n - 1)));
    file.record(2, 11, 1, n);
    for (std::size_t v = 0; v < n; ++v)
      file.record(wide(sparse_tag(v)));
    for (const Vec3 &p : mesh.vertices)
      file.record(p, 0.25, 0.75);
    const std::uint64_t m = mesh.faces.size();
    file.record("\n$EndNodes\n$Elements\n", m, m, wide(1), m);
    for (std::size_t f = 0; f < m; ++f)
    {
      file.record(2, 10 + lid_number(mesh, f), 2, wide(1));
      file.put(wide(f + 1));
      for (const unsigned int v : mesh.faces[f].nodes)
        file.record(wide(sparse_tag(v)));
    }
    file.put("\n$EndElements\n");
    return file.bytes();
  }

  inline std::string as_stl(const FileMesh &mesh, const Encoding encoding)
  {
    FileWriter file(encoding);
    file.put("solid walls");
    if (!file.is_text())
      file.put(std::string(69, ' '), static_cast<std::uint32_t>(mesh.faces.size()));
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
    {
      if (file.is_text())
        file.put(f + 2 == mesh.faces.size() ? "\nendsolid\nsolid lid" : "",
                 "\nfacet normal 0 0 0\n outer loop\n");
      else
        file.put(0.F, 0.F, 0.F);
      for (const unsigned int v : mesh.faces[f].nodes)
        if (const Vec3 &p = mesh.vertices[v]; file.is_text())
          file.record("  vertex ", p);
        else
          file.put(static_cast<float>(p.x), static_cast<float>(p.y), static_cast<float>(p.z));
      file.is_text() ? file.put(" endloop\nendfacet") : file.put(std::uint16_t{0});
    }
    file.put(file.is_text() ? "\nendsolid\n" : "");
    return file.bytes();
  }

  inline std::string as_obj(const FileMesh &mesh)
  {
    FileWriter file(Encoding::ascii);
    file.put("# a comment\nmtllib absent.mtl\nvn 0 0 1\nvt 0 0\no walls\n");
    for (const Vec3 &p : mesh.vertices)
      file.record("v ", p);
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
    {
      const Polygon &v = mesh.faces[f].nodes;
      file.put(f + 2 == mesh.faces.size() ? "o lid\n" : "",
               text("f ", v[0] + 1, "/1/1 ", v[1] + 1, "//1 \\\n -", mesh.vertices.size() - v[2],
                    " # end\n"));
    }
    return file.bytes();
  }

  inline std::string as_ply(const FileMesh &mesh, const Encoding encoding)
  {
    FileWriter file(encoding);
    const char *binary =
        encoding == Encoding::big_endian ? "binary_big_endian" : "binary_little_endian";
    file.put(text("ply\nformat ", file.is_text() ? "ascii" : binary, " 1.0\ncomment none\n",
                  "element vertex ", mesh.vertices.size(), "\nproperty uchar red\n",
                  "property double x\nproperty double y\nproperty double z\n", "element face ",
                  mesh.faces.size(), "\nproperty list uchar int vertex_indices\n",
                  "property float quality\nend_header\n"));
    for (const Vec3 &p : mesh.vertices)
      file.record(std::uint8_t{10}, p);
    for (const FileFace &face : mesh.faces)
      file.record(std::uint8_t{3}, face.nodes[0], face.nodes[1], face.nodes[2], 0.5F);
    return file.bytes();
  }

  inline std::string
  as_vtk(const FileMesh &mesh, const Encoding encoding, const bool polydata, const bool offsets)
  {
    FileWriter file(encoding);
    const std::size_t n = mesh.faces.size();
    file.put(text("# vtk DataFile Version ", offsets ? "5.1\n\n" : "3.0\ntitle\n",
                  file.is_text() ? "ASCII" : "BINARY", "\nDATASET ",
                  polydata ? "POLYDATA" : "UNSTRUCTURED_GRID", "\nPOINTS ", mesh.vertices.size(),
                  " double\n"));
    for (const Vec3 &p : mesh.vertices)
      file.record(p);
    file.put("\nMETADATA\nINFORMATION 0\n\n", polydata ? "POLYGONS " : "CELLS ");
    file.put(offsets ? text(n + 1, ' ', 3 * n, "\nOFFSETS vtktypeint64\n")
                     : text(n, ' ', 4 * n, '\n'));
    for (std::uint64_t f = 0; offsets && f <= n; ++f)
      file.record(3 * f);
    file.put(offsets ? "\nCONNECTIVITY vtktypeint32\n" : "");
    for (const FileFace &face : mesh.faces)
    {
      if (!offsets)
        file.put(3);
      file.record(face.nodes[0], face.nodes[1], face.nodes[2]);
    }
    file.put(polydata ? "" : text("\nCELL_TYPES ", n, '\n'));
    for (std::size_t f = 0; !polydata && f < n; ++f)
      file.record(5);
    file.put(text("\nCELL_DATA ", n, "\nNORMALS n double\n"));
    for (std::size_t f = 0; f < n; ++f)
      file.record(Vec3{});
    file.put(offsets ? text("\nFIELD data 1\nMaterialID 1 ", n, " int\n")
                     : "\nSCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n");
    for (std::size_t f = 0; f < n; ++f)
      file.record(lid_number(mesh, f));
    return file.bytes();
  }

  inline std::string as_ucd(const FileMesh &mesh)
  {
    FileWriter file(Encoding::ascii);
    file.record("# a comment\n", mesh.vertices.size(), mesh.faces.size(), 0, 0, 0);
    for (std::size_t v = 0; v < mesh.vertices.size(); ++v)
      file.record(sparse_tag(v), mesh.vertices[v]);
    for (std::size_t f = 0; f < mesh.faces.size(); ++f)
    {
      const Polygon &v = mesh.faces[f].nodes;
      file.record(f + 1, lid_number(mesh, f), "tri ", sparse_tag(v[0]), sparse_tag(v[1]),
                  sparse_tag(v[2]));
    }
    return file.bytes();
  }

  struct SampleFile
  {
    const char *extension;
    std::string bytes;
    bool is_text;
    bool has_patches;
  };

  inline std::vector<SampleFile> in_every_format(const FileMesh &mesh)
  {
    std::vector<SampleFile> files{{".obj", as_obj(mesh), true, true},
                                  {".INP", as_ucd(mesh), true, true}};
    for (const Encoding encoding : {Encoding::ascii, Encoding::little_endian, Encoding::big_endian})
    {
      const bool is_text = encoding == Encoding::ascii;
      files.push_back({".msh", as_gmsh_2(mesh, encoding), is_text, true});
      files.push_back({".MSH", as_gmsh_4(mesh, encoding), is_text, true});
      files.push_back({".ply", as_ply(mesh, encoding), is_text, false});
      if (encoding != Encoding::big_endian)
        files.push_back({".Stl", as_stl(mesh, encoding), is_text, is_text});
      for (unsigned int i = 0; i < 4 && encoding != Encoding::little_endian; ++i)
        files.push_back({".vtk", as_vtk(mesh, encoding, i < 2, i % 2 == 0), is_text, true});
    }
    return files;
  }
} // namespace mesh_tests
