// The folder of results. What has a result's name in it is whole, and belongs to one case.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <vector>

namespace examples
{
  /// Writes through to the disk, or throws with the name and the system's reason.
  void write_file(const std::filesystem::path &path, const std::string &content);

  class OutputFolder
  {
  public:
    /// Creates and locks the folder, and proves that it can be written, or throws BadInput. Results
    /// that are there with another identity move to a subfolder; with `overwrite` they are
    /// deleted if they have an identity at all. None of `inputs` may be among them.
    OutputFolder(const std::string &path,
                 const std::string &identity,
                 const std::vector<std::string> &inputs,
                 bool overwrite,
                 std::ostream &log);
    OutputFolder(const OutputFolder &) = delete;
    OutputFolder &operator=(const OutputFolder &) = delete;
    ~OutputFolder();

    /// An empty folder to write into.
    std::filesystem::path stage() const;

    /// Moves what was staged to a subfolder in one step, or with an empty name to the folder
    /// itself.
    void commit(const std::string &name) const;

    const std::filesystem::path path;

  private:
    void prepare(const std::string &identity,
                 const std::vector<std::string> &inputs,
                 bool overwrite,
                 std::ostream &log) const;

    const std::filesystem::path staging;
    int lock = -1;
  };
} // namespace examples
