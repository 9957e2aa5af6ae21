#pragma once

#include <string>
#include <string_view>

namespace perigee::apps::report {

/// A page that needs no other file and no network, and shows this JSON document. No text in it is ever read as HTML.
/// A missing value is null, since JSON has no NaN. Only what has no `?` is required.
///
///     document  {format_version?: 1, title, subtitle?, version?, verdict, sections: [{title, cards: [card]}],
///     summary?} verdict   {headline, mood?, figures?: [{name, value, mood?}], worries?: [text]} mood      "good",
///     "warn" or "bad". A verdict's default is "warn" if it has worries. summary   an object like summary.json, shown
///     last card      {kind, title, note?, width?: "third" | "half" | "most" | "full", ...}. One without data is left
///     out.
///
/// The kinds of card, and what more they have:
///
///     table     columns: [text], rows: [[cell]]. A cell is text, a number, or {text, mood?, link?: a relative path}.
///     plot      x: axis, y: axis, lines: [line]
///     points    the same on axes of equal scale, or with projection: "world" (longitude and latitude) or "sky"
///               (azimuth and elevation, with sides?: the names of four azimuths). Only these lines may have `labels`.
///     grid      x: axis, y: axis, z: axis, values: [[number]] by y and then x, signed?: centred on zero,
///               classes?: [{name, colour?}] which the values count, projection?: "sky"
///
///     line      {name?, colour?, style?: "line" | "steps" | "dots" | "bars", x?: [number], y: [number], labels?}
///               Without x, it counts from 0. A null in y breaks the line.
///     axis      {label?, unit?, log?, range?: [low, high], names?: [text] for 0, 1 and so on,
///                time?: "2024-03-01T00:00:00" from which the values count in seconds,
///                first?, step?: of the middles of a grid's cells}. The unit "m" is shown as mm or km where that suits.
///     colour    a variable of data/web/style.css: a mood, "accent", "muted", a status, or a system's letter
[[nodiscard]] std::string page_from_json(std::string_view document);

}  // namespace perigee::apps::report
