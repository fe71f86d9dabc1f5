// An invariant, projected onto two of its variables. This is an illustration in
// floating point; the facts beside it are exact.

/** @typedef {{terms: Record<string, string>, op: string, const: string, modulus?: string}} Fact */
/** @typedef {{cases: Fact[][], types?: Record<string, {min?: string, max?: string}>}} Plot */
/** @typedef {{terms: Map<string, number>, bound: number}} Row  The sum of the terms is at most the bound. */
/** @typedef {{a: number, b: number, bound: number}} HalfPlane  a*x + b*y <= bound */
/** @typedef {[number, number]} Point */
/** @typedef {{x: [number, number], y: [number, number]}} View */

/**
 * Returns the inequalities of one case, with the bounds of the types.
 * @param {Fact[]} facts
 * @param {Plot["types"]} types
 * @returns {Row[]}
 */
function inequalities(facts, types) {
  const row = (terms, bound, sign) =>
    ({ terms: new Map(terms.map(([name, c]) => [name, sign * Number(c)])), bound: sign * Number(bound) });
  const rows = [];
  for (const fact of facts.filter((f) => !f.modulus)) {
    for (const sign of fact.op === "==" ? [1, -1] : [1]) rows.push(row(Object.entries(fact.terms ?? {}), fact.const, sign));
  }
  for (const [name, { min, max }] of Object.entries(types ?? {})) {
    if (min) rows.push(row([[name, 1]], min, -1));
    if (max) rows.push(row([[name, 1]], max, 1));
  }
  return rows;
}

/**
 * Eliminates all variables but x and y, by Fourier-Motzkin. Dropping rows past a limit only widens the result.
 * @param {Row[]} rows
 * @param {string} x
 * @param {string} y
 * @returns {HalfPlane[]}
 */
function project(rows, x, y) {
  const limit = 200;
  for (const name of new Set(rows.flatMap((row) => [...row.terms.keys()]))) {
    if (name === x || name === y) continue;
    const weight = (row) => row.terms.get(name) ?? 0;
    const kept = rows.filter((row) => weight(row) === 0);
    for (const above of rows.filter((row) => weight(row) > 0)) {
      for (const below of rows.filter((row) => weight(row) < 0)) {
        const terms = new Map();
        for (const [row, scale] of [[above, -weight(below)], [below, weight(above)]]) {
          for (const [other, c] of row.terms) terms.set(other, (terms.get(other) ?? 0) + scale * c);
        }
        kept.push({ terms, bound: above.bound * -weight(below) + below.bound * weight(above) });
      }
    }
    rows = kept.sort((p, q) => Math.abs(p.bound) - Math.abs(q.bound)).slice(0, limit);
  }
  return rows.map((row) => ({ a: row.terms.get(x) ?? 0, b: row.terms.get(y) ?? 0, bound: row.bound }));
}

/**
 * Returns how far a point lies outside a half-plane: 0 on its border, negative inside.
 * @param {HalfPlane} h
 * @param {Point} point
 * @returns {number}
 */
function excess(h, [x, y]) {
  const distance = h.a * x + h.b * y - h.bound;
  return Math.abs(distance) <= 1e-9 * (1 + Math.abs(h.a * x) + Math.abs(h.b * y)) ? 0 : distance;
}

/**
 * Frames the corners of the regions. Corners at the far ends of a type's range
 * would hide the shape, so they count only if there are no others.
 * @param {HalfPlane[][]} regions
 * @returns {View}
 */
function chooseView(regions) {
  const corners = regions.flatMap((planes) => {
    const lines = [...planes, { a: 1, b: 0, bound: 0 }, { a: 0, b: 1, bound: 0 }];
    return lines.flatMap((p, i) => lines.slice(i + 1).map((q) => {
      const det = p.a * q.b - p.b * q.a;
      return [(p.bound * q.b - p.b * q.bound) / det, (p.a * q.bound - p.bound * q.a) / det];
    })).filter((point) => point.every(Number.isFinite) && planes.every((h) => excess(h, point) <= 0));
  });
  const near = corners.filter((point) => point.every((c) => Math.abs(c) < 1e7));
  const points = near.length > 0 ? near : corners.length > 0 ? corners : [[0, 0]];
  const axis = (i) => {
    const low = points.reduce((m, p) => Math.min(m, p[i]), Infinity), high = points.reduce((m, p) => Math.max(m, p[i]), -Infinity);
    const pad = Math.max(2, (high - low) / 8, Math.abs(low) / 1e6);
    const reach = (far) => (high - low < 10 && corners.some(far) ? 10 : 0);
    return [low - pad - reach((p) => p[i] < low), high + pad + reach((p) => p[i] > high)];
  };
  return { x: axis(0), y: axis(1) };
}

/**
 * Returns the polygon that the half-planes leave of the view.
 * @param {View} view
 * @param {HalfPlane[]} planes
 * @returns {Point[]}
 */
function clip({ x, y }, planes) {
  return planes.reduce((polygon, h) => polygon.flatMap((p, i) => {
    const q = polygon[(i + 1) % polygon.length], dp = excess(h, p), dq = excess(h, q), t = dp / (dp - dq);
    const crossing = dp * dq < 0 ? [[p[0] + t * (q[0] - p[0]), p[1] + t * (q[1] - p[1])]] : [];
    return dp <= 0 ? [p, ...crossing] : crossing;
  }), [[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]]);
}

/**
 * Returns the multiples of step in a range.
 * @param {[number, number]} range
 * @param {number} step
 * @returns {number[]}
 */
function multiples([low, high], step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * @param {[number, number]} range
 * @returns {number[]}
 */
function ticks(range) {
  const least = Math.max(1, (range[1] - range[0]) / 6), power = 10 ** Math.floor(Math.log10(least));
  return multiples(range, [1, 2, 5, 10].map((m) => m * power).find((step) => step >= least));
}

/**
 * Reports whether a point satisfies a fact that is a congruence in the given names. Other facts pass.
 * @param {Fact} fact
 * @param {string[]} names
 * @param {Point} point
 * @returns {boolean}
 */
function congruent(fact, names, point) {
  const terms = Object.entries(fact.terms ?? {});
  if (!fact.modulus || !terms.every(([name]) => names.includes(name))) return true;
  const sum = terms.reduce((total, [name, c]) => total + BigInt(c) * BigInt(point[names.indexOf(name)]), 0n);
  return (sum - BigInt(fact.const)) % BigInt(fact.modulus) === 0n;
}

/**
 * @param {Element} svg
 * @param {Plot} plot
 * @param {string} x
 * @param {string} y
 */
function drawPlot(svg, plot, x, y) {
  const left = 56, right = 350, top = 12, bottom = 190;
  const regions = plot.cases.map((facts) => project(inequalities(facts, plot.types), x, y));
  const view = chooseView(regions);
  const px = (v) => left + ((v - view.x[0]) / (view.x[1] - view.x[0])) * (right - left);
  const py = (v) => bottom - ((v - view.y[0]) / (view.y[1] - view.y[0])) * (bottom - top);
  const number = (v) => (Math.abs(v) < 1e6 ? String(v) : v.toExponential(1));
  svg.replaceChildren();
  for (const v of ticks(view.x)) {
    draw(svg, "line", { class: "grid", x1: px(v), x2: px(v), y1: top, y2: bottom });
    draw(svg, "text", { class: "tick", x: px(v), y: bottom + 14 }, number(v));
  }
  for (const v of ticks(view.y)) {
    draw(svg, "line", { class: "grid", x1: left, x2: right, y1: py(v), y2: py(v) });
    draw(svg, "text", { class: "tick left", x: left - 5, y: py(v) + 4 }, number(v));
  }
  draw(svg, "text", { x: (left + right) / 2, y: bottom + 30 }, x);
  draw(svg, "text", { transform: `translate(12 ${(top + bottom) / 2}) rotate(-90)` }, y);

  const sparse = [view.x, view.y].every(([low, high]) => high - low <= 50);
  const lattice = sparse ? multiples(view.x, 1).flatMap((u) => multiples(view.y, 1).map((v) => [u, v])) : [];
  regions.forEach((planes, i) => {
    const polygon = clip(view, planes);
    draw(svg, "polygon", { class: "region", points: polygon.map(([u, v]) => `${px(u)},${py(v)}`).join(" ") });
    polygon.forEach((p, j) => {
      const q = polygon[(j + 1) % polygon.length];
      // Where the region goes on beyond the view, it has no border.
      if (!planes.some((h) => (h.a || h.b) && excess(h, p) === 0 && excess(h, q) === 0)) return;
      draw(svg, "line", { class: "border", x1: px(p[0]), y1: py(p[1]), x2: px(q[0]), y2: py(q[1]) });
    });
    for (const point of lattice) {
      if (planes.every((h) => excess(h, point) <= 0) && plot.cases[i].every((fact) => congruent(fact, [x, y], point))) {
        draw(svg, "circle", { class: "point", cx: px(point[0]), cy: py(point[1]), r: 2 });
      }
    }
  });
}

/**
 * Adds the plot and a choice of axes, starting with two variables that a fact relates.
 * @param {HTMLElement} parent
 * @param {Plot} plot
 */
function showPlot(parent, plot) {
  const groups = plot.cases.flat().map((fact) => Object.keys(fact.terms ?? {}));
  const names = [...new Set([...(groups.find((group) => group.length === 2) ?? []), ...groups.flat()])];
  const axes = ["across", "up"].map((direction, i) => {
    const select = append(append(parent, "label", { textContent: direction + " " }), "select");
    for (const name of names) append(select, "option", { textContent: name });
    select.selectedIndex = i;
    return select;
  });
  const svg = draw(parent, "svg", { viewBox: "0 0 364 228", role: "img", "aria-label": "The values that the invariant allows" });
  const redraw = () => drawPlot(svg, plot, names[axes[0].selectedIndex], names[axes[1].selectedIndex]);
  axes.forEach((select, i) => select.addEventListener("change", () => {
    if (axes[1 - i].selectedIndex === select.selectedIndex) axes[1 - i].selectedIndex = select.selectedIndex === 0 ? 1 : 0;
    redraw();
  }));
  redraw();
}
