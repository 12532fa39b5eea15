// Nastran's bulk data, in small, large and free fields. Properties are the patches.
#include "mesh/formats/formats.h"
#include "mesh/formats/node_tags.h"
#include "mesh/formats/structural_cells.h"

namespace nearbem::internal
{
  namespace
  {
    struct Card
    {
      /// From 0, after the name. Blank if the card ends before.
      std::string_view field(const std::size_t i) const
      {
        return i < fields.size() ? fields[i] : std::string_view();
      }

      std::string name;
      std::string_view first_line;
      std::vector<std::string_view> fields;
    };

    /// The ten fields of a line, or the six of one with large fields.
    std::vector<std::string_view> fields_of(std::string_view line)
    {
      const bool is_free = line.find(',') != std::string_view::npos;
      const bool is_large =
          line.substr(0, is_free ? line.find(',') : 8).find('*') != std::string_view::npos;
      std::vector<std::string_view> fields;
      if (is_free)
        fields = split_at(line, ',');
      while (!is_free && !line.empty() && fields.size() < (is_large ? 5U : 9U))
      {
        // A tab ends its field.
        const std::string_view field = line.substr(0, is_large && !fields.empty() ? 16 : 8);
        const std::size_t length = std::min(field.find('\t'), field.size() - 1) + 1;
        fields.push_back(stripped(field.substr(0, length)));
        line.remove_prefix(length);
      }
      // Free fields may run on. Otherwise the last is the mark of a continuation.
      if (fields.size() <= (is_large ? 6U : 10U))
        fields.resize(is_large ? 5 : 9);
      return fields;
    }

    /// A rectangular, cylindrical or spherical system of coordinates.
    struct NastranFrame
    {
      Vec3 place(Vec3 p) const
      {
        const double second = p.y * pi / 180;
        const double third = p.z * pi / 180;
        if (kind == 'c')
          p = {p.x * std::cos(second), p.x * std::sin(second), p.z};
        else if (kind == 's')
          p = p.x * Vec3{std::sin(second) * std::cos(third), std::sin(second) * std::sin(third),
                         std::cos(second)};
        return origin + p.x * x + p.y * cross(z, x) + p.z * z;
      }

      char kind;
      Vec3 origin, x, z;
    };

    class NastranReader
    {
    public:
      explicit NastranReader(const std::string_view bytes)
        : in(bytes)
      {}

      FileMesh read()
      {
        read_cards();
        for (const Card &card : cards)
          if (card.name == "cord2r" || card.name == "cord2c" || card.name == "cord2s")
            frame_cards[whole(card, 0)] = &card;
          else if (card.name == "grdset")
            default_frame = whole(card, 1, 0);
        for (const Card &card : cards)
          if (card.name == "grid")
          {
            tags.declare(in, whole(card, 0), mesh);
            mesh.vertices.push_back(place(card, 2, whole(card, 1, default_frame), 0));
          }
        if (mesh.vertices.empty())
          refuse("This is not Nastran's bulk data: it has no GRID.");
        for (const Card &card : cards)
          add_element(card);
        return std::move(mesh);
      }

    private:
      void read_cards()
      {
        while (!in.unread().empty())
        {
          const std::string_view whole_line = in.line();
          read_name(whole_line);
          const std::string_view line = whole_line.substr(0, whole_line.find('$'));
          if (stripped(line).empty())
            continue;
          const std::vector<std::string_view> fields = fields_of(line);
          const std::string name = lower_case(fields[0].substr(0, fields[0].find('*')));
          if (name.rfind("include", 0) == 0)
            in.fail(
                "Other files are never opened. Put the included one in the place of this line.");
          if (name == "enddata")
            return;
          if (lower_case(stripped(line)).rfind("begin ", 0) == 0 &&
              lower_case(line).find("bulk") != std::string::npos)
            cards.clear();
          else if (cards.empty() || (!name.empty() && name[0] != '+'))
            cards.push_back({name, line, {fields.begin() + 1, fields.end()}});
          else
            cards.back().fields.insert(cards.back().fields.end(), fields.begin() + 1, fields.end());
        }
      }

      /// The comments in which HyperMesh, ANSA and Femap keep the names of properties.
      void read_name(const std::string_view line)
      {
        std::vector<std::string_view> parts;
        if (line.rfind("$HMNAME PROP ", 0) == 0 && line.find('"') != std::string_view::npos)
        {
          const std::size_t quote = line.find('"');
          parts = {line.substr(13, quote - 13),
                   line.substr(quote + 1, line.find('"', quote + 1) - quote - 1)};
        }
        else if (line.rfind("$ANSA_NAME_COMMENT;", 0) == 0)
        {
          if (const auto all = split_at(line, ';'); all.size() > 3 && all[2] == "PSHELL")
            parts = {all[1], all[3]};
        }
        else if (const std::size_t at = line.find(" Property ");
                 at != std::string_view::npos && line.rfind("$ Femap", 0) == 0)
          parts = split_at(line.substr(at + 10), ':');
        if (const auto number =
                parts.size() == 2 ? parse_integer(stripped(parts[0])) : std::nullopt;
            number && *number > 0 && *number <= INT32_MAX)
          mesh.patches.names[static_cast<unsigned int>(*number)] = parts[1];
      }

      std::int64_t
      whole(const Card &card, const std::size_t i, const std::optional<std::int64_t> &if_blank = {})
      {
        in.point_at(card.first_line);
        return card.field(i).empty() && if_blank ? *if_blank : in.to_integer(card.field(i));
      }

      /// The point in three fields from `first` on.
      Vec3 place(const Card &card,
                 const std::size_t first,
                 const std::int64_t frame_number,
                 const unsigned int depth)
      {
        Vec3 p;
        for (unsigned int d = 0; d < 3; ++d)
          p.*axes[d] = card.field(first + d).empty() ? 0 : in.to_real(card.field(first + d));
        if (frame_number != 0)
          p = frame(frame_number, depth).place(p);
        in.check_finite(p);
        return p;
      }

      const NastranFrame &frame(const std::int64_t number, const unsigned int depth)
      {
        if (frames.count(number) == 0)
        {
          if (frame_cards.count(number) == 0 || depth > 100)
            in.fail("The coordinate system ", number,
                    " is not defined by CORD2R, CORD2C or CORD2S.");
          const Card &card = *frame_cards[number];
          const std::int64_t outer = whole(card, 1, 0);
          const Vec3 origin = place(card, 2, outer, depth + 1);
          const Vec3 z = place(card, 5, outer, depth + 1) - origin;
          const Vec3 x = cross(cross(z, place(card, 8, outer, depth + 1) - origin), z);
          if (!(norm(x) > 0))
            in.fail("The three points of the coordinate system ", number, " are on a line.");
          frames[number] = {card.name.back(), origin, (1 / norm(x)) * x, (1 / norm(z)) * z};
        }
        return frames[number];
      }

      void add_element(const Card &card)
      {
        static const std::map<std::string, CellType> types{
            {"ctria3", {3, 3}},
            {"ctriar", {3, 3}},
            {"ctria6", {6, 3}},
            {"cquad4", {4, 4}},
            {"cquadr", {4, 4}},
            {"cshear", {4, 4}},
            {"cquad8", {8, 4}},
            {"cquad", {9, 4}},
            {"cquad9", {9, 4}},
            {"ctetra", {10, 0, &structural_tetrahedron}},
            {"cpyram", {13, 0, &structural_pyramid}},
            {"cpyra", {13, 0, &structural_pyramid}},
            {"cpenta", {15, 0, &nastran_prism}},
            {"chexa", {20, 0, &nastran_hexahedron}}};
        const auto found = types.find(card.name);
        if (found == types.end())
          return;
        const CellType &type = found->second;
        mesh.next_cell = whole(card, 0);
        const std::int64_t property = whole(card, 1, mesh.next_cell);
        if (property < 0 || property > INT32_MAX)
          in.fail("The property ", property, " is out of range.");

        std::vector<unsigned int> nodes;
        for (unsigned int i = 0; i < type.n_nodes; ++i)
          if (const std::int64_t tag = whole(card, 2 + i, 0); tag != 0)
            nodes.push_back(tags.find(in, tag));
        const std::size_t n_corners =
            type.solid != nullptr ? type.solid->n_corners : type.n_corners;
        if (nodes.size() != n_corners && nodes.size() != type.n_nodes &&
            (type.n_nodes != 9 || nodes.size() != 8))
          in.fail("Element ", mesh.next_cell, " has ", nodes.size(), " nodes. It needs its ",
                  n_corners, " corners, and all or none of the others.");
        mesh.add_cell(type, std::move(nodes),
                      mesh.patches.label({static_cast<unsigned int>(property)}));
      }

      Scanner in;
      FileMesh mesh;
      NodeTags tags;
      std::vector<Card> cards;
      std::map<std::int64_t, const Card *> frame_cards;
      std::map<std::int64_t, NastranFrame> frames;
      std::int64_t default_frame = 0;
    };
  } // namespace

  FileMesh parse_nastran(const std::string_view bytes) { return NastranReader(bytes).read(); }
} // namespace nearbem::internal
