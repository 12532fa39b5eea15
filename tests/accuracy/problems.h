// Whole problems drawn at random.
#pragma once

#include "support/cases.h"
#include "support/sound.h"

namespace testing
{
  /// Boxes and octahedra, of size about 1 before `unit` scales everything.
  struct DrawnProblem
  {
    explicit DrawnProblem(Random &random, Formulation formulation);

    /// The same with each point moved. Planes are the caller's to change.
    DrawnProblem moved(const std::function<Point(const Point &)> &move) const;

    /// The same without its last plane, and with the images of all in that plane instead.
    DrawnProblem with_explicit_image() const;

    /// With a small rigid body so far away that its echo is below 1e-9.
    DrawnProblem with_distant_body() const;

    nearbem::AcousticSolution solve(const Solver::AdditionalData &settings) const;

    std::string describe() const;

    Polygons polygons;
    nearbem::AcousticProblem problem;
    Complex k;
    double unit;
    nearbem::Sources sources;
    /// In the region of the first monopole, and then in a cavity if there is one.
    std::vector<Point> points;
    std::string features;
  };
} // namespace testing
