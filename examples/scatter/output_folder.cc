#include "scatter/output_folder.h"

#include "common/bad_input.h"
#include "scatter/output_file.h"

#include <algorithm>
#include <array>
#include <fstream>
#include <optional>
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
    /// Each kind of folder may hold those that follow it.
    enum class Level
    {
      top,
      frequency,
      source
    };

    /// A link is a kind of its own.
    fs::file_type kind_of(const fs::path &path) { return fs::symlink_status(path).type(); }

    /// Summaries say that the rest is there, so they come first, to be taken away first and put in
    /// place last. If a run is killed in between, the identity is still with what is left.
    std::vector<fs::path> entries_of(const fs::path &folder)
    {
      std::vector<fs::path> entries(fs::directory_iterator(folder), fs::directory_iterator{});
      std::sort(entries.begin(), entries.end(), [](const fs::path &a, const fs::path &b) {
        const auto rank = [](const fs::path &p) {
          return p.filename() == "summary.csv" ? 0 : (p.filename() == "case.txt" ? 2 : 1);
        };
        return rank(a) != rank(b) ? rank(a) < rank(b) : a > b;
      });
      return entries;
    }

    bool is_result_file(const fs::path &entry, const Level level)
    {
      static const std::regex of_source(
          R"((surface|field|far_field(_directions|_sphere)?|slice)\.csv|(surface|slice)\.vtu|(directivity|slice)\.(gp|png))");
      static const std::regex of_case(R"((response|directivity_map)\.(csv|gp|png)|case\.txt)");
      const std::string name = entry.filename().string();
      return kind_of(entry) == fs::file_type::regular &&
             (std::regex_match(name, of_source) ||
              (level != Level::source && (name == "summary.csv" || name == "patches.csv")) ||
              (level == Level::top && std::regex_match(name, of_case)));
    }

    /// The level of an entry that is a folder of results.
    std::optional<Level> level_of(const fs::path &entry, const Level parent)
    {
      static const std::regex source(R"(source_\d+)");
      static const std::regex frequency(R"(\d{4,}_[fk]_[-+.e\d]+)");
      if (parent == Level::source || kind_of(entry) != fs::file_type::directory)
        return {};
      if (std::regex_match(entry.filename().string(), source))
        return Level::source;
      if (parent == Level::top && std::regex_match(entry.filename().string(), frequency))
        return Level::frequency;
      return {};
    }

    /// The files of results in a folder, and the subfolders that hold any.
    std::vector<fs::path> results_in(const fs::path &folder, const Level level)
    {
      std::vector<fs::path> found;
      for (const fs::path &entry : entries_of(folder))
        if (const std::optional<Level> inner = level_of(entry, level);
            inner ? !results_in(entry, *inner).empty() : is_result_file(entry, level))
          found.push_back(entry);
      return found;
    }

    /// Makes the folder's changes last through a power cut. Not every file system can.
    void sync_folder(const fs::path &folder)
    {
      const int file = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
      const int error =
          file < 0 || (fsync(file) != 0 && errno != EINVAL && errno != ENOTSUP) ? errno : 0;
      if (file >= 0)
        close(file);
      if (error != 0)
        throw fs::filesystem_error("cannot sync", folder,
                                   std::error_code(error, std::generic_category()));
    }

    /// Whether the case of an identity writes no file of this name.
    bool is_foreign(const fs::path &file, const std::string &identity)
    {
      const std::string tone = "\nwavenumber: ";
      if (identity.find(tone) == std::string::npos)
        return false;
      return (file.stem() == "slice" && identity.find("\nslice: ") == std::string::npos) ||
             (file.stem() == "response" && identity.find(tone) == identity.rfind(tone));
    }

    /// The files with the names of results that the stored case does not write, and those whose
    /// names format 1 left to the user and that do not begin as ours do.
    void find_namesakes(const fs::path &folder,
                        const Level level,
                        const std::string &identity,
                        std::vector<fs::path> &found)
    {
      static const std::regex names(R"(patches\.csv|far_field_\w+\.csv|directivity_map\.csv)");
      static const std::regex ours(
          R"(.*,(power_w,z_re,z_im|level_db,directivity_db|level_db,relative_db))");
      for (const fs::path &result : results_in(folder, level))
        if (const std::optional<Level> inner = level_of(result, level))
          find_namesakes(result, *inner, identity, found);
        else if (const std::string name = result.filename().string(); std::regex_match(name, names))
        {
          std::array<char, 200> header{};
          std::ifstream(result).getline(header.data(), header.size());
          if (!std::regex_match(header.data(), ours))
            found.push_back(result);
        }
        else if (is_foreign(result, identity) || (result.stem() == "directivity_map" &&
                                                  !fs::exists(folder / "directivity_map.csv")))
          found.push_back(result);
    }

    void remove_results(const fs::path &folder, const Level level)
    {
      for (const fs::path &result : results_in(folder, level))
      {
        const std::optional<Level> inner = level_of(result, level);
        if (inner)
          remove_results(result, *inner);
        if (!inner || fs::is_empty(result))
          fs::remove(result);
        if (result.filename() == "summary.csv")
          sync_folder(folder);
      }
    }
  } // namespace

  OutputFolder::OutputFolder(const std::string &folder,
                             const std::string &identity,
                             const std::vector<std::string> &inputs,
                             const bool overwrite,
                             std::ostream &log)
    : path(folder)
    , staging(staging_of(path))
    , log(log)
  {
    try
    {
      fs::create_directories(path);
      lock = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
      // Some network file systems have no locks, which is no reason to stop.
      if (flock(lock, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        throw BadInput("Another run is writing to the output folder '" + folder + "'.");
      prepare(identity, inputs, overwrite);
    }
    catch (const BadInput &)
    {
      close(lock);
      throw;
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

  OutputFolder::OutputFolder(const std::string &folder, const std::size_t writer, std::ostream &log)
    : path(folder)
    , staging(staging_of(path) / std::to_string(writer))
    , log(log)
  {}

  OutputFolder::~OutputFolder()
  {
    std::error_code ignored;
    fs::remove_all(staging, ignored);
    if (lock >= 0)
      close(lock);
  }

  void OutputFolder::prepare(const std::string &identity,
                             const std::vector<std::string> &inputs,
                             const bool overwrite) const
  {
    write_file(stage() / "case.txt", identity);
    std::ifstream file(path / "case.txt");
    const std::string present(std::istreambuf_iterator<char>(file), {});
    for (const fs::path &result : results_in(path, Level::top))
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
    std::vector<fs::path> namesakes;
    if (is_ours)
      find_namesakes(path, Level::top, present, namesakes);
    if (!namesakes.empty())
      move_aside(namesakes, "files of your own with the names of results");
    const std::vector<fs::path> results = results_in(path, Level::top);
    if (overwrite && is_ours)
      remove_results(path, Level::top);
    else if (present != identity &&
             std::any_of(results.begin(), results.end(),
                         [&](const fs::path &p) { return !is_ours || p.filename() != "case.txt"; }))
      move_aside(results, "the results of another case, or files with their names,");
    commit("");
  }

  fs::path OutputFolder::stage() const
  {
    fs::remove_all(staging);
    fs::create_directories(staging);
    return staging;
  }

  void OutputFolder::move_aside(const std::vector<fs::path> &entries, const std::string &what) const
  {
    fs::path aside;
    for (int n = 1; n == 1 || kind_of(aside) != fs::file_type::not_found; ++n)
      aside = path / ("earlier-" + std::to_string(n));
    for (const fs::path &entry : entries)
    {
      const fs::path place = aside / entry.lexically_relative(path);
      fs::create_directories(place.parent_path());
      fs::rename(entry, place);
      sync_folder(place.parent_path());
    }
    sync_folder(path);
    log << "Warning: " << what << " were in the output folder. They are now in " << aside.string()
        << '.' << std::endl;
  }

  void OutputFolder::install(const fs::path &staged, const fs::path &place) const
  {
    const fs::file_type kind = kind_of(staged);
    const auto clear_way = [&](const fs::path &at) {
      if (kind_of(at) != kind && kind_of(at) != fs::file_type::not_found)
        move_aside({at}, "links or files of your own with the name " + at.filename().string());
    };
    // The output folder itself may be a link.
    if (place != path)
      clear_way(place);
    // gnuplot will write the script's picture beside it, and would follow a link.
    if (place.extension() == ".gp" && kind == fs::file_type::regular)
      clear_way(fs::path(place).replace_extension(".png"));

    if (kind == fs::file_type::directory && fs::exists(place))
    {
      const std::vector<fs::path> entries = entries_of(staged);
      for (auto entry = entries.rbegin(); entry != entries.rend(); ++entry)
        install(*entry, place / entry->filename());
    }
    else
    {
      fs::rename(staged, place);
      sync_folder(place.parent_path());
    }
  }

  void OutputFolder::commit(const std::string &name) const
  {
    for (const fs::directory_entry &entry : fs::recursive_directory_iterator(staging))
      if (entry.is_directory())
        sync_folder(entry);
    sync_folder(staging);
    install(staging, name.empty() ? path : path / name);
  }

  bool OutputFolder::has_result(const std::string &name) const
  {
    return (name.empty() || kind_of(path / name) == fs::file_type::directory) &&
           kind_of(path / name / "summary.csv") == fs::file_type::regular;
  }
} // namespace examples
