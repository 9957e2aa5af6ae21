// Lays a report's document out. apps/report/page.hpp describes the document. No text of it is ever read as HTML.
(() => {
  "use strict";

  const { element } = Charts;
  const palette = ["G", "C", "E", "R", "J", "I", "S"];
  const moods = { good: "Done", warn: "Done, with cautions", bad: "Failed" };
  /** The parts of summary.json that get a card, in this order. */
  const summaryCards = {
    input: "Inputs", bands: "Streams", navigation: "Navigation files", first: "First spacecraft",
    second: "Second spacecraft", settings: "Settings", forces: "Forces as estimated", used: "Used",
    dropped: "Dropped", slips: "Cycle slips, by detector",
  };

  function parent(tag, className, ...children) {
    const node = element(tag, className);
    node.append(...children);
    return node;
  }

  const named = (id, node) => Object.assign(node, { id });
  const sentence = (text) => text.replace(/^[a-z]+(?= )/, (word) => word[0].toUpperCase() + word.slice(1));

  function verdictOf({ headline = "", figures = [], worries = [], mood = worries.length > 0 ? "warn" : "good" }) {
    const card = named("verdict", element("section", "card"));
    card.style.setProperty("--mood", `var(--${mood})`);
    const [lead, ...rest] = sentence(headline).split(/(?<=\.) /);
    card.append(named("headline", parent("p", "", element("span", "pill", moods[mood]), element("b", "", lead),
                                         " ", element("span", "muted", rest.join(" ")))));
    if (figures.length > 0) {
      card.append(named("figures", parent("dl", "", ...figures.map((figure) =>
        parent("div", "", element("dt", "", figure.name), element("dd", figure.mood ?? "", figure.value))))));
    }
    if (worries.length > 0) {
      card.append(element("h2", "", "To worry about"),
                  named("worries", parent("ul", "", ...worries.map((worry) => element("li", "", worry)))));
    }
    return card;
  }

  function tableOf({ columns, rows }) {
    const cells = rows.map((row) => row.map((cell) => cell?.text === undefined ? { text: cell ?? "" } : cell));
    const numeric = columns.map((_, k) => k > 0 && cells.every((row) => /^([-+−]?\d[\d.e+-]*( \S+)?|–|)$/.test(row[k]?.text ?? "")));
    const cellOf = ({ text, mood = "", link }, k) => {
      const cell = element("td", `${mood} ${numeric[k] ? "number" : String(text).length > 24 ? "long" : ""}`, text);
      // Only to a file nearby.
      const href = link?.split("/").map(encodeURIComponent).join("/").replace(/^\/+/, "");
      if (href) cell.replaceChildren(Object.assign(element("a", "", text), { href }));
      return cell;
    };
    const heads = parent("tr", "", ...columns.map((name, k) => element("th", numeric[k] ? "number" : "", name)));
    const body = element("tbody");
    for (const row of cells) body.append(parent("tr", "", ...row.map(cellOf)));
    return parent("div", "scroll", parent("table", "", parent("thead", "", heads), body));
  }

  /** What a chart may add to its card. */
  function partsOf(header, note) {
    const swatch = (background, className = "") => {
      const node = element("i", className);
      node.style.background = background;
      return node;
    };
    return {
      key(lines, toggle) {
        const entries = lines.flatMap(({ name, colour }, k) => {
          if (!name) return [];
          const entry = parent(toggle ? "button" : "span", "", swatch(`var(--${colour})`), name);
          if (toggle) entry.onclick = () => {
            entry.ariaPressed = entry.ariaPressed === "false";
            toggle(k, entry.ariaPressed === "true");
          };
          return entry;
        });
        header.append(parent("span", "key", ...entries));
      },
      ramp(low, stops, high) {
        const ramp = swatch(`linear-gradient(to right, ${stops.map((stop) => `rgb(${stop})`)})`, "ramp");
        header.append(parent("span", "key", element("span", "", low), ramp, element("span", "", high)));
      },
      offer(reason, words, take) {
        const offer = parent("span", "", ` ${reason} `, element("button", "", words));
        offer.lastChild.onclick = () => { offer.remove(); take(); };
        note.append(offer);
      },
    };
  }

  const isEmpty = ({ lines, values, rows }) =>
    rows ? rows.length === 0 : !(values ?? lines.map((line) => line.y)).some((row) => row.some((value) => value != null));

  function addCard(row, card) {
    const [header, note] = [parent("header", "", element("h3", "", card.title)), element("p", "note", card.note ?? "")];
    const body = card.kind === "table" ? tableOf(card) : element("div", "plot");
    row.append(parent("div", `card ${card.width ?? ""}`, header, body, note));
    for (const list of [card.lines, card.classes]) list?.forEach((one, k) => { one.colour ||= palette[k % palette.length]; });
    // A chart is drawn once all cards have their places.
    return () => ({ ...Plots, ...Planes })[card.kind]?.(body, card, partsOf(header, note));
  }

  function addSection(title) {
    return document.body.appendChild(parent("section", "", element("h2", "", title), element("div", "row"))).lastChild;
  }

  /** [name, words] for each value within, but for those that are not set. */
  function flattened(value, name = "") {
    if (value == null) return [];
    if (typeof value !== "object") return [[name, String(value)]];
    if (value.path && value.kind) return [[value.kind, value.path]];
    if (Array.isArray(value) && value.every((one) => typeof one !== "object")) return value.length > 0 ? [[name, value.join(", ")]] : [];
    return Object.entries(value).flatMap(([key, one]) =>
      flattened(one, Array.isArray(value) ? (value.length > 1 ? `${name} ${Number(key) + 1}` : name) : `${name} ${key}`.trim()));
  }

  function addSummary(summary) {
    const row = addSection("Inputs and settings");
    const columns = row.appendChild(element("div", "columns"));
    for (const [key, title] of Object.entries(summaryCards)) {
      const [list, facts] = [element("dl", "figures"), flattened(summary[key])];
      if (facts.length === 0) continue;
      Charts.figures(list, facts);
      columns.append(parent("div", "card", element("h3", "", title), parent("div", "scroll", list)));
    }
    row.append(parent("div", "card", parent("details", "", element("summary", "", "All figures and settings"),
                                            element("pre", "", JSON.stringify(summary, null, 2)))));
  }

  function show({ format_version = 1, title = "", subtitle = "", version = "", verdict = {}, sections = [], summary }) {
    if (format_version !== 1) throw new Error(`its format is version ${format_version}, and this page reads 1`);
    document.title = `${title} · Perigee`;
    document.body.append(named("top", parent("header", "", element("h1", "", title), element("span", "muted", subtitle),
                                             element("span", "muted", `Perigee ${version}`))), verdictOf(verdict));
    const charts = sections.flatMap((section) => {
      const cards = section.cards.filter((card) => !isEmpty(card));
      const row = cards.length > 0 && addSection(section.title);
      return cards.map((card) => addCard(row, card));
    });
    if (summary) addSummary(summary);
    if (document.querySelector(".plot")) {
      document.body.append(element("footer", "note",
        "Drag across a chart to zoom, and double-click to go back. A click on a name in its key hides that line."));
    }
    for (const draw of charts) draw();
  }

  const unshown = document.getElementById("unshown");
  try {
    show(JSON.parse(document.getElementById("document").textContent));
    unshown.remove();
  } catch (error) {
    Object.assign(unshown, { className: "bad", textContent: `This report cannot be shown in full: ${error.message}` });
    throw error;
  }
})();
