#include "acoustics/incident.h"

#include "adapters/points.h"

namespace nearbem::internal
{
  FieldValue incident_field(const Sources &sources,
                            const std::vector<Mirror> &mirrors,
                            const Complex &wavenumber,
                            const Vec3 &point)
  {
    const Complex ik = Complex(0, 1) * wavenumber;
    FieldValue field;
    for (const Mirror &mirror : mirrors)
    {
      const auto add = [&](const Complex &pressure, const Complex &rate, const Vec3 &along) {
        field.pressure += mirror.sign * pressure;
        field.add_gradient(mirror.sign * pressure * rate, mirror.direction(along));
      };
      const Vec3 x = mirror.point(point);
      for (const PlaneWave &wave : sources.plane_waves)
      {
        const Vec3 direction = to_vec(wave.direction / wave.direction.norm());
        add(wave.amplitude * std::exp(ik * dot(direction, x)), ik, direction);
      }
      for (const Monopole &monopole : sources.monopoles)
      {
        const Vec3 r = x - to_vec(monopole.position);
        const double R = norm(r);
        add(monopole.amplitude * std::exp(ik * R) / (4 * pi * R), ik - 1 / R, (1 / R) * r);
      }
    }
    return field;
  }

  Complex datum_of(const FieldValue &field,
                   const Vec3 &normal,
                   const Boundary &boundary,
                   const BoundaryCondition &condition,
                   const Complex &wavenumber)
  {
    return prescribes_pressure(condition)
               ? field.pressure
               : field.along(normal) -
                     boundary.flux_per_pressure(condition, wavenumber) * field.pressure;
  }
} // namespace nearbem::internal
