// The folder of results, which all belong to one case. A result is whole once it has its summary.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <string>
#include <vector>

namespace examples
{
  class OutputFolder
  {
  public:
    /// Creates and locks the folder, and proves that it can be written, or throws BadInput. Results
    /// that are there with another identity move to a subfolder; with `overwrite` they are
    /// deleted if they have an identity at all. None of `inputs` may be among them. Other
    /// files are never deleted, and no link is followed. `log` must outlive the object.
    OutputFolder(const std::string &path,
                 const std::string &identity,
                 const std::vector<std::string> &inputs,
                 bool overwrite,
                 std::ostream &log);

    /// For one of several writers to a folder that this run holds already.
    OutputFolder(const std::string &path, std::size_t writer, std::ostream &log);
    OutputFolder(const OutputFolder &) = delete;
    OutputFolder &operator=(const OutputFolder &) = delete;
    ~OutputFolder();

    /// Where the holder of a folder stages. Other writers stage within that.
    static std::filesystem::path staging_of(const std::filesystem::path &folder)
    {
      return folder / ".unfinished";
    }

    /// An empty folder to write into.
    std::filesystem::path stage() const;

    /// Moves what was staged to a subfolder, or with an empty name to the folder itself. A new
    /// subfolder appears in one step; in one that is there, the summary comes last.
    void commit(const std::string &name) const;

    /// Whether the whole result of that name is there.
    bool has_result(const std::string &name) const;

    const std::filesystem::path path;
    const std::filesystem::path staging;

  private:
    void prepare(const std::string &identity,
                 const std::vector<std::string> &inputs,
                 bool overwrite) const;

    /// Moves a staged file or folder to its place, and keeps the user's files that are there.
    void install(const std::filesystem::path &staged, const std::filesystem::path &place) const;

    /// Moves entries to a new earlier-N, and warns that `what` was in the output folder.
    void move_aside(const std::vector<std::filesystem::path> &entries,
                    const std::string &what) const;

    std::ostream &log;
    int lock = -1;
  };
} // namespace examples
