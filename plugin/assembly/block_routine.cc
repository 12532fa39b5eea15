#include "assembly/block_routine.h"

#include <nearbem/exceptions.h>

#include "adapters/checks.h"
#include "adapters/gauss_rules.h"
#include "base/text.h"

namespace nearbem::internal
{
  namespace
  {
    /// A vector of pairs takes the largest rule that any of them needs. Past these sizes it is
    /// cheaper to treat the few pairs that need more on their own.
    RuleLimits affordable(RuleTable &table, const double phase, const bool galerkin)
    {
      RuleLimits limits{table.limits(phase), 0};
      std::size_t largest = galerkin ? 16 : 19;
      for (bool first = true; limits.size < table.rules().size(); ++limits.size)
      {
        if (first && limits.closeness[limits.size] > 0)
        {
          largest = std::max(largest, 2 * table.rules()[limits.size].size());
          first = false;
        }
        if (table.rules()[limits.size].size() >
            (first ? most_pair_nodes : std::min(largest, most_pair_nodes)))
          break;
      }
      return limits;
    }
  } // namespace

  BlockRoutine::BlockRoutine(OperatorDescription description, std::shared_ptr<PairCounts> counts)
  {
    const bool is_galerkin = description.rows.side->cells != nullptr;
    const double tolerance = description.tolerance;
    check_wavenumber(description.wavenumber);
    check_tolerance(tolerance, is_galerkin ? smallest_galerkin_tolerance : 1e-15);
    const Wave wave(description.wavenumber, tolerance);
    const auto state =
        std::make_shared<Shared>(Shared{std::move(description), std::move(counts), wave});

    const std::array<const WeightedSide *, 2> sides{
        {&state->description.rows, &state->description.columns}};
    state->derivatives =
        (sides[0]->has_derivative() ? 1 : 0) + (sides[1]->has_derivative() ? 1 : 0);
    state->simple = sides[0]->side->simple && sides[1]->side->simple;
    const Integrand kernel{is_galerkin ? tolerance / 2 : tolerance, std::abs(wave.k),
                           std::min(state->derivatives, is_galerkin ? 1U : 2U), 0};
    for (unsigned int s = 0; s < 2; ++s)
    {
      const Side &side = *sides[s]->side;
      for (std::size_t c = 0; side.cells && c < side.cells->size(); ++c)
        check_cell_size((*side.cells)[c].corners, wave.k);
      if (!state->simple)
        state->tensors[s] = tensor_elements(side, kernel);
      if (!state->simple || !side.cells)
        continue;
      state->tables[s] = std::make_unique<RuleTable>(default_triangle_rules(side.linear ? 1 : 0),
                                                     kernel.tolerance, kernel.derivatives);
      state->sides[s] = {&state->tables[s]->rules(), side.linear};

      for (const Element &element : side.elements)
        state->limits[s].push_back(
            affordable(*state->tables[s], kernel.k_modulus * element.radius, is_galerkin));
    }
    shared = state;
  }

  BlockRoutine::BlockRoutine(const BlockRoutine &other)
    : shared(other.shared)
  {}

  BlockRoutine::~BlockRoutine()
  {
    if (shared->counts)
    {
      shared->counts->closed_form += n_closed_form;
      shared->counts->gauss += n_pairs - n_closed_form;
    }
  }

  void BlockRoutine::fill(const IndexList &row_list, const IndexList &column_list, Complex *block)
  {
    std::fill_n(block, row_list.size * column_list.size, 0.);
    add_to(row_list, column_list, block);
  }

  void BlockRoutine::add_to(const IndexList &row_list, const IndexList &column_list, Complex *block)
  {
    const OperatorDescription &op = description();
    selected = {
        {&selections[0][row_list.size > 1 ? 1 : 0], &selections[1][column_list.size > 1 ? 1 : 0]}};
    selected[0]->select(*op.rows.side, row_list);
    selected[1]->select(*op.columns.side, column_list);
    target = block;
    n_rows = row_list.size;
    const std::size_t n_row_elements = selected[0]->elements.size();
    const std::size_t n_column_elements = selected[1]->elements.size();
    if (n_row_elements == 0 || n_column_elements == 0)
      return;

    n_pairs += op.mirrors.size() * n_row_elements * n_column_elements;
    for (const Mirror &mirror : op.mirrors)
      add_far(n_row_elements < 2 * group_size && n_row_elements < n_column_elements ? 1 : 0,
              mirror);
  }

  inline void BlockRoutine::add(const std::size_t row,
                                const unsigned int row_shape,
                                const std::size_t column,
                                const unsigned int column_shape,
                                const Complex &value)
  {
    const unsigned int i = selected[0]->position(row, row_shape);
    const unsigned int j = selected[1]->position(column, column_shape);
    if (i != Side::no_dof && j != Side::no_dof)
      target[j * n_rows + i] += value;
  }

  inline void
  BlockRoutine::sum_far(const unsigned int across, const std::size_t one, const Mirror &mirror)
  {
    const unsigned int along = 1 - across;
    const std::array<const WeightedSide *, 2> sides{{&description().rows, &description().columns}};
    const unsigned int element = selected[along]->elements[one];
    const Weights &weights = sides[along]->weights_of(element);
    if (shared->simple)
    {
      // G is symmetric under a reflection of both points, so either side can take the mirror.
      const PairTask task{shared->wave, shared->derivatives, shared->sides[across],
                          shared->sides[along]};
      return sum_pairs(task,
                       selected[across]->groups(*sides[across], shared->limits[across]).data(),
                       close_bits.size(), mirror(sides[along]->side->elements[element]),
                       {mirror.sign * weights.value, mirror.sign * weights.derivative},
                       task.one.rules != nullptr ? shared->limits[along][element] : RuleLimits(),
                       far_values.data(), close_bits.data());
    }
    if (!tensor_pairs)
      tensor_pairs.emplace(gauss_lines());
    const bool by_parts = shared->derivatives == 2 && sides[0]->side->cells;
    const PairKernel kernel{shared->wave, sides[across]->weights[0], weights, by_parts};
    tensor_pairs->sum({kernel, *sides[across]->side, *sides[along]->side, element,
                       shared->tensors[along][element]},
                      selected[across]->tensor_groups(shared->tensors[across]), close_bits.size(),
                      far_values.data(), close_bits.data());
  }

  inline void BlockRoutine::add_line(const unsigned int across,
                                     const ValueGroup *values,
                                     const unsigned int n_lines,
                                     const std::size_t stride,
                                     Complex *to) const
  {
    const Selection &many = *selected[across];
    const unsigned int n_shapes =
        (across == 0 ? description().rows : description().columns).side->max_shapes;
    if (many.one_to_one && stride == 1)
      return add_interleaved(values, n_lines, many.elements.size(), 1, to);
    for (std::size_t e = 0; e < many.elements.size(); ++e)
      for (unsigned int i = 0; i < n_shapes; ++i)
        if (const unsigned int at = many.position(e, i); at != Side::no_dof)
          to[at * stride] += values[(e / group_size * n_shapes + i) * n_lines].get(e % group_size);
  }

  bool BlockRoutine::probe(const unsigned int side,
                           const IndexList &list,
                           const std::vector<Vec3> &points,
                           Complex *block)
  {
    if (!shared->simple)
      return false;
    const WeightedSide &own = side == 0 ? description().rows : description().columns;
    selected[side] = &selections[side][1];
    selected[side]->select(*own.side, list);
    const std::vector<ElementGroup> &groups = selected[side]->groups(own, shared->limits[side]);
    close_bits.resize(n_groups_for(selected[side]->elements.size()));
    far_values.resize(std::max(far_values.size(), close_bits.size() * own.side->max_shapes));
    std::fill_n(block, list.size * points.size(), 0.);
    for (const Vec3 &point : points)
    {
      sum_pairs({shared->wave, std::min(shared->derivatives, 1U), shared->sides[side], {}},
                groups.data(), close_bits.size(), {point, {}, {}, {}}, {1., 0.}, {},
                far_values.data(), close_bits.data());
      if (std::any_of(close_bits.begin(), close_bits.end(),
                      [](const std::uint8_t bits) { return bits != 0; }))
        return false;
      add_line(side, far_values.data(), 1, 1, block);
      block += list.size;
    }
    return true;
  }

  void BlockRoutine::add_far(const unsigned int across, const Mirror &mirror)
  {
    const unsigned int along = 1 - across;
    const std::array<std::size_t, 2> strides{{1, n_rows}};
    const std::array<unsigned int, 2> n_shapes{
        {description().rows.side->max_shapes, description().columns.side->max_shapes}};
    const unsigned int n_many = n_shapes[across];
    const unsigned int n_one = n_shapes[along];

    const Selection &many = *selected[across];
    const std::size_t size = many.elements.size();
    const std::size_t n_groups = n_groups_for(size);
    far_values.resize(std::max(far_values.size(), n_groups * n_many * n_one));
    close_bits.resize(n_groups);

    for (std::size_t one = 0; one < selected[along]->elements.size(); ++one)
    {
      sum_far(across, one, mirror);
      for (unsigned int j = 0; j < n_one; ++j)
        if (const unsigned int line = selected[along]->position(one, j); line != Side::no_dof)
          add_line(across, &far_values[j], n_one, strides[across], target + line * strides[along]);

      close_rows.clear();
      for (std::size_t g = 0; g < n_groups; ++g)
        for (std::size_t e = g * group_size; close_bits[g] != 0 && e < size;
             ++e, close_bits[g] >>= 1U)
          if ((close_bits[g] & 1U) != 0 && across == 0)
            close_rows.push_back(static_cast<unsigned int>(e));
          else if ((close_bits[g] & 1U) != 0)
          {
            close_rows.assign(1, static_cast<unsigned int>(one));
            add_close(e, mirror);
          }
      if (across == 0 && !close_rows.empty())
        add_close(one, mirror);
    }
  }

  void BlockRoutine::add_close(const std::size_t column, const Mirror &mirror)
  {
    const OperatorDescription &op = description();
    if (op.rows.side->cells)
      add_close_cells(column, mirror);
    else
      add_close_points(column, mirror);

    const unsigned int element = selected[1]->elements[column];
    if (op.limit_from_behind && mirror.is_identity())
      for (const unsigned int row : close_rows)
        if (selected[0]->elements[row] == element)
          add_jump(row, column);
  }

  void BlockRoutine::add_close_points(const std::size_t column, const Mirror &mirror)
  {
    const OperatorDescription &op = description();
    if (!integrator)
    {
      UpTo up_to = op.columns.has_derivative() ? UpTo::double_layer : UpTo::single_layer;
      if (op.rows.has_derivative())
        up_to = op.columns.has_derivative() ? UpTo::double_gradient : UpTo::single_gradient;
      integrator.emplace(IntegralSettings{op.wavenumber, op.tolerance, up_to},
                         CellIntegrator::Options());
    }

    const SurfaceCell &cell = (*op.columns.side->cells)[selected[1]->elements[column]];
    const Weights &inner = op.columns.weights_of(selected[1]->elements[column]);
    close_points.clear();
    for (const unsigned int row : close_rows)
      close_points.push_back(
          mirror.point(op.rows.side->elements[selected[0]->elements[row]].centre));
    integrator->reinit(cell);
    integrator->evaluate(to_list(close_points));
    n_closed_form += integrator->n_closed_form();

    for (std::size_t p = 0; p < close_rows.size(); ++p)
    {
      const unsigned int element = selected[0]->elements[close_rows[p]];
      const Weights &outer = op.rows.weights_of(element);
      const Vec3 n = mirror.direction(op.rows.side->elements[element].normal);
      for (unsigned int j = 0; j < cell.shapes->size(); ++j)
      {
        const auto layer = [&](const unsigned int value, const unsigned int gradient) {
          const auto part = [&](const unsigned int c) { return integrator->value(p, j, c); };
          Complex sum = outer.value * part(value);
          if (outer.derivative != 0.)
            sum += outer.derivative *
                   (n.x * part(gradient) + n.y * part(gradient + 1) + n.z * part(gradient + 2));
          return sum;
        };
        Complex entry = 0;
        if (inner.value != 0.)
          entry += inner.value * layer(component::single_layer, component::single_gradient);
        if (inner.derivative != 0.)
          entry += inner.derivative * layer(component::double_layer, component::double_gradient);
        AssertThrow(
            !std::isnan(entry.real()),
            ExcUnsupportedIntegral(text("The point ", describe(close_points[p]),
                                        " is on an edge of ", describe(cell.corners),
                                        ", where the gradients of the potentials are unbounded.")));
        add(close_rows[p], 0, column, j, mirror.sign * entry);
      }
    }
  }

  void BlockRoutine::add_close_cells(const std::size_t column, const Mirror &mirror)
  {
    const OperatorDescription &op = description();
    if (!galerkin)
      galerkin.emplace(op.wavenumber, op.tolerance,
                       op.rows.has_value() && op.columns.has_derivative());

    const unsigned int trial_element = selected[1]->elements[column];
    const SurfaceCell &trial = (*op.columns.side->cells)[trial_element];
    galerkin->set_trial(trial, op.columns.weights_of(trial_element));
    for (const unsigned int row : close_rows)
    {
      const unsigned int element = selected[0]->elements[row];
      const SurfaceCell &test = (*op.rows.side->cells)[element];
      const Weights &weights = op.rows.weights_of(element);
      const LocalMatrix &entries = mirror.is_identity() ? galerkin->entries(test, weights)
                                                        : galerkin->entries(mirror(test), weights);
      n_closed_form += galerkin->used_closed_form ? 1 : 0;
      for (unsigned int a = 0; a < test.shapes->size(); ++a)
        for (unsigned int b = 0; b < trial.shapes->size(); ++b)
          add(row, a, column, b, mirror.sign * entries(a, b));
    }
  }

  void BlockRoutine::add_jump(const std::size_t row, const std::size_t column)
  {
    const OperatorDescription &op = description();
    const unsigned int element = selected[1]->elements[column];
    const Complex jump =
        jump_from_behind(op.rows.weights_of(element), op.columns.weights_of(element)) *
        (std::abs(op.rows.side->elements[element].jacobian) / 2);
    const unsigned int n = op.columns.side->max_shapes;
    for (unsigned int a = 0; a < n; ++a)
      for (unsigned int b = 0; b < n; ++b)
        add(row, a, column, b, n == 1 ? jump : jump * ((a == b ? 2. : 1.) / 12));
  }
} // namespace nearbem::internal
