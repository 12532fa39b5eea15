// All that PotentialValues works out for a cell before it sees a point.
#pragma once

#include "adapters/cell_reader.h"
#include "adapters/function_integrator.h"

namespace nearbem::internal
{

  struct PlannedCell
  {
    /// Records which cell it is for.
    void label(const CellIterator &source, const unsigned int source_index)
    {
      triangulation = &source->get_triangulation();
      fe_index = source_index;
      for (const unsigned int v : source->vertex_indices())
        vertices[v] = source->vertex(v);
    }

    bool is_for(const CellIterator &other, const unsigned int other_index) const
    {
      bool same = &other->get_triangulation() == triangulation && other_index == fe_index &&
                  other->n_vertices() == cell.corners.size &&
                  other->direction_flag() != cell.reversed;
      for (unsigned int v = 0; same && v < cell.corners.size; ++v)
        same = other->vertex(v) == vertices[v];
      return same;
    }

    const dealii::Triangulation<2, 3> *triangulation = nullptr;
    unsigned int fe_index = 0;
    std::array<dealii::Point<3>, 4> vertices;
    SurfaceCell cell;
    /// One of these two is used.
    FunctionIntegrator::Plan of_function;
    CellIntegrator::Plan of_shapes;
  };
} // namespace nearbem::internal
