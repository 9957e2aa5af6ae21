// A report's "points" and "grid" cards, drawn on a canvas. Dragging zooms, and a double click goes back.
const Planes = (() => {
  "use strict";

  const { element } = Charts;
  const { Axis, extent } = Axes;
  const radians = Math.PI / 180;
  const ramps = {
    rising: [[48, 22, 92], [52, 88, 144], [34, 146, 140], [106, 198, 96], [250, 228, 58]],
    signed: [[28, 82, 164], [116, 170, 216], [240, 240, 238], [238, 146, 112], [172, 28, 42]],
  };

  /** The part of the plane that is shown, and where on the canvas. */
  class View {
    constructor(pen, [x0, x1, y0, y1], { margins: [left, bottom], equal }) {
      Object.assign(this, { pen, left, top: 4, width: pen.width - left - (left && 24), height: pen.height - bottom - 4 });
      if (equal) {
        const perPixel = Math.max((x1 - x0) / this.width, (y1 - y0) / this.height);
        const about = (a, b, pixels) => [(a + b - perPixel * pixels) / 2, (a + b + perPixel * pixels) / 2];
        [x0, x1, y0, y1] = [...about(x0, x1, this.width), ...about(y0, y1, this.height)];
      }
      Object.assign(this, { x0, x1, y0, y1, scale: this.width / (x1 - x0) });
      pen.context.translate(-pen.width / 2, -pen.height / 2);
    }

    pixel(x, y) { return [this.left + (x - this.x0) * this.scale, this.top + (this.y1 - y) / (this.y1 - this.y0) * this.height]; }
    place(u, v) { return [this.x0 + (u - this.left) / this.scale, this.y1 - (v - this.top) / this.height * (this.y1 - this.y0)]; }

    clipped(paint) {
      const { context } = this.pen;
      context.save();
      context.beginPath();
      context.rect(this.left, this.top, this.width, this.height);
      context.clip();
      paint();
      context.restore();
    }
  }

  function flat(x, y, whole, equal) {
    const left = y.names ? 10 + 6 * Math.max(...y.names.map((name) => name.length)) : 56;
    return {
      whole, equal, margins: [Math.max(left, 61), 34], x,
      project: (a, b) => [a, b],
      unproject: (a, b) => [a, b],
      words: (a, b) => `${x.words(a, 6)}, ${y.words(b, 6)}`,
      under(view) {
        const { pen, top, width, height } = view;
        for (const { v, label } of x.ticks(view.x0, view.x1, width, 62)) {
          const [u] = view.pixel(v, 0);
          pen.line([[u, top], [u, top + height]], "grid");
          pen.text(label, u, top + height + 10);
        }
        for (const { v, label } of y.ticks(...[view.y0, view.y1].sort((a, b) => a - b), height, equal ? 62 : 26)) {
          const [, w] = view.pixel(0, v);
          if (!y.names) pen.line([[view.left, w], [view.left + width, w]], "grid");
          pen.text(label, view.left - 5, w, { align: "right", font: y.names ? "10px" : "11px" });
        }
        pen.line([[view.left, top], [view.left, top + height], [view.left + width, top + height]], "muted");
        pen.text(x.title, view.left + width / 2, top + height + 26);
        pen.context.rotate(-Math.PI / 2);
        pen.text(y.title, -top - height / 2, 8);
        pen.context.rotate(Math.PI / 2);
      },
    };
  }

  /** Each line of that text is a coast: a longitude and a latitude in quarter degrees, and then steps. */
  function coasts() {
    return document.getElementById("coasts").textContent.split("\n").filter((line) => /^-?\d/.test(line)).map((line) => {
      let [x, y] = [0, 0];
      return line.split(" ").map((step) => step.split(",")).map(([dx, dy]) => [x += dx / 4, y += dy / 4]);
    });
  }

  function world() {
    const lines = coasts();
    const frame = flat(new Axis({ label: "longitude", unit: "°" }), new Axis({ label: "latitude", unit: "°" }),
                       [-180, 180, -90, 90], true);
    return {
      ...frame,
      under(view) {
        frame.under(view);
        view.clipped(() => {
          view.pen.context.globalAlpha = 0.6;
          for (const line of lines) view.pen.line(line.map((point) => view.pixel(...point)), "muted");
        });
      },
    };
  }

  /** x is the azimuth and y the elevation, down to `lowest`. */
  function sky(lowest, sides = ["N", "E", "S", "W"]) {
    const reach = 90 - Math.min(0, 10 * Math.floor((lowest + 1) / 10));
    const project = (azimuth, elevation) =>
      [(90 - elevation) * Math.sin(azimuth * radians), (90 - elevation) * Math.cos(azimuth * radians)];
    return {
      whole: [-1.22, 1.22, -1.13, 1.13].map((side) => side * reach), equal: true, margins: [0, 0], project,
      unproject: (a, b) => [(Math.atan2(a, b) / radians + 360) % 360, 90 - Math.hypot(a, b)],
      words: (azimuth, elevation) =>
        elevation < 90 - reach ? "" : `azimuth ${azimuth.toFixed(0)}°, elevation ${elevation.toFixed(0)}°`,
      over({ pen, scale }, at) {
        for (let elevation = 60; elevation >= 90 - reach; elevation -= 30) {
          pen.circle(...at(0, 90), (90 - elevation) * scale, { stroke: "muted", alpha: elevation === 0 ? 0.9 : 0.35 });
          if (elevation > 0) pen.text(`${elevation}°`, ...at(0, elevation + 4), { font: "10px", fill: "ink" });
        }
        sides.forEach((side, i) => {
          pen.context.globalAlpha = 0.25;
          pen.line([at(0, 90), at(90 * i, 90 - reach)], "muted");
          pen.context.globalAlpha = 1;
          pen.text(side, ...at(90 * i, 90 - (i % 2 ? 1.04 + 0.02 * side.length : 1.075) * reach));
        });
      },
    };
  }

  /** `paint(view, at)` draws the data, and `valueAt(x, y)` words them. */
  function zoomable(box, frame, paint, valueAt = () => "") {
    const [canvas, readout] = [element("canvas"), element("span", "readout")];
    box.append(canvas, readout);
    let view, start, unmarked;
    const show = Charts.redrawing(box, (part) => {
      view = new View(new Charts.Pen(canvas), part, frame);
      const at = (x, y) => view.pixel(...frame.project(x, y));
      frame.under?.(view);
      view.clipped(() => paint(view, at));
      frame.over?.(view, at);
    });
    const inTime = frame.x?.isTime;
    if (inTime) Axes.follow((span) => show(span ? [...span, ...frame.whole.slice(2)] : frame.whole));
    show(frame.whole);

    canvas.onpointerdown = ({ offsetX, offsetY, pointerId }) => {
      start = [offsetX, offsetY];
      unmarked = view.pen.context.getImageData(0, 0, canvas.width, canvas.height);
      canvas.setPointerCapture(pointerId);
    };
    canvas.onpointermove = ({ offsetX: u, offsetY: v }) => {
      const place = frame.unproject(...view.place(u, v));
      readout.textContent = [frame.words(...place), valueAt(...place)].filter(Boolean).join(": ");
      if (!start) return;
      const { context } = view.pen;
      context.putImageData(unmarked, 0, 0);
      context.fillStyle = "#8885";
      context.fillRect(start[0], inTime ? view.top : start[1], u - start[0], inTime ? view.height : v - start[1]);
    };
    canvas.onpointerup = canvas.onpointercancel = ({ offsetX: u, offsetY: v, type }) => {
      if (!start) return;
      const [u0, v0] = start;
      start = null;
      view.pen.context.putImageData(unmarked, 0, 0);
      if (type !== "pointerup" || Math.abs(u - u0) < 6) return;
      const [[x0, y0], [x1, y1]] = [view.place(Math.min(u, u0), Math.max(v, v0)), view.place(Math.max(u, u0), Math.min(v, v0))];
      if (inTime) Axes.lead([x0, x1]);
      else show(frame.equal || Math.abs(v - v0) >= 6 ? [x0, x1, y0, y1] : [x0, x1, view.y0, view.y1]);
    };
    canvas.onpointerleave = () => { readout.textContent = ""; };
    canvas.ondblclick = () => inTime ? Axes.lead(null) : show(frame.whole);
    return () => show([view.x0, view.x1, view.y0, view.y1]);
  }

  function points(box, card, parts) {
    const { lines, projection } = card;
    const [xs, ys] = [lines.flatMap((line) => line.x), lines.flatMap((line) => line.y)];
    const [x, y] = [card.x, card.y].map((axis) => new Axis(axis, [...xs, ...ys]));
    const padded = (axis, values) => {
      const [low, high] = extent(values).map((value) => axis.shown(value));
      const margin = 0.06 * (high - low) || 1;
      return [low - margin, high + margin];
    };
    const frame = projection === "sky" ? sky(extent(ys)[0], card.sides)
      : projection === "world" ? world() : flat(x, y, [...padded(x, xs), ...padded(y, ys)], true);
    box.classList.add(projection === "world" ? "world" : "square");

    const hidden = new Set();
    const radius = xs.length > 2500 ? 1.1 : xs.length > 300 ? 1.6 : 2.6;
    const redraw = zoomable(box, frame, ({ pen }, at) => {
      for (const line of lines.filter((_, k) => !hidden.has(k))) {
        line.x.forEach((_, i) => {
          const place = at(x.shown(line.x[i]), y.shown(line.y[i]));
          if (!line.labels) return pen.circle(...place, radius, { fill: line.colour, alpha: 0.75 });
          pen.circle(...place, 10.5, { fill: line.colour, stroke: "card" });
          pen.text(line.labels[i], ...place, { fill: "card", font: "bold 8.5px" });
        });
      }
    });
    parts.key(lines, (k, visible) => { hidden[visible ? "delete" : "add"](k); redraw(); });
  }

  /** Gives a function that makes, for a pen, one from a value to [red, green, blue]. It fills the key too. */
  function colouring({ classes, signed, values }, z, parts) {
    if (classes) {
      const present = new Set(values.flat());
      parts.key(classes.filter((_, k) => present.has(k)));
      return ({ context }) => {
        const colours = classes.map((one) => {
          context.fillStyle = Charts.colour(one.colour);  // it reads back as #rrggbb
          return [1, 3, 5].map((i) => parseInt(context.fillStyle.slice(i, i + 2), 16));
        });
        return (value) => colours[value];
      };
    }
    let [low, high] = z.range ?? extent(values.flat(), 0.01).map((value) => z.shown(value));
    if (signed) [low, high] = [-1, 1].map((side) => side * Number(Math.max(-low, high).toPrecision(2)));
    const stops = signed ? ramps.signed : ramps.rising;
    parts.ramp(z.words(low, 3), stops, z.words(high, 3));
    const shades = Array.from({ length: 256 }, (_, i) => {
      const [k, share] = [Math.floor(i / 64), i / 64 % 1];
      return stops[k].map((from, channel) => from + share * (stops[k + 1][channel] - from));
    });
    return () => (value) => shades[Math.round(255 * Math.min(Math.max((z.shown(value) - low) / (high - low || 1), 0), 1))];
  }

  function picture(width, height, valueAt, colourOf) {
    const image = new ImageData(width, height);
    for (let i = 0; i < width * height; ++i) {
      const value = valueAt(i % width, Math.floor(i / width));
      if (value == null) continue;
      image.data.set(colourOf(value), 4 * i);
      image.data[4 * i + 3] = 255;
    }
    const canvas = Object.assign(element("canvas"), { width, height });
    canvas.getContext("2d").putImageData(image, 0, 0);
    return canvas;
  }

  function grid(box, card, parts) {
    const { values } = card;
    const [x, y, z] = [new Axis(card.x), new Axis(card.y), new Axis(card.z, values.flat())];
    const cells = (axis, { first = 0, step = 1 }, count) => ({
      index: (value) => Math.round((value - axis.shown(first)) / (step * axis.factor)),
      edges: [-0.5, count - 0.5].map((i) => axis.shown(first + i * step)),
    });
    const [columns, rows] = [cells(x, card.x, values[0].length), cells(y, card.y, values.length)];
    const valueAt = (a, b) => values[rows.index(b)]?.[columns.index(a)];
    const frame = card.projection === "sky" ? sky(Math.min(...rows.edges), card.sides)
      : flat(x, y, [...(x.range ?? columns.edges), ...(y.names ? [...rows.edges].reverse() : rows.edges)], false);
    if (y.names) box.style.height = `${40 + Math.min(Math.max(12 * values.length, Math.min(24 * values.length, 200)), 720)}px`;
    else box.classList.add("square");

    const colourer = colouring(card, z, parts);
    zoomable(box, frame, (view) => {
      const { context, width, height } = view.pen;
      const colourOf = colourer(view.pen);
      context.imageSmoothingEnabled = false;
      if (card.projection === "sky") {
        const under = (u, v) => valueAt(...frame.unproject(...view.place(u + 0.5, v + 0.5)));
        return context.drawImage(picture(width, height, under, colourOf), 0, 0);
      }
      const [[left, top], [right, bottom]] = [0, 1].map((end) => view.pixel(columns.edges[end], rows.edges[end]));
      context.transform((right - left) / values[0].length, 0, 0, (bottom - top) / values.length, left, top);
      context.drawImage(picture(values[0].length, values.length, (i, k) => values[k][i], colourOf), 0, 0);
    }, (a, b) => {
      const value = valueAt(a, b);
      return value == null ? "" : card.classes?.[value].name ?? z.words(z.shown(value));
    });
  }

  return { points, grid };
})();
