// The control-flow graph, drawn in layers from the entry downward.

/** @typedef {{label: string, line?: number, cut_point?: boolean, successors?: number[]}} Block */

/**
 * Returns the blocks in reverse postorder, in which only the edges that close a loop point backward.
 * @param {Block[]} blocks
 * @returns {number[]}
 */
function reversePostorder(blocks) {
  const order = [], seen = new Set();
  const visit = (id) => {
    seen.add(id);
    return { id, pending: [...(blocks[id].successors ?? [])] };
  };
  for (let root = 0; root < blocks.length; root++) {
    const stack = seen.has(root) ? [] : [visit(root)];
    while (stack.length > 0) {
      const next = stack.at(-1).pending.pop();
      if (next === undefined) order.push(stack.pop().id);
      else if (!seen.has(next)) stack.push(visit(next));
    }
  }
  return order.reverse();
}

/**
 * Puts each block in the row below its lowest forward predecessor, and in the first
 * column, from that predecessor's on, that neither a block nor a passing edge takes.
 * @param {Block[]} blocks
 * @returns {{row: number, column: number}[]}
 */
function layOut(blocks) {
  const order = reversePostorder(blocks), rank = new Map(order.map((id, i) => [id, i]));
  const forward = (id) => (blocks[id].successors ?? []).filter((next) => rank.get(next) > rank.get(id));
  const cells = blocks.map(() => ({ row: 0, column: Infinity }));
  for (const id of order) {
    for (const next of forward(id)) cells[next].row = Math.max(cells[next].row, cells[id].row + 1);
  }
  const taken = new Set();
  for (const id of order.sort((a, b) => cells[a].row - cells[b].row)) {
    const cell = cells[id];
    if (cell.column === Infinity) cell.column = 0;
    while (taken.has(`${cell.row},${cell.column}`)) cell.column++;
    taken.add(`${cell.row},${cell.column}`);
    for (const next of forward(id)) {
      cells[next].column = Math.min(cells[next].column, cell.column);
      for (let row = cell.row + 1; row < cells[next].row; row++) taken.add(`${row},${cell.column}`);
    }
  }
  return cells;
}

/**
 * @param {HTMLElement} parent
 * @param {Block[]} blocks
 */
function drawGraph(parent, blocks) {
  const width = 132, height = 24, across = 156, down = 46, margin = 56;
  const at = layOut(blocks).map(({ row, column }) => ({ x: margin + column * across, y: 8 + row * down }));
  append(parent, "p", { className: "legend", textContent: "Blue blocks are cut points, where invariants are computed. Dashed edges close a loop." });
  const svg = draw(parent, "svg", {
    role: "img", "aria-label": "Control-flow graph",
    width: at.reduce((right, p) => Math.max(right, p.x + across), 0),
    height: at.reduce((bottom, p) => Math.max(bottom, p.y + down), 0),
  });
  blocks.forEach((block, id) => {
    for (const next of block.successors ?? []) {
      const from = at[id], to = at[next];
      if (to.y > from.y) {
        const x1 = from.x + width / 2, x2 = to.x + width / 2, turn = to.y - down + height, end = to.y - 6;
        draw(svg, "path", { class: "edge", d: `M${x1} ${from.y + height}V${turn}C${x1} ${end} ${x2} ${turn} ${x2} ${end}` });
        draw(svg, "path", { class: "arrow", d: `M${x2} ${to.y}l-4 -7h8z` });
      } else {
        const y1 = from.y + height - 6, y2 = to.y + 8, lane = Math.min(from.x, to.x) - Math.min(margin - 4, 16 + (from.y - to.y) / 12);
        draw(svg, "path", { class: "edge back", d: `M${from.x} ${y1}H${lane}V${y2}H${to.x - 6}` });
        draw(svg, "path", { class: "arrow", d: `M${to.x} ${y2}l-7 -4v8z` });
      }
    }
  });
  blocks.forEach((block, id) => {
    const node = draw(svg, "g", { class: block.cut_point ? "block cut" : "block" });
    const line = block.line ? `, line ${block.line}` : "", room = Math.max(5, 19 - line.length);
    draw(node, "title", {}, block.label + line);
    draw(node, "rect", { ...at[id], width, height, rx: 5 });
    const label = block.label.length > room ? block.label.slice(0, room - 1) + "…" : block.label;
    draw(node, "text", { x: at[id].x + width / 2, y: at[id].y + 16 }, label + line);
  });
}
