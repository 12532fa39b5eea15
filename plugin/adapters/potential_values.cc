#include <nearbem/potential_values.h>

#include "adapters/cell_integrator.h"
#include "adapters/cell_reader.h"
#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "adapters/points.h"
#include "base/text.h"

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

    std::vector<CellReader> readers;
    IntegralSettings settings;
    CellIntegrator::Options options;
    CellIntegrator integrator;
    SurfaceCell cell;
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

  PotentialValues::PotentialValues(const PotentialValues &other)
    : implementation(std::make_unique<Implementation>(other.implementation->readers,
                                                      other.implementation->settings,
                                                      other.implementation->options))
    , flags(other.flags)
    , n_components(other.n_components)
  {}

  PotentialValues::~PotentialValues() = default;

  void PotentialValues::reinit(const dealii::Triangulation<2, 3>::cell_iterator &cell,
                               const unsigned int fe_index)
  {
    n_dofs = n_points = 0;
    AssertThrow(
        fe_index < implementation->readers.size(),
        ExcBadInput(text("The cell has element ", fe_index, ", but PotentialValues was given ",
                         implementation->readers.size(), ". Pass it the whole hp::FECollection.")));
    implementation->cell = implementation->readers[fe_index].read(cell);
    implementation->integrator.reinit(implementation->cell);
    n_dofs = implementation->cell.shapes->size();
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
    implementation->integrator.evaluate(to_list(points));
    const PointBatch &batch = implementation->integrator.batch();
    slots = batch.slots.data();
    values = reinterpret_cast<const double *>(batch.values.data());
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
    return implementation->integrator.used_closed_form(point);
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
