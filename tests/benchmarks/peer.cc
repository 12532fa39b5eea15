// Compression beside hmat-oss, on exp(ikr) / r between 20,000 points of the unit sphere at k = 10.
// Both take their entries from the same scalar function, and store them in single precision.
#include <nearbem/hierarchical_matrix.h>

#include "common/progress.h"
#include "harness.h"

#include <hmat/hmat.h>

namespace benchmarks
{
  namespace
  {
    using PeerComplex = std::complex<double>;
    using PeerVector = dealii::Vector<PeerComplex>;

    struct PointKernel
    {
      PointKernel()
      {
        constexpr int n = 20000;
        for (int i = 0; i < n; ++i)
        {
          const double z = 1 - (2 * i + 1.) / n;
          const double angle = i * M_PI * (3 - std::sqrt(5.));
          points.emplace_back(std::sqrt(1 - z * z) * std::cos(angle),
                              std::sqrt(1 - z * z) * std::sin(angle), z);
        }
        x.reinit(n);
        for (int i = 0; i < n; ++i)
          x[i] = std::polar(1., 1e-2 * i * i);
      }

      PeerComplex operator()(const std::size_t i, const std::size_t j) const
      {
        const double r = points[i].distance(points[j]);
        return i == j ? 0 : std::exp(PeerComplex(0, 10 * r)) / r;
      }

      /// Of the product with x, in every hundredth row.
      double error(const PeerVector &product) const
      {
        double error = 0;
        double size = 0;
        for (unsigned int i = 0; i < x.size(); i += 100)
        {
          PeerComplex exact;
          for (unsigned int j = 0; j < x.size(); ++j)
            exact += (*this)(i, j) * x[j];
          error += std::norm(product[i] - exact);
          size += std::norm(exact);
        }
        return std::sqrt(error / size);
      }

      std::vector<dealii::Point<3>> points;
      PeerVector x;
    };

    struct Compression
    {
      double seconds;
      double bytes;
      double error;
    };

    Compression by_nearbem(const PointKernel &kernel, const double tolerance)
    {
      std::vector<dealii::BoundingBox<3>> boxes;
      for (const dealii::Point<3> &point : kernel.points)
        boxes.emplace_back(std::pair(point, point));
      const examples::Stopwatch watch;
      const nearbem::HierarchicalMatrix matrix(
          boxes, boxes,
          [&kernel](const auto &rows, const auto &columns, PeerComplex *entry) {
            for (const unsigned int j : columns)
              for (const unsigned int i : rows)
                *entry++ = kernel(i, j);
          },
          tolerance);
      const double time = watch.seconds();
      PeerVector product;
      matrix.vmult(product, kernel.x);
      return {time, static_cast<double>(matrix.memory_consumption()), kernel.error(product)};
    }

    struct PeerSettings
    {
      double eta;
      int leaf_size;
      bool aca_plus;
    };

    Compression by_hmat(PointKernel kernel, const PeerSettings &choice)
    {
      hmat_interface_t hmat;
      hmat_init_default_interface(&hmat, HMAT_SIMPLE_COMPLEX);
      hmat_settings_t settings;
      hmat_get_parameters(&settings);
      settings.maxLeafSize = choice.leaf_size;
      settings.compressionMinLeafSize = 10;
      hmat_set_parameters(&settings);
      hmat.init();

      const examples::Stopwatch watch;
      hmat_clustering_algorithm_t *median = hmat_create_clustering_median();
      hmat_clustering_algorithm_t *clustering =
          hmat_create_clustering_max_dof(median, choice.leaf_size);
      hmat_cluster_tree_t *tree = hmat_create_cluster_tree(
          &kernel.points[0][0], 3, static_cast<int>(kernel.points.size()), clustering);
      hmat_admissibility_t *admissibility = hmat_create_admissibility_standard(choice.eta);
      hmat_matrix_t *matrix = hmat.create_empty_hmatrix_admissibility(tree, tree, 0, admissibility);
      hmat.set_low_rank_epsilon(matrix, 1e-4);
      hmat_assemble_context_t context;
      hmat_assemble_context_init(&context);
      context.compression = choice.aca_plus ? hmat_create_compression_aca_plus(1e-4)
                                            : hmat_create_compression_aca_partial(1e-4);
      context.progress = nullptr;
      context.user_context = &kernel;
      // It takes entries in double precision whatever it stores.
      context.simple_compute = [](void *data, const int i, const int j, void *entry) {
        *static_cast<PeerComplex *>(entry) = (*static_cast<PointKernel *>(data))(i, j);
      };
      hmat.assemble_generic(matrix, &context);
      const double time = watch.seconds();

      using Stored = std::complex<float>;
      std::vector<Stored> x(kernel.x.begin(), kernel.x.end());
      std::vector<Stored> product(x.size());
      Stored one = 1;
      Stored zero = 0;
      hmat.gemv('N', &one, matrix, x.data(), &zero, product.data(), 1);
      hmat_info_t info;
      hmat.get_info(matrix, &info);
      hmat.destroy(matrix);
      hmat_delete_compression(context.compression);
      hmat_delete_admissibility(admissibility);
      hmat_delete_cluster_tree(tree);
      hmat_delete_clustering(clustering);
      hmat_delete_clustering(median);
      hmat.finalize();
      return {time, static_cast<double>(sizeof(Stored) * info.compressed_size),
              kernel.error(PeerVector(product.begin(), product.end()))};
    }
  } // namespace

  void add_peer()
  {
    add("peer/hmat_oss", [](benchmark::State &state) {
      const PointKernel kernel;
      // Of its settings that keep the tolerance, the quickest and the leanest both count.
      Compression theirs{HUGE_VAL, NAN, NAN};
      PeerSettings quickest{};
      double least_bytes = HUGE_VAL;
      for (const double eta : {2., 4., 8., 16.})
        for (const int leaf_size : {40, 80, 160})
          for (const bool aca_plus : {false, true})
            if (const Compression now = by_hmat(kernel, {eta, leaf_size, aca_plus});
                now.error <= 1e-4)
            {
              least_bytes = std::min(least_bytes, now.bytes);
              if (now.seconds < theirs.seconds)
              {
                theirs = now;
                quickest = {eta, leaf_size, aca_plus};
              }
            }
      if (quickest.leaf_size == 0)
        throw std::runtime_error("No setting of hmat-oss kept the tolerance.");

      // The two take turns, so that both meet the same load on the machine.
      Compression ours{HUGE_VAL, NAN, NAN};
      for (int trial = 0; trial < 3; ++trial)
      {
        if (const Compression now = by_nearbem(kernel, 1e-4); now.seconds < ours.seconds)
          ours = now;
        theirs.seconds = std::min(theirs.seconds, by_hmat(kernel, quickest).seconds);
      }
      state.counters = {{"ours_faster", theirs.seconds / ours.seconds},
                        {"MiB", ours.bytes / 0x1p20},
                        {"their_MiB", theirs.bytes / 0x1p20},
                        {"their_least_MiB", least_bytes / 0x1p20},
                        {"error", ours.error},
                        {"their_error", theirs.error},
                        {"their_eta", quickest.eta},
                        {"their_leaf_size", quickest.leaf_size},
                        {"their_aca_plus", quickest.aca_plus ? 1 : 0}};
      return ours.seconds;
    });
  }
} // namespace benchmarks
