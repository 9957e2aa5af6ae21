// The axes of a report's charts: their units, their ticks, and the words for a value on them.
const Axes = (() => {
  "use strict";

  const clockSteps = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
  const stamp = (seconds) => new Date(Math.round(seconds * 1000)).toISOString();
  const plain = (value, digits = 10) => String(Number(value.toPrecision(digits))).replace(/^-/, "−");

  function multiples(low, high, step) {
    const first = Math.ceil(low / step - 1e-9);
    const count = Math.floor(high / step + 1e-9) - first + 1;
    return Array.from({ length: count > 0 && count < 500 ? count : 0 }, (_, i) => (first + i) * step + 0);
  }

  /** Of the finite values: [least, greatest], less that share of them at each end. */
  function extent(values, share = 0) {
    const sorted = Float64Array.from(values.filter(Number.isFinite)).sort();
    const cut = Math.floor(share * sorted.length);
    return sorted.length > 0 ? [sorted[cut], sorted.at(-1 - cut)] : [0, 1];
  }

  /** Takes the document's values to those shown: metres may become mm or km, and times count from 1970. */
  class Axis {
    constructor({ label = "", unit = "", time, names, log = false, range } = {}, values = []) {
      Object.assign(this, { unit, names, log, factor: 1, offset: time ? Date.parse(`${time}Z`) / 1000 : 0 });
      this.isTime = Boolean(time);
      this.counts = unit === "" && values.length > 0 && values.every((value) => value == null || Number.isInteger(value));
      if (unit === "m") {
        const size = Math.max(...(range ?? extent(values, 0.02)).map(Math.abs));
        [this.unit, this.factor] = size < 0.3 ? ["mm", 1e3] : size > 5e3 ? ["km", 1e-3] : ["m", 1];
      }
      this.title = label && this.unit ? `${label} (${this.unit})` : label || this.unit;
      this.range = range?.map((value) => this.shown(value));
    }

    shown(value) { return value == null ? NaN : value * this.factor + this.offset; }

    /** [{v, label}], no closer than `gap` on a length of `pixels`. */
    ticks(low, high, pixels, gap) {
      if (!(high > low)) return [];
      const least = (high - low) * gap / Math.max(pixels, gap);
      if (this.isTime) return this.timeTicks(low, high, least * 1.15);
      if (this.names) {
        const room = gap < 30 ? 0.45 : (7 * Math.max(...this.names.map((name) => name.length)) + 4) / gap;
        return multiples(Math.max(low, 0), Math.min(high, this.names.length - 1), Math.ceil(least * room))
          .map((v) => ({ v, label: this.names[v] }));
      }
      if (this.log && high > 10 * low) {
        const factors = high > 1e3 * low ? [1] : [1, 2, 5];
        return multiples(Math.log10(low) - 1, Math.log10(high), 1)
          .flatMap((power) => factors.map((factor) => factor * 10 ** power))
          .filter((v) => v >= low && v <= high).map((v) => ({ v, label: plain(v) }));
      }
      const step = this.unit === "°" && least > 10 ? [15, 30, 60, 90].find((one) => one >= least) : null;
      return multiples(low, high, step ?? Charts.roundStep(Math.max(least, this.counts ? 1 : 0))).map((v) => ({ v, label: plain(v) }));
    }

    timeTicks(low, high, least) {
      const step = least <= 0.5 ? Charts.roundStep(least)
        : clockSteps.find((one) => one >= least) ?? 86400 * Math.ceil(Charts.roundStep(least / 86400));
      const [from, to] = step < 1 ? [14, 22] : step < 60 ? [11, 19] : [11, 16];
      return multiples(low, high, step).map((v) =>
        ({ v, label: v % 86400 === 0 && step >= 60 ? stamp(v).slice(5, 10) : stamp(v).slice(from, to) }));
    }

    words(value, digits = 4) {
      if (this.isTime) return stamp(value).replace("T", " ").replace(/(\.000)?Z/, "");
      if (this.names) return this.names[Math.round(value)] ?? "";
      return `${plain(value, digits)}${this.unit === "°" ? "" : " "}${this.unit}`.trim();
    }
  }

  /** Charts whose x is a time zoom together. Each gives a function that takes [from, to], or null for all. */
  const followers = [];
  const follow = (zoom) => followers.push(zoom);
  const lead = (span) => followers.forEach((zoom) => zoom(span));

  return { Axis, extent, follow, lead };
})();
