// Any rows-by-columns block of a TileOperator.
#pragma once

#include "assembly/kernels/index_list.h"
#include "assembly/kernels/tile_operator.h"

namespace nearbem::internal
{
  /// Copies share the operator and have their own scratch space, so each thread takes a copy.
  class TileBlocks
  {
  public:
    /// Blocks that meet a column's zone need the operator's near entries.
    explicit TileBlocks(std::shared_ptr<const TileOperator> op)
      : op(std::move(op))
    {}

    /// Writes the block by columns.
    void fill(const IndexList &row_list, const IndexList &column_list, Complex *block);

    /// Writes, by columns, the far entries between some rows (side 0) or columns (side 1) and a
    /// monopole at each point, in free space. Refuses those of several rooms.
    bool probe(unsigned int side,
               const IndexList &list,
               const std::vector<Vec3> &points,
               Complex *block);

  private:
    /// Sites in the form that the kernel takes.
    struct Gathered
    {
      /// Whether the list differs from the last one. It does not for each step of a cross
      /// approximation.
      bool renew(const IndexList &indices);
      void gather(const std::vector<Site> &sites, const std::vector<unsigned int> &indices);

      std::vector<unsigned int> list;
      /// Round the rows, or round the columns' zones.
      Box box;
      std::vector<SiteGroup> groups;
      /// For each lane.
      std::vector<Room> rooms;
      std::size_t n_groups = 0;
    };

    /// A source's part in a column.
    struct Term
    {
      unsigned int source;
      unsigned int column;
      double factor;
    };

    struct GatheredColumns : Gathered
    {
      std::vector<unsigned int> sources;
      /// In the order of `sources`, to which they refer.
      std::vector<Term> terms;
    };

    const Gathered &select_rows(const IndexList &list);
    const GatheredColumns &select_columns(const IndexList &list);

    /// Sets `values` to the kernel, with its images, between a row or a source and many of the
    /// other.
    void evaluate(const Site &one, bool is_row, const Gathered &many);

    void add_by_rows(const Gathered &rows, const GatheredColumns &columns, Complex *block);
    void add_by_sources(const Gathered &rows, const GatheredColumns &columns, Complex *block);
    void set_near(const Gathered &rows, const GatheredColumns &columns, Complex *block);

    std::shared_ptr<const TileOperator> op;
    /// One for the short lists and one for the long, so that neither evicts the other.
    std::array<Gathered, 2> row_selections;
    std::array<GatheredColumns, 2> column_selections;
    std::vector<ValueGroup> values;
    std::vector<ValueGroup> of_image;
    /// The positions in a list of columns, by tile.
    std::vector<unsigned int> by_tile;
    /// For each tile, where its columns begin in `by_tile`; `absent` between calls.
    std::vector<unsigned int> tile_starts;
    static constexpr unsigned int absent = -1;
  };
} // namespace nearbem::internal
