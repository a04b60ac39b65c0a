/** A panel of curves as SVG. Curves differ in their dashes as well as in colour. */

import { type Child, el, svg } from "./dom";
import type { Curve, Panel } from "./protocol";

const [WIDTH, HEIGHT] = [260, 190];
const [LEFT, RIGHT, TOP, BOTTOM] = [44, 250, 8, 154];
const DASHES = ["", "6 3", "2 3", "8 3 2 3"];

type Axis = { ticks: number[]; at(value: number): number };

function linear(values: number[], start: number, end: number): Axis {
  const least = Math.min(...values);
  const range = Math.max(...values) - least || 1;
  const power = 10 ** Math.floor(Math.log10(range / 5));
  const step = power * ([1, 2, 5].find((factor) => factor * power * 5.5 >= range) ?? 10);
  const first = Math.ceil(least / step - 1e-9);
  const count = Math.floor((least + range) / step + 1e-6) - first + 1;
  return {
    ticks: Array.from({ length: count }, (_, index) => (first + index) * step),
    at: (value) => start + ((value - least) / range) * (end - start),
  };
}

function vertical(values: number[], logarithmic: boolean): Axis {
  const positive = values.filter((value) => value > 0);
  if (!logarithmic || !(Math.max(...positive) > 30 * Math.min(...positive))) {
    return linear([0, ...values], BOTTOM, TOP);
  }
  const powers = linear(positive.map(Math.log10), BOTTOM, TOP);
  const [least, most] = [Math.min(...positive), Math.max(...positive)];
  const decades = powers.ticks.filter(Number.isInteger).map((power) => 10 ** power);
  const finer = [1, 10, 100, 1000].flatMap((step) =>
    [1, 2, 5].map((digit) => digit * step * 10 ** Math.floor(Math.log10(least))),
  );
  return {
    ticks: most > 300 * least ? decades : finer.filter((tick) => least <= tick && tick <= most),
    at: (value) => powers.at(Math.log10(value)),
  };
}

function numeral(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(6));
  return (size && (size < 1e-4 || size >= 1e6) ? rounded.toExponential() : String(rounded)).replace("-", "−");
}

function stack(curves: Curve[]): Curve[] {
  const totals: number[] = [];
  return curves.map((curve) => {
    curve.ys.forEach((y, index) => {
      totals[index] = (totals[index] ?? 0) + (y ?? 0);
    });
    return { ...curve, ys: [...totals] };
  });
}

/** A value that is missing leaves a gap. */
function path(curve: Curve, x: Axis, y: Axis): string {
  const heights = curve.ys.map((value) => (value === null ? Number.NaN : y.at(value)));
  return curve.xs
    .map((value, index) => {
      const [before, height] = [heights[index - 1], heights[index]];
      if (!Number.isFinite(height)) return "";
      return `${Number.isFinite(before) ? "L" : "M"}${x.at(value).toFixed(1)} ${height?.toFixed(1)}`;
    })
    .join("");
}

export function plot(panel: Panel, title: Child[]): HTMLElement {
  const curves = panel.stacked ? stack(panel.curves) : panel.curves;
  const x = linear(
    curves.flatMap((curve) => curve.xs),
    LEFT,
    RIGHT,
  );
  const y = vertical(
    curves.flatMap((curve) => curve.ys.filter((value) => value !== null)),
    panel.logarithmic,
  );
  const style = (index: number) => ({
    class: `curve c${index % 5}`,
    "stroke-dasharray": DASHES[index % 4] ?? "",
  });
  const lines = curves.map((curve, index) => svg("path", { d: path(curve, x, y), ...style(index) }));
  const areas = (panel.stacked ? curves : []).map((curve, index) =>
    svg("path", { d: `${path(curve, x, y)}V${BOTTOM}H${LEFT}Z`, class: `area c${index % 5}` }),
  );
  const words = panel.title.filter((part) => typeof part === "string").join("");
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${words}, against ${panel.xlabel}` },
    ...areas.reverse(),
    ...y.ticks.flatMap((tick) => [
      svg("path", { d: `M${LEFT} ${y.at(tick)}H${RIGHT}`, class: "rule" }),
      svg("text", { x: LEFT - 6, y: y.at(tick) + 3.5, "text-anchor": "end" }, numeral(tick)),
    ]),
    ...x.ticks.map((tick) => svg("text", { x: x.at(tick), y: BOTTOM + 15 }, numeral(tick))),
    svg("path", { d: `M${LEFT} ${TOP}V${BOTTOM}H${RIGHT}`, class: "axis" }),
    svg("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 4 }, panel.xlabel),
    ...lines,
  );
  const keys = curves.map((curve, index) =>
    el(
      "span",
      {},
      svg("svg", { viewBox: "0 0 24 8" }, svg("path", { d: "M0 4H24", ...style(index) })),
      curve.label,
    ),
  );
  return el(
    "figure",
    {},
    el("figcaption", {}, ...title),
    picture,
    keys.length > 1 && el("div", { class: "key" }, ...keys),
  );
}
