#include "mesh/patch_sets.h"

#include "mesh/formats/scanner.h"

#include <array>

namespace nearbem::internal
{
  unsigned int find_patch(const PatchNames &patches, const std::string &name)
  {
    for (unsigned int pass = 0; pass < 3; ++pass)
    {
      const auto matches = [&](const PatchNames::value_type &patch) {
        return std::array{patch.second == name, lower_case(patch.second) == lower_case(name),
                          std::to_string(patch.first) == name}[pass];
      };
      const auto count = std::count_if(patches.begin(), patches.end(), matches);
      if (count == 1)
        return std::find_if(patches.begin(), patches.end(), matches)->first;
      if (count > 1)
        refuse('\'', name, "' is the name of several patches. Use the number.");
    }
    std::string listed;
    for (const auto &[number, own] : patches)
      listed += text(listed.empty() ? "" : ", ", number, own.empty() ? "" : " '" + own + '\'');
    std::replace_if(
        listed.begin(), listed.end(), [](const unsigned char c) { return c < ' ' || c == 0x7f; },
        '?');
    refuse('\'', name, "' is not a patch of the mesh, which has ", listed.empty() ? "none" : listed,
           '.');
  }
} // namespace nearbem::internal
