// Any rows-by-columns block of a boundary operator. Every matrix and every field comes from here.
#pragma once

#include "assembly/galerkin_pair.h"
#include "assembly/selection.h"

#include <atomic>

namespace nearbem::internal
{
  /// Entry (i, j) is (a + b d/dn_x)(a' + b' d/dn_y) G, with the weights of the two sides, taken at
  /// the point of row i or integrated against its function, and integrated against that of column
  /// j.
  struct OperatorDescription
  {
    WeightedSide rows;
    WeightedSide columns;
    Complex wavenumber;
    double tolerance = 1e-6;
    /// The Green's function is the sum over these, of which the first is the identity. Further
    /// ones, and weights that differ between elements, are for simple sides only.
    std::vector<Mirror> mirrors{Mirror()};
    /// Element e of the rows lies on element e of the columns, and the operator is the limit from
    /// behind the surface instead of the principal value. For constant or linear triangles.
    bool limit_from_behind = false;
  };

  /// Below this the outer integrals of touching cells stall at the rounding of their coordinates.
  inline constexpr double smallest_galerkin_tolerance = 1e-10;

  /// How many pairs of elements have been integrated each way.
  struct PairCounts
  {
    std::atomic<std::size_t> closed_form{0};
    std::atomic<std::size_t> gauss{0};
  };

  /// Copies share the operator and have their own scratch space, so each thread takes a copy.
  class BlockRoutine
  {
  public:
    /// A copy adds to `counts` when it is destroyed.
    explicit BlockRoutine(OperatorDescription description,
                          std::shared_ptr<PairCounts> counts = nullptr);
    BlockRoutine(const BlockRoutine &other);
    BlockRoutine &operator=(const BlockRoutine &) = delete;
    ~BlockRoutine();

    const OperatorDescription &description() const { return shared->description; }

    /// Writes the block by columns.
    void fill(const IndexList &row_list, const IndexList &column_list, Complex *block);

    /// Adds to it.
    void add_to(const IndexList &row_list, const IndexList &column_list, Complex *block);

    /// Writes, by columns, the entries between some rows (side 0) or columns (side 1) and a
    /// monopole at each point, in free space. Refuses a point that is close to a cell, and sides
    /// that are not simple.
    bool probe(unsigned int side,
               const IndexList &list,
               const std::vector<Vec3> &points,
               Complex *block);

  private:
    struct Shared
    {
      OperatorDescription description;
      std::shared_ptr<PairCounts> counts;
      Wave wave;
      unsigned int derivatives = 0;
      bool simple = true;
      /// For the rows and the columns: the first three if both are simple, and otherwise the last.
      std::array<PairSide, 2> sides{};
      std::array<std::unique_ptr<RuleTable>, 2> tables{};
      std::array<std::vector<RuleLimits>, 2> limits{};
      std::array<std::vector<TensorElement>, 2> tensors{};
    };

    /// The entries of the `row`-th and `column`-th selected elements.
    void add(std::size_t row,
             unsigned int row_shape,
             std::size_t column,
             unsigned int column_shape,
             const Complex &value);

    /// Vectorised over the rows if `across` is 0, and over the columns if it is 1.
    void add_far(unsigned int across, const Mirror &mirror);

    /// Adds a line of `far_values` to the entries, `stride` apart, of the vectorised side's list.
    void add_line(unsigned int across,
                  const ValueGroup *values,
                  unsigned int n_lines,
                  std::size_t stride,
                  Complex *to) const;

    /// Fills `far_values` and `close_bits` for the `one`-th selected element of the other side.
    void sum_far(unsigned int across, std::size_t one, const Mirror &mirror);

    /// One column element with the row elements in `close_rows`.
    void add_close(std::size_t column, const Mirror &mirror);
    void add_close_points(std::size_t column, const Mirror &mirror);
    void add_close_cells(std::size_t column, const Mirror &mirror);
    void add_jump(std::size_t row, std::size_t column);

    std::shared_ptr<const Shared> shared;

    /// For each side, one for the long lists and one for the short, so that neither evicts the
    /// other.
    std::array<std::array<Selection, 2>, 2> selections;
    std::array<Selection *, 2> selected{};
    Complex *target = nullptr;
    std::size_t n_rows = 0;

    std::vector<ValueGroup> far_values;
    std::vector<std::uint8_t> close_bits;
    std::vector<unsigned int> close_rows;
    std::vector<Vec3> close_points;
    std::optional<TensorPairs> tensor_pairs;
    std::optional<CellIntegrator> integrator;
    std::optional<GalerkinPair> galerkin;
    std::size_t n_pairs = 0;
    std::size_t n_closed_form = 0;
  };
} // namespace nearbem::internal
