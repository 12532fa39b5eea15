#pragma once

#include <deal.II/hp/mapping_collection.h>

namespace nearbem
{
  /// An argument that takes a `Mapping`, or an `hp::MappingCollection` for a mixed mesh.
  struct Mappings
  {
    Mappings(const dealii::Mapping<2, 3> &mapping)
      : collection(mapping)
    {}
    Mappings(dealii::hp::MappingCollection<2, 3> mappings)
      : collection(std::move(mappings))
    {}

    dealii::hp::MappingCollection<2, 3> collection;
  };

} // namespace nearbem
