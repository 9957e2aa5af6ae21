// The charts of all of Perigee's pages: dygraphs for series, and a canvas for the sky and for clouds of points.
// A colour is named by its variable in style.css, without the dashes. No text is ever read as HTML.
const Charts = (() => {
  "use strict";

  const radians = Math.PI / 180;
  const darkness = matchMedia("(prefers-color-scheme: dark)");
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

  function element(tag, className = "", text = "") {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  const escaped = (text) => element("span", "", text).innerHTML;

  /** Fills a <dl> from [name, value, class] rows. Rows without a value are left out. */
  function figures(list, rows) {
    const cells = rows.filter((row) => row[1] != null).flatMap(([name, value, mood]) =>
      [element("dt", "", name), element("dd", mood ?? "", value)]);
    // Cells that are unchanged stay, so that their text can be selected.
    cells.forEach((cell, i) => {
      if (!list.children[i]) list.append(cell);
      else if (!list.children[i].isEqualNode(cell)) list.children[i].replaceWith(cell);
    });
    while (list.children.length > cells.length) list.lastChild.remove();
  }

  /** 1, 2 or 5 times a power of ten, and no less than `least`. */
  function roundStep(least) {
    const power = 10 ** Math.floor(Math.log10(least));
    return power * [1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9));
  }

  /** Gives a function that takes the data to show. `draw` runs again when the size or the theme changes. */
  function redrawing(box, draw) {
    let data, drawnAt;
    const size = () => `${box.clientWidth} ${box.clientHeight}`;
    function redraw() {
      drawnAt = size();
      if (data && box.clientWidth > 0) draw(...data);
    }
    new ResizeObserver(() => size() === drawnAt || redraw()).observe(box);
    darkness.addEventListener("change", redraw);
    return (...latest) => { data = latest; redraw(); };
  }

  /** Draws in CSS pixels from the middle of a canvas. */
  class Pen {
    constructor(canvas) {
      [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
      [canvas.width, canvas.height] = [this.width * devicePixelRatio, this.height * devicePixelRatio];
      this.context = canvas.getContext("2d");
      this.context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, canvas.width / 2, canvas.height / 2);
      this.family = getComputedStyle(canvas).fontFamily;
      this.colours = {};
    }

    colour(name) { return this.colours[name] ??= colour(name); }

    line(points, stroke) {
      this.context.beginPath();
      for (const [x, y] of points) this.context.lineTo(x, y);
      this.context.strokeStyle = this.colour(stroke);
      this.context.stroke();
    }

    circle(x, y, radius, { fill, stroke, alpha = 1 }) {
      const context = this.context;
      context.beginPath();
      context.arc(x, y, radius, 0, 2 * Math.PI);
      context.globalAlpha = alpha;
      if (fill) { context.fillStyle = this.colour(fill); context.fill(); }
      if (stroke) { context.strokeStyle = this.colour(stroke); context.stroke(); }
      context.globalAlpha = 1;
    }

    text(text, x, y, { fill = "muted", align = "center", font = "11px" } = {}) {
      Object.assign(this.context, {
        font: `${font} ${this.family}`, fillStyle: this.colour(fill), textAlign: align, textBaseline: "middle" });
      this.context.fillText(text, x, y);
    }
  }

  function canvasChart(box, paint) {
    const canvas = box.appendChild(element("canvas"));
    return redrawing(box, (...data) => paint(new Pen(canvas), ...data));
  }

  /** Takes [{label, azimuth_deg, elevation_deg, colour, filled}], and a text to show if there are none. */
  function sky(box) {
    return canvasChart(box, (pen, satellites, ifEmpty = "") => {
      // From orbit there are satellites below the horizon.
      const lowest = 30 * Math.floor(Math.min(0, ...satellites.map((one) => one.elevation_deg + 2)) / 30);
      const radius = Math.max(Math.min(pen.width, pen.height) / 2 - 16, 1);
      const reach = (elevation) => radius * (90 - elevation) / (90 - lowest);
      const at = (azimuth, r) => [r * Math.sin(azimuth * radians), -r * Math.cos(azimuth * radians)];

      for (let azimuth = 0; azimuth < 360; azimuth += 30) pen.line([[0, 0], at(azimuth, radius)], "grid");
      for (let elevation = lowest; elevation < 90; elevation += 30) {
        pen.circle(0, 0, reach(elevation), { stroke: elevation === 0 ? "muted" : "grid" });
        pen.text(`${elevation}°`, 4, 8 - reach(elevation), { align: "left", font: "10px" });
      }
      [..."NESW"].forEach((side, i) => pen.text(side, ...at(90 * i, radius + 9)));
      for (const one of satellites) {
        const place = at(one.azimuth_deg, reach(one.elevation_deg));
        pen.circle(...place, 11.5, { fill: one.filled ? one.colour : "card", stroke: one.filled ? "card" : one.colour });
        pen.text(one.label, ...place, { fill: one.filled ? "card" : one.colour, font: "bold 9px" });
      }
      if (satellites.length === 0) pen.text(ifEmpty, 0, 0, { font: "13px" });
    });
  }

  /**
   * Takes [{x, y, colour}] about the origin, on axes of equal scale that reach at least to `least`. `tick` words a
   * distance. With `joined` they are a path, and the last is ringed.
   */
  function scatter(box, { xLabel, yLabel, least, tick = String, joined = false }) {
    return canvasChart(box, (pen, points, ifEmpty = "") => {
      const [right, top] = [pen.width / 2, pen.height / 2];
      const farthest = points.reduce((most, { x, y }) => Math.max(most, Math.abs(x), Math.abs(y)), least);
      const step = roundStep(farthest / 3);
      const scale = Math.max(Math.min(right, top) - 16, 1) / (step * Math.ceil(farthest / step));

      for (let i = 0, offset = 0; offset < Math.max(right, top); offset = ++i * step * scale) {
        for (const side of i === 0 ? [1] : [1, -1]) {
          pen.line([[side * offset, -top], [side * offset, top]], i === 0 ? "muted" : "grid");
          pen.line([[-right, side * offset], [right, side * offset]], i === 0 ? "muted" : "grid");
          const labelled = i > 0 && offset < right - 20 && (step * scale > 50 || i % 2 === 0);
          if (labelled && points.length > 0) pen.text(tick(side * i * step), side * offset, top - 7);
        }
      }
      pen.text(xLabel, right - 2, -9, { align: "right" });
      pen.text(yLabel, 5, 7 - top, { align: "left" });

      const places = points.map(({ x, y }) => [x * scale, -y * scale]);
      if (joined) pen.line(places, "edge");
      points.forEach((point, i) => pen.circle(...places[i], 2.4, { fill: point.colour, alpha: 0.65 }));
      if (joined && points.length > 0) pen.circle(...places.at(-1), 6, { stroke: "ink" });
      if (points.length === 0) pen.text(ifEmpty, 0, -top / 2, { font: "13px" });
    });
  }

  /**
   * Takes rows of [x, y...] in the order of x, and {range, marks, changing}: that of y, [{x, label}] to point out, and
   * options of dygraphs that do not stay the same.
   * `lines` is [{label, colour}], and `readout` words x and the ys under the pointer. Dragging zooms, and a double
   * click goes back. `more` is for dygraphs.
   */
  function series(box, { xLabel, yLabel, lines, readout, ...more }) {
    const area = box.appendChild(element("div"));
    let graph;
    return redrawing(box, (rows, { range = null, marks = [], changing } = {}) => {
      const options = {
        colors: lines.map((line) => colour(line.colour)),
        gridLineColor: colour("grid"),
        axisLineColor: colour("muted"),
        underlayCallback: (context, plot, chart) => paintMarks(context, plot, chart, marks),
        ...changing,
      };
      if (!graph?.isZoomed("y")) options.valueRange = range;
      if (graph) {
        graph.resize();
        return graph.updateOptions({ ...options, file: rows });
      }
      graph = new Dygraph(area, rows, {
        labels: ["x", ...lines.map((line) => escaped(line.label))],
        xlabel: escaped(xLabel), ylabel: escaped(yLabel), xLabelHeight: 16, yLabelWidth: 14,
        axisLabelFontSize: 11, gridLineWidth: 1, strokeWidth: 1.2, resizable: "no",
        axes: { x: { pixelsPerLabel: 70 }, y: { axisLabelWidth: 42, pixelsPerLabel: 22 } },
        legendFormatter: ({ x, series: ys }) => x == null ? "" : escaped(readout(x, ...ys.map((one) => one.y))),
        ...options, ...more,
      });
    });
  }

  function paintMarks(context, plot, chart, marks) {
    context.save();
    Object.assign(context, { fillStyle: colour("bad"), font: `11px ${getComputedStyle(document.body).fontFamily}` });
    for (const { x, label } of marks) {
      const left = chart.toDomXCoord(x);
      context.globalAlpha = 0.22;
      context.fillRect(left - 4, plot.y, 8, plot.h);
      context.globalAlpha = 1;
      context.fillText(label, left + 7, plot.y + 12);
    }
    context.restore();
  }

  return { colour, element, escaped, figures, Pen, redrawing, roundStep, scatter, series, sky };
})();
