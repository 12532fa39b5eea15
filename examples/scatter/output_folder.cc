#include "scatter/output_folder.h"

#include "common/bad_input.h"

#include <algorithm>
#include <fstream>
#include <regex>
#include <vector>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

namespace examples
{
  namespace fs = std::filesystem;

  namespace
  {
    /// The user's own files in the folder are left alone.
    std::vector<fs::path> results_in(const fs::path &folder)
    {
      const std::regex ours(
          R"((surface|field|far_field|slice|summary|response)\.csv|(surface|slice)\.vtu|)"
          R"((directivity|slice|response)\.(gp|png)|source_\d+|\d{4,}_[fk]_[-+.e\d]+|case\.txt)");
      std::vector<fs::path> found;
      for (const fs::directory_entry &entry : fs::directory_iterator(folder))
        if (std::regex_match(entry.path().filename().string(), ours))
          found.push_back(entry.path());
      // If a run is killed while it moves them, the identity is still with those that are left.
      std::partition(found.begin(), found.end(),
                     [](const fs::path &p) { return p.filename() != "case.txt"; });
      return found;
    }
  } // namespace

  void write_file(const fs::path &path, const std::string &content)
  {
    const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    int error = file < 0 ? errno : 0;
    for (std::size_t done = 0; error == 0 && done < content.size();)
      if (const ssize_t count = write(file, content.data() + done, content.size() - done);
          count >= 0)
        done += static_cast<std::size_t>(count);
      else if (errno != EINTR)
        error = errno;
    if (error == 0 && fsync(file) != 0 && errno != EINVAL)
      error = errno;
    if (file >= 0 && close(file) != 0 && error == 0)
      error = errno;
    if (error != 0)
      throw fs::filesystem_error("cannot write", path,
                                 std::error_code(error, std::generic_category()));
  }

  OutputFolder::OutputFolder(const std::string &folder,
                             const std::string &identity,
                             const std::vector<std::string> &inputs,
                             const bool overwrite,
                             std::ostream &log)
    : path(folder)
    , staging(path / ".unfinished")
  {
    try
    {
      fs::create_directories(path);
      lock = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
      // Some network file systems have no locks, which is no reason to stop.
      if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      {
        close(lock);
        throw BadInput("Another run is writing to the output folder '" + folder + "'.");
      }
      prepare(identity, inputs, overwrite, log);
    }
    catch (const fs::filesystem_error &error)
    {
      close(lock);
      const std::string message =
          "Cannot write to the output folder '" + folder + "': " + error.code().message() + '.';
      if (error.code() == std::errc::no_space_on_device)
        throw std::runtime_error(message);
      throw BadInput(message);
    }
  }

  OutputFolder::~OutputFolder()
  {
    std::error_code ignored;
    fs::remove_all(staging, ignored);
    close(lock);
  }

  void OutputFolder::prepare(const std::string &identity,
                             const std::vector<std::string> &inputs,
                             const bool overwrite,
                             std::ostream &log) const
  {
    write_file(stage() / "case.txt", identity);
    std::ifstream file(path / "case.txt");
    const std::string present(std::istreambuf_iterator<char>(file), {});
    const std::vector<fs::path> results = results_in(path);
    for (const fs::path &result : results)
      for (const std::string &input : inputs)
        if (std::error_code ignored;
            (fs::weakly_canonical(input, ignored) / "")
                .string()
                .rfind((fs::weakly_canonical(result) / "").string(), 0) == 0)
          throw BadInput("The input '" + input +
                         "' has the name of a result in the output folder, and would be replaced. "
                         "Copy it elsewhere, or choose another --output.");

    // Files that merely have the names of results are the user's own, and are never deleted.
    const bool is_ours = present.rfind(identity.substr(0, identity.find(',')), 0) == 0;
    if (overwrite && is_ours)
      for (const fs::path &result : results)
        fs::remove_all(result);
    else if (present != identity && results.size() > (is_ours ? 1 : 0))
    {
      fs::path aside;
      for (int n = 1; n == 1 || fs::exists(aside); ++n)
        aside = path / ("earlier-" + std::to_string(n));
      fs::create_directory(aside);
      for (const fs::path &result : results)
        fs::rename(result, aside / result.filename());
      log << "Warning: the results of another case, or files with their names, were in the output "
             "folder. They are now in "
          << aside.string() << '.' << std::endl;
    }
    commit("");
  }

  fs::path OutputFolder::stage() const
  {
    fs::remove_all(staging);
    fs::create_directory(staging);
    return staging;
  }

  void OutputFolder::commit(const std::string &name) const
  {
    if (!name.empty())
      return fs::rename(staging, path / name);

    // The summary comes last, and so says that the rest is there.
    std::vector<fs::path> staged(fs::directory_iterator(staging), fs::directory_iterator{});
    std::partition(staged.begin(), staged.end(),
                   [](const fs::path &p) { return p.filename() != "summary.csv"; });
    for (const fs::path &entry : staged)
    {
      if (fs::is_directory(entry))
        fs::remove_all(path / entry.filename());
      fs::rename(entry, path / entry.filename());
    }
  }
} // namespace examples
