// A report's "plot" cards, drawn by dygraphs.
const Plots = (() => {
  "use strict";

  const { Axis, extent } = Axes;

  /** As dygraphs wants them: null where a line has no point, and NaN where it breaks. */
  function rowsOf(lines, x, y) {
    const points = lines.flatMap((line, k) => line.y.map((value, i) => [x.shown(line.x?.[i] ?? i), k, y.shown(value)]));
    const rows = [];
    for (const [at, k, value] of points.sort((a, b) => a[0] - b[0])) {
      if (rows.at(-1)?.[0] !== at || rows.at(-1)[k + 1] !== null) rows.push([at, ...lines.map(() => null)]);
      rows.at(-1)[k + 1] = y.log && value <= 0 ? NaN : value;
    }
    return rows;
  }

  function paintDots({ drawingContext: context, points, color }) {
    const radius = points.length > 1500 ? 1 : points.length > 150 ? 1.5 : 2.5;
    context.fillStyle = color;
    context.beginPath();
    for (const { canvasx, canvasy, yval } of points) {
      if (!Number.isFinite(yval)) continue;
      context.moveTo(canvasx + radius, canvasy);
      context.arc(canvasx, canvasy, radius, 0, 2 * Math.PI);
    }
    context.fill();
  }

  /** The bars of one x share `step`, and this is the one at `place` of `count`. */
  const barPainter = (step, place, count) => ({ drawingContext: context, points, color, dygraph, plotArea }) => {
    const width = Math.min(0.8 * (dygraph.toDomXCoord(step) - dygraph.toDomXCoord(0)), 60) / count;
    const base = dygraph.getOption("logscale") ? plotArea.y + plotArea.h : dygraph.toDomYCoord(0);
    context.fillStyle = color;
    for (const { canvasx, canvasy, yval } of points) {
      if (Number.isFinite(yval)) context.fillRect(canvasx + (place - count / 2) * width, canvasy, width, base - canvasy);
    }
  };

  function stylesOf(lines, rows, step) {
    const isBar = (k) => lines[k].style === "bars";
    const abreast = rows.some((row) => row.slice(1).filter((value, k) => value !== null && isBar(k)).length > 1);
    const bars = lines.filter((_, k) => isBar(k));
    return Object.fromEntries(lines.map((line, k) => [`line ${k}`,
      isBar(k) ? { plotter: abreast ? barPainter(step, bars.indexOf(line), bars.length) : barPainter(step, 0, 1) }
        : line.style === "dots" ? { plotter: paintDots }
          : { drawPoints: line.y.length < 40, pointSize: line.y.length < 40 ? 2 : 1, stepPlot: line.style === "steps" }]));
  }

  /** One finger scrolls the page, and two zoom. */
  function interactions() {
    const usual = Dygraph.defaultInteractionModel;
    const withTwo = (handle) => (event, ...more) => event.touches.length > 1 && handle(event, ...more);
    return { ...usual, touchstart: withTwo(usual.touchstart), touchmove: withTwo(usual.touchmove) };
  }

  /** One that holds the bulk of the values, if a few would flatten the rest. */
  function rangeOfBulk(values) {
    const [[least, greatest], [low, high]] = [extent(values), extent(values, 0.02)];
    const reach = high - low;
    return reach > 0 && greatest - least > 5 * reach ? [Math.max(low - reach, least), Math.min(high + reach, greatest)] : null;
  }

  function plot(box, card, parts) {
    const { lines } = card;
    const x = new Axis(card.x, lines.flatMap((line) => line.x ?? []));
    const y = new Axis(card.y, lines.flatMap((line) => line.y));
    const rows = rowsOf(lines, x, y);
    const step = extent(rows.map((row, i) => row[0] - rows[i - 1]?.[0] || NaN))[0] || 1;
    const hasBars = lines.some((line) => line.style === "bars");
    const margin = hasBars || rows[0][0] === rows.at(-1)[0] ? 0.7 * step : 0;
    const whole = x.range ?? [rows[0][0] - margin, rows.at(-1)[0] + margin];
    const ticker = (axis, gap) => (low, high, pixels) =>
      axis.ticks(low, high, pixels, gap).map(({ v, label }) => ({ v, label: Charts.escaped(label) }));
    const goBack = () => x.isTime ? Axes.lead(null) : zoom(null);
    const values = lines.flatMap((line) => line.y.map((value) => y.shown(value)));
    const range = y.range ?? (hasBars || y.log || !x.isTime ? null : rangeOfBulk(values));
    const state = { range, changing: { dateWindow: whole, visibility: lines.map(() => true) } };

    const draw = Charts.series(box, {
      xLabel: x.title, yLabel: y.title,
      lines: lines.map((line, k) => ({ label: `line ${k}`, colour: line.colour })),
      readout: (at, ...ys) => `${x.words(at, 8)}: ${ys.flatMap((value, k) =>
        Number.isFinite(value) ? `${lines[k].name ?? ""} ${y.words(value, 5)}` : []).slice(0, 6).join(", ")}`,
      series: stylesOf(lines, rows, step), connectSeparatedPoints: true, logscale: y.log,
      includeZero: hasBars && !y.log, yRangePad: hasBars ? null : 6, rightGap: 24, interactionModel: interactions(),
      axes: { x: { ticker: ticker(x, 62), axisLabelWidth: 2, drawGrid: !x.names }, y: { ticker: ticker(y, 26), axisLabelWidth: 52 } },
      zoomCallback(from, to) {
        // Going back gives the data's own extent.
        if (from <= rows[0][0] && to >= rows.at(-1)[0]) goBack();
        else if (x.isTime) Axes.lead([from, to]);
        else zoom([from, to]);
      },
    });
    const show = () => draw(rows, state);
    function zoom(span) {
      state.changing.dateWindow = span ?? whole;
      show();
    }
    if (x.isTime) Axes.follow(zoom);
    show();

    parts.key(lines, (k, visible) => { state.changing.visibility[k] = visible; show(); });
    const farthest = extent(values).filter((value) => range && (value < range[0] || value > range[1]));
    if (farthest.length > 0) {
      parts.offer(`Values go off the scale, to ${farthest.map((value) => y.words(value, 3)).join(" and ")}.`, "Show all",
                  () => { state.range = null; show(); });
    }
  }

  return { plot };
})();
