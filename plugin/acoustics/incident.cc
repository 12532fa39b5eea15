#include "acoustics/incident.h"

#include "adapters/points.h"

namespace nearbem::internal
{
  namespace
  {
    void add_image(const Sources &sources,
                   const Surface &surface,
                   const Mirror &mirror,
                   const Complex &wavenumber,
                   const Vec3 &point,
                   const Room room,
                   FieldValue &field)
    {
      const Complex ik = Complex(0, 1) * wavenumber;
      const auto add = [&](const Room from, const Complex &pressure, const Complex &rate,
                           const Vec3 &along) {
        const double factor = mirror.sign * mirror.between(room, from);
        field.pressure += factor * pressure;
        field.add_gradient(factor * pressure * rate, mirror.direction(along));
      };
      const Vec3 x = mirror.point(point);
      for (const PlaneWave &wave : sources.plane_waves)
      {
        const Vec3 direction = to_vec(wave.direction / wave.direction.norm());
        add(Room::outer, wave.amplitude * std::exp(ik * dot(direction, x)), ik, direction);
      }
      for (const Monopole &monopole : sources.monopoles)
      {
        const Vec3 r = x - to_vec(monopole.position);
        if (const double R = norm(r); R > surface.contact_distance)
          add(surface.room_of_source(to_vec(monopole.position)),
              monopole.amplitude * std::exp(ik * R) / (4 * pi * R), ik - 1 / R, (1 / R) * r);
      }
    }

    /// Adds a source to one in the same place, or else to the list.
    template <typename Source, typename Place>
    void merge_into(std::vector<Source> &list,
                    const Source &source,
                    const Place Source::*place,
                    const double noise)
    {
      for (auto other = list.begin(); other != list.end(); ++other)
        if (((*other).*place - source.*place).norm() <= noise)
        {
          if (std::abs(other->amplitude += source.amplitude) <= 1e-13 * std::abs(source.amplitude))
            list.erase(other);
          return;
        }
      list.push_back(source);
    }
  } // namespace

  FieldValue incident_field(const Sources &sources,
                            const Boundary &boundary,
                            const Complex &wavenumber,
                            const Vec3 &point,
                            const Room room)
  {
    FieldValue field;
    for (const Mirror &mirror : boundary.mirrors)
      add_image(sources, *boundary.surface, mirror, wavenumber, point, room, field);
    return field;
  }

  FieldValue whole_incident_field(const Sources &sources,
                                  const Boundary &boundary,
                                  const Complex &wavenumber,
                                  const Vec3 &point)
  {
    // A cavity that does not touch a plane of symmetry has a twin, whose monopoles it does not
    // hear.
    const Surface &surface = *boundary.surface;
    const Symmetry &symmetry = surface.symmetry;
    unsigned int parting = symmetry.axes_mask;
    for (const SymmetryPlane &plane : boundary.planes)
      parting &= ~(1U << plane.axis);
    Sources heard;
    for (const Monopole &monopole : sources.monopoles)
      if (parting != 0 &&
          ((symmetry.image_of(to_vec(monopole.position)) ^ symmetry.image_of(point)) & parting) ==
              0)
        heard.monopoles.push_back(monopole);

    FieldValue field;
    for (const Mirror &mirror : boundary.mirrors)
    {
      const unsigned int flipped =
          (mirror.flip.x < 0 ? 1 : 0) + (mirror.flip.y < 0 ? 2 : 0) + (mirror.flip.z < 0 ? 4 : 0);
      if ((flipped & symmetry.axes_mask) == 0)
        add_image(parting == 0 ? sources : heard, surface, mirror, wavenumber, point,
                  surface.room_to_evaluate(point), field);
    }
    return field;
  }

  Sources
  part_for_parity(const Sources &sources, const Boundary &boundary, const Complex &wavenumber)
  {
    const Symmetry &symmetry = boundary.surface->symmetry;
    if (symmetry.axes_mask == 0)
      return sources;
    const auto is_its_own_opposite = [&](const Vec3 &offset, const double noise) {
      for (unsigned int d = 0; d < 3; ++d)
        if ((boundary.parity >> d) % 2 == 1 && std::abs(offset.*axes[d]) <= noise)
          return true;
      return false;
    };
    Sources part;
    for (const PlaneWave &wave : sources.plane_waves)
    {
      const Vec3 direction = to_vec(wave.direction / wave.direction.norm());
      const Mirror mirror = symmetry.mirror(
          Symmetry{symmetry.axes_mask, {}, {1, 1, 1}}.image_of(direction), boundary.parity);
      const Complex phase = std::exp(Complex(0, 1) * wavenumber * dot(direction, mirror.shift));
      if (!is_its_own_opposite(direction, 1e-14))
        merge_into(part.plane_waves,
                   {to_point(mirror.direction(direction)),
                    mirror.sign * phase * wave.amplitude / symmetry.n_images()},
                   &PlaneWave::direction, 1e-14);
    }
    for (const Monopole &monopole : sources.monopoles)
    {
      const Vec3 position = to_vec(monopole.position);
      const Mirror mirror = symmetry.mirror(symmetry.image_of(position), boundary.parity);
      const double noise = boundary.surface->contact_distance;
      if (!is_its_own_opposite(position - symmetry.centre, noise))
        merge_into(part.monopoles,
                   {to_point(mirror.point(position)),
                    mirror.sign * monopole.amplitude / symmetry.n_images()},
                   &Monopole::position, noise);
    }
    return part;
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
