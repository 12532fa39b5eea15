#include <nearbem/potential_values.h>

#include "adapters/cell_integrator.h"
#include "adapters/cell_reader.h"
#include "adapters/checks.h"
#include "adapters/function_integrator.h"
#include "adapters/gauss_rules.h"
#include "adapters/planned_cell.h"
#include "adapters/points.h"
#include "base/text.h"

#include <numeric>

namespace nearbem
{
  using namespace internal;

  namespace
  {
    IntegralSettings checked_settings(const Complex wavenumber,
                                      const PotentialFlags flags,
                                      const double tolerance,
                                      const Method method)
    {
      check_wavenumber(wavenumber);
      check_tolerance(tolerance);
      UpTo up_to = UpTo::single_layer;
      if ((flags & update_double_layer_gradient) != 0)
        up_to = UpTo::double_gradient;
      else if ((flags & update_single_layer_gradient) != 0)
        up_to = UpTo::single_gradient;
      else if ((flags & update_double_layer) != 0)
        up_to = UpTo::double_layer;
      return {wavenumber, tolerance, up_to, method};
    }

    CellIntegrator::Options options_for(const PotentialValues::AdditionalData &data)
    {
      CellIntegrator::Options options;
      for (unsigned int degree = 0; degree < 3 && !data.triangle_rules.empty(); ++degree)
        options.ladders[degree] = triangle_rules(data.triangle_rules, degree);
      return options;
    }

    std::vector<CellReader> make_readers(const dealii::hp::MappingCollection<2, 3> &mappings,
                                         const dealii::hp::FECollection<2, 3> &elements,
                                         const double contact_distance)
    {
      std::vector<CellReader> readers;
      readers.reserve(elements.size());
      for (unsigned int index = 0; index < elements.size(); ++index)
        readers.emplace_back(mapping_for(mappings, elements, index), elements[index],
                             contact_distance);
      return readers;
    }
  } // namespace

  struct PotentialValues::Implementation
  {
    Implementation(std::vector<CellReader> readers,
                   const IntegralSettings &settings,
                   const CellIntegrator::Options &options)
      : readers(std::move(readers))
      , settings(settings)
      , options(options)
      , integrator(settings, options)
    {}

    void set_function(const GeometryReader &reader, const SurfaceFunction &data)
    {
      geometry.emplace(reader);
      function.emplace(data, settings, options);
      components.resize(data.n_components());
      std::iota(components.begin(), components.end(), 0U);
    }

    void plan(const CellIterator &cell, const unsigned int fe_index, PlannedCell &result)
    {
      if (function)
      {
        result.cell = geometry->read(cell, fe_index);
        function->make_plan(result.cell, result.of_function);
      }
      else
      {
        AssertThrow(
            fe_index < readers.size(),
            ExcBadInput(text("The cell has element ", fe_index, ", but PotentialValues was given ",
                             readers.size(), ". Pass it the whole hp::FECollection.")));
        result.cell = readers[fe_index].read(cell);
        integrator.make_plan(result.cell, result.of_shapes);
      }
    }

    template <typename Mesh, typename Index>
    void prepare(const Mesh &mesh, const Index &fe_index_of)
    {
      auto cells =
          std::make_shared<std::vector<PlannedCell>>(mesh.get_triangulation().n_active_cells());
      for (const auto &cell : mesh.active_cell_iterators())
        if (!cell->is_artificial())
        {
          PlannedCell &result = (*cells)[cell->active_cell_index()];
          result.label(cell, fe_index_of(cell));
          plan(cell, result.fe_index, result);
        }
      prepared = std::move(cells);
    }

    void move_to(const CellIterator &cell, const unsigned int fe_index)
    {
      current = &unprepared;
      if (prepared && cell->is_active() && cell->active_cell_index() < prepared->size())
        current = &(*prepared)[cell->active_cell_index()];
      if (!current->is_for(cell, fe_index))
      {
        current = &unprepared;
        plan(cell, fe_index, unprepared);
      }
      if (!function)
        integrator.reinit(current->cell, current->of_shapes);
    }

    std::vector<CellReader> readers;
    IntegralSettings settings;
    CellIntegrator::Options options;
    CellIntegrator integrator;

    /// For a function, in the place of the readers and the integrator.
    std::optional<GeometryReader> geometry;
    std::optional<FunctionIntegrator> function;
    std::vector<unsigned int> components;

    /// By active cell index.
    std::shared_ptr<const std::vector<PlannedCell>> prepared;
    PlannedCell unprepared;
    const PlannedCell *current = nullptr;
  };

  PotentialValues::PotentialValues(const dealii::Mapping<2, 3> &mapping,
                                   const dealii::FiniteElement<2, 3> &fe,
                                   const std::complex<double> wavenumber,
                                   const PotentialFlags flags,
                                   const AdditionalData &data)
    : implementation(std::make_unique<Implementation>(
          std::vector{CellReader(mapping, fe, data.contact_distance)},
          checked_settings(wavenumber, flags, data.tolerance, data.method),
          options_for(data)))
    , flags(flags)
    , n_components(internal::n_components(implementation->settings.up_to))
  {}

  PotentialValues::PotentialValues(const dealii::hp::MappingCollection<2, 3> &mappings,
                                   const dealii::hp::FECollection<2, 3> &elements,
                                   const std::complex<double> wavenumber,
                                   const PotentialFlags flags,
                                   const AdditionalData &data)
    : implementation(std::make_unique<Implementation>(
          make_readers(mappings, elements, data.contact_distance),
          checked_settings(wavenumber, flags, data.tolerance, data.method),
          options_for(data)))
    , flags(flags)
    , n_components(internal::n_components(implementation->settings.up_to))
  {}

  PotentialValues::PotentialValues(const Mappings &mapping,
                                   const SurfaceFunction &function,
                                   const std::complex<double> wavenumber,
                                   const PotentialFlags flags,
                                   const AdditionalData &data)
    : implementation(std::make_unique<Implementation>(
          std::vector<CellReader>(),
          checked_settings(wavenumber, flags, data.tolerance, data.method),
          options_for(data)))
    , flags(flags)
    , n_components(internal::n_components(implementation->settings.up_to))
  {
    implementation->set_function(GeometryReader(mapping.collection, data.contact_distance),
                                 function);
  }

  PotentialValues::PotentialValues(const PotentialValues &other)
    : implementation(std::make_unique<Implementation>(other.implementation->readers,
                                                      other.implementation->settings,
                                                      other.implementation->options))
    , flags(other.flags)
    , n_components(other.n_components)
  {
    implementation->prepared = other.implementation->prepared;
    if (other.implementation->function)
      implementation->set_function(*other.implementation->geometry,
                                   other.implementation->function->function);
  }

  PotentialValues::~PotentialValues() = default;

  void PotentialValues::prepare(const dealii::DoFHandler<2, 3> &dof_handler)
  {
    n_dofs = n_points = 0;
    implementation->prepare(dof_handler, [](const auto &cell) { return cell->active_fe_index(); });
  }

  void PotentialValues::prepare(const dealii::Triangulation<2, 3> &triangulation)
  {
    n_dofs = n_points = 0;
    implementation->prepare(triangulation, [](const auto & /*cell*/) { return 0U; });
  }

  void PotentialValues::reinit(const dealii::Triangulation<2, 3>::cell_iterator &cell,
                               const unsigned int fe_index)
  {
    n_dofs = n_points = 0;
    Implementation &self = *implementation;
    self.move_to(cell, fe_index);
    const std::vector<unsigned int> &shapes =
        self.function ? self.components : self.readers[fe_index].shape_of_dof;
    shape_of_dof = shapes.data();
    n_dofs = static_cast<unsigned int>(shapes.size());
    n_shapes = self.function ? n_dofs : self.current->cell.shapes->size();
  }

  void PotentialValues::reinit(const dealii::Triangulation<2, 3>::cell_iterator &cell,
                               const unsigned int fe_index,
                               const dealii::hp::FECollection<2, 3> &cell_elements)
  {
    n_dofs = n_points = 0;
    // A DoFHandler has no elements before distribute_dofs().
    if (fe_index < std::min<std::size_t>(cell_elements.size(), implementation->readers.size()))
      implementation->readers[fe_index].check_element(cell, cell_elements[fe_index]);
    reinit(cell, fe_index);
  }

  void PotentialValues::evaluate(const dealii::ArrayView<const dealii::Point<3>> &points)
  {
    static_assert(group_size == 8 && sizeof(ValueGroup) == 16 * sizeof(double),
                  "value() reads this layout");
    n_points = 0;
    AssertThrow(n_dofs > 0, ExcBadInput("PotentialValues::evaluate() needs a reinit() first."));
    check_points(to_list(points));
    Implementation &self = *implementation;
    if (self.function)
      self.function->evaluate(self.current->cell, self.current->of_function, to_list(points));
    else
      self.integrator.evaluate(to_list(points));
    const PointBatch &batch = self.integrator.batch();
    slots = (self.function ? self.function->slots : batch.slots).data();
    values = reinterpret_cast<const double *>(
        (self.function ? self.function->values : batch.values).data());
    n_points = static_cast<unsigned int>(points.size());
  }

  void PotentialValues::evaluate(const dealii::Point<3> &point)
  {
    evaluate(dealii::ArrayView<const dealii::Point<3>>(&point, 1));
  }

  bool PotentialValues::used_closed_form(const unsigned int point) const
  {
    if (point >= n_points)
      throw_not_computed(flags, 0, point);
    return implementation->function ? implementation->function->used_closed_form[point]
                                    : implementation->integrator.used_closed_form(point);
  }

  void PotentialValues::throw_not_computed(const PotentialFlags flag,
                                           const unsigned int dof,
                                           const unsigned int point) const
  {
    AssertThrow((flags & flag) != 0,
                ExcBadInput("This quantity's update flag was not given to PotentialValues."));
    throw ExcBadInput(text("There is no value for shape function ", dof, " at point ", point,
                           ": the cell has ", n_dofs,
                           " shape functions, and has been evaluated at ", n_points, " points."));
  }

  unsigned int gauss_points_needed(const std::array<dealii::Point<3>, 3> &triangle,
                                   const dealii::Point<3> &point,
                                   const std::complex<double> wavenumber,
                                   const PotentialFlags flags,
                                   const unsigned int degree,
                                   const double tolerance)
  {
    const IntegralSettings settings = checked_settings(wavenumber, flags, tolerance, Method::gauss);
    const std::array<Vec3, 3> v{{to_vec(triangle[0]), to_vec(triangle[1]), to_vec(triangle[2])}};
    check_corners({3, {{v[0], v[1], v[2]}}});
    check_points(to_list(dealii::ArrayView<const dealii::Point<3>>(&point, 1)));
    AssertThrow(degree <= 2, ExcUnsupportedElement(text("The degree is ", degree,
                                                        ", and E_Q for flat cells ends at 2.")));

    RuleTable table(default_triangle_rules(degree), tolerance, n_derivatives(settings.up_to));
    const double rho = steiner_radius(v[1] - v[0], v[2] - v[0]);
    const std::size_t rule = table.choose(
        std::abs(wavenumber) * rho, rho / norm(to_vec(point) - (1. / 3) * (v[0] + v[1] + v[2])));
    return rule < table.rules().size() ? static_cast<unsigned int>(table.rules()[rule].size()) : 0;
  }
} // namespace nearbem
