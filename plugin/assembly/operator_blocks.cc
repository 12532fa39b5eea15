#include <nearbem/operator_blocks.h>

#include "adapters/cell_reader.h"
#include "adapters/checks.h"
#include "adapters/points.h"
#include "assembly/block_routine.h"
#include "base/text.h"

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/hp/fe_values.h>

namespace nearbem
{
  using namespace internal;
  using DoFHandler = dealii::DoFHandler<2, 3>;

  namespace
  {
    /// Without a contact distance the cells get no zone, whose border would be a step in the
    /// integrand of a Galerkin entry.
    std::shared_ptr<const Side> read_side(const Mappings &mapping,
                                          const DoFHandler &dof_handler,
                                          const std::optional<double> contact_distance)
    {
      AssertThrow(
          dof_handler.has_active_dofs() && dof_handler.n_dofs() > 0,
          ExcBadInput("The DoFHandler has no degrees of freedom. Call distribute_dofs() first."));
      std::vector<CellReader> readers = make_readers(
          mapping.collection, dof_handler.get_fe_collection(), contact_distance.value_or(0));
      const auto cells = std::make_shared<Cells>();
      std::vector<unsigned int> dofs;
      std::vector<dealii::types::global_dof_index> local;
      for (const auto &cell : dof_handler.active_cell_iterators())
      {
        AssertThrow(
            !cell->is_artificial(),
            ExcBadInput(
                "Every process needs the whole surface mesh, and this one has artificial cells."));
        cells->push_back(readers[cell->active_fe_index()].read(cell));
        if (!contact_distance)
          cells->back().zone = {};
        local.resize(cell->get_fe().n_dofs_per_cell());
        cell->get_dof_indices(local);
        dofs.insert(dofs.end(), local.begin(), local.end());
      }
      return std::make_shared<Side>(cells, dofs, dof_handler.n_dofs());
    }

    std::shared_ptr<const Side>
    support_points(const Mappings &mapping, const DoFHandler &dof_handler, const bool needs_normals)
    {
      dealii::hp::QCollection<2> rules;
      for (unsigned int index = 0; index < dof_handler.get_fe_collection().size(); ++index)
      {
        const dealii::FiniteElement<2, 3> &fe = dof_handler.get_fe(index);
        AssertThrow(fe.has_support_points(),
                    ExcUnsupportedElement(text("The element ", fe.get_name(),
                                               " has no support points to collocate at.")));
        for (const dealii::Point<2> &p : fe.get_unit_support_points())
          AssertThrow(
              !needs_normals || fe.reference_cell().contains_point(p, -1e-10),
              ExcUnsupportedIntegral(text("The element ", fe.get_name(),
                                          " has support points on the edges, where normal "
                                          "derivatives of the potentials are unbounded. "
                                          "Use a Galerkin matrix, or points inside the cells.")));
        rules.push_back(dealii::Quadrature<2>(fe.get_unit_support_points()));
      }

      dealii::hp::FEValues<2, 3> values(
          mapping.collection, dof_handler.get_fe_collection(), rules,
          dealii::update_quadrature_points |
              (needs_normals ? dealii::update_normal_vectors : dealii::update_default));
      std::vector<Vec3> points(dof_handler.n_dofs());
      std::vector<Vec3> normals(dof_handler.n_dofs());
      std::vector<dealii::types::global_dof_index> dofs;
      for (const auto &cell : dof_handler.active_cell_iterators())
      {
        values.reinit(cell);
        dofs.resize(cell->get_fe().n_dofs_per_cell());
        cell->get_dof_indices(dofs);
        for (unsigned int j = 0; j < dofs.size(); ++j)
        {
          points[dofs[j]] = to_vec(values.get_present_fe_values().quadrature_point(j));
          if (needs_normals)
            normals[dofs[j]] = to_vec(values.get_present_fe_values().normal_vector(j));
        }
      }
      return std::make_shared<Side>(points, normals);
    }

    std::shared_ptr<const Side>
    galerkin_side(const Mappings &mapping, const DoFHandler &dof_handler, const bool by_parts)
    {
      std::shared_ptr<const Side> side = read_side(mapping, dof_handler, std::nullopt);
      for (unsigned int index = 0; index < dof_handler.get_fe_collection().size(); ++index)
      {
        const dealii::FiniteElement<2, 3> &fe = dof_handler.get_fe(index);
        AssertThrow(fe.degree <= 1, ExcUnsupportedElement(text(
                                        "Galerkin matrices take constant and linear elements, not ",
                                        fe.get_name(), '.')));
        AssertThrow(
            !by_parts || fe.n_dofs_per_vertex() == 1,
            ExcUnsupportedIntegral(text(
                "The hypersingular Galerkin matrix is unbounded for the discontinuous element ",
                fe.get_name(), ". Use FE_SimplexP(1) or FE_Q(1).")));
      }
      for (const SurfaceCell &cell : *side->cells)
        AssertThrow(cell.flat || is_flat_quad(cell),
                    ExcUnsupportedElement(
                        text("Galerkin matrices need flat cells with straight edges, unlike ",
                             describe(cell.corners), '.')));
      return side;
    }

    OperatorDescription description_of(std::shared_ptr<const Side> rows,
                                       std::shared_ptr<const Side> columns,
                                       const BoundaryOperator &op)
    {
      for (const Complex &weight :
           {op.test_weights[0], op.test_weights[1], op.layer_weights[0], op.layer_weights[1]})
        AssertThrow(std::isfinite(std::abs(weight)),
                    ExcNonFiniteInput(text("The operator has the weight ", weight, '.')));
      return {{std::move(rows), {{op.test_weights[0], op.test_weights[1]}}},
              {std::move(columns), {{op.layer_weights[0], op.layer_weights[1]}}},
              op.wavenumber,
              op.tolerance};
    }

    std::vector<dealii::BoundingBox<3>> bounding_boxes(const Side &side)
    {
      std::vector<dealii::BoundingBox<3>> result;
      for (const Box &box : side.boxes())
        result.emplace_back(std::pair(dealii::Point<3>(box.low[0], box.low[1], box.low[2]),
                                      dealii::Point<3>(box.high[0], box.high[1], box.high[2])));
      return result;
    }
  } // namespace

  OperatorBlocks OperatorBlocks::collocation(const Mappings &mapping,
                                             const DoFHandler &dof_handler,
                                             const BoundaryOperator &op)
  {
    std::shared_ptr<const Side> columns = read_side(mapping, dof_handler, op.contact_distance);
    return OperatorBlocks(BlockRoutine(description_of(
        support_points(mapping, dof_handler, op.test_weights[1] != 0.), std::move(columns), op)));
  }

  OperatorBlocks OperatorBlocks::at_points(const Mappings &mapping,
                                           const DoFHandler &dof_handler,
                                           const BoundaryOperator &op,
                                           const std::vector<dealii::Point<3>> &points,
                                           const std::vector<dealii::Tensor<1, 3>> &directions)
  {
    AssertThrow(
        directions.size() == points.size() || (directions.empty() && op.test_weights[1] == 0.),
        ExcBadInput(text("There are ", points.size(), " points and ", directions.size(),
                         " directions. An operator with a derivative at x needs one for each.")));
    std::vector<Vec3> positions(points.size());
    std::vector<Vec3> normals(directions.size());
    std::transform(points.begin(), points.end(), positions.begin(), to_vec);
    std::transform(directions.begin(), directions.end(), normals.begin(), to_vec);
    check_points(to_list(positions));
    check_points(to_list(normals));
    return OperatorBlocks(
        BlockRoutine(description_of(std::make_shared<Side>(positions, normals),
                                    read_side(mapping, dof_handler, op.contact_distance), op)));
  }

  OperatorBlocks OperatorBlocks::galerkin(const Mappings &mapping,
                                          const DoFHandler &test,
                                          const DoFHandler &trial,
                                          const BoundaryOperator &op)
  {
    check_contact_distance(op.contact_distance);
    const bool by_parts = op.test_weights[1] != 0. && op.layer_weights[1] != 0.;
    const std::shared_ptr<const Side> columns = galerkin_side(mapping, trial, by_parts);
    return OperatorBlocks(BlockRoutine(description_of(
        &test == &trial ? columns : galerkin_side(mapping, test, by_parts), columns, op)));
  }

  OperatorBlocks::OperatorBlocks(const BlockRoutine &routine)
    : routine(std::make_unique<BlockRoutine>(routine))
  {}

  OperatorBlocks::OperatorBlocks(const OperatorBlocks &other)
    : OperatorBlocks(*other.routine)
  {}

  OperatorBlocks &OperatorBlocks::operator=(const OperatorBlocks &other)
  {
    if (this != &other)
      routine = std::make_unique<BlockRoutine>(*other.routine);
    return *this;
  }

  OperatorBlocks::~OperatorBlocks() = default;

  std::size_t OperatorBlocks::m() const { return routine->description().rows.side->n_dofs(); }

  std::size_t OperatorBlocks::n() const { return routine->description().columns.side->n_dofs(); }

  std::vector<dealii::BoundingBox<3>> OperatorBlocks::row_boxes() const
  {
    return bounding_boxes(*routine->description().rows.side);
  }

  std::vector<dealii::BoundingBox<3>> OperatorBlocks::column_boxes() const
  {
    return bounding_boxes(*routine->description().columns.side);
  }

  void OperatorBlocks::operator()(const dealii::ArrayView<const unsigned int> &rows,
                                  const dealii::ArrayView<const unsigned int> &columns,
                                  std::complex<double> *block)
  {
    routine->fill({rows.data(), rows.size()}, {columns.data(), columns.size()}, block);
  }
} // namespace nearbem
