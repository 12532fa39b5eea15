// Which patches a cell is in.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace nearbem::internal
{
  /// By number.
  using PatchNames = std::map<unsigned int, std::string>;

  /// Throws MeshFault unless exactly one patch has this name or number.
  unsigned int find_patch(const PatchNames &patches, const std::string &name);

  /// Notes that begin so explain why a patch is not found.
  inline constexpr const char *note_on_lost_patches = "No cell is left";

  /// A cell may be in several patches, so it carries a label that stands for a set of patch
  /// numbers. Label 0 is the empty set.
  class PatchSets
  {
  public:
    unsigned int label(std::vector<unsigned int> numbers)
    {
      std::sort(numbers.begin(), numbers.end());
      numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
      const auto [found, is_new] =
          labels.try_emplace(numbers, static_cast<unsigned int>(sets.size()));
      if (is_new)
        sets.push_back(numbers);
      return found->second;
    }

    unsigned int label_of_union(const unsigned int a, const unsigned int b)
    {
      std::vector<unsigned int> both = sets[a];
      both.insert(both.end(), sets[b].begin(), sets[b].end());
      return label(std::move(both));
    }

    /// In ascending order.
    const std::vector<unsigned int> &numbers(const unsigned int label) const { return sets[label]; }

    /// For formats that have only names, which are counted from 1 as they first appear.
    unsigned int number_for(const std::string_view name)
    {
      const auto found =
          numbers_by_name
              .try_emplace(std::string(name), static_cast<unsigned int>(numbers_by_name.size() + 1))
              .first;
      names[found->second] = name;
      return found->second;
    }

    std::string name_of(const unsigned int number) const
    {
      const auto found = names.find(number);
      return found == names.end() ? "" : found->second;
    }

    unsigned int without_materials(const unsigned int of)
    {
      std::vector<unsigned int> rest = sets[of];
      rest.erase(std::lower_bound(rest.begin(), rest.end(), first_material), rest.end());
      return label(std::move(rest));
    }

    bool is_thin(const unsigned int label) const
    {
      return all_thin ||
             std::any_of(sets[label].begin(), sets[label].end(),
                         [this](const unsigned int number) { return thin.count(number) == 1; });
    }

    PatchNames names;
    /// The patches from this number on are the materials of an OBJ file.
    unsigned int first_material = -1;
    /// The patches that are sheets.
    std::set<unsigned int> thin;
    bool all_thin = false;

  private:
    std::vector<std::vector<unsigned int>> sets{std::vector<unsigned int>()};
    std::map<std::vector<unsigned int>, unsigned int> labels{{std::vector<unsigned int>(), 0}};
    std::map<std::string, unsigned int> numbers_by_name;
  };
} // namespace nearbem::internal
