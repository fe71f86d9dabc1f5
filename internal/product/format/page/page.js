// Filters, and drawings on demand. Text from the input is only ever set as textContent.

/**
 * Appends an SVG element to parent.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text]
 * @returns {Element}
 */
function draw(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/**
 * Appends an HTML element to parent.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string>} [properties]
 * @returns {HTMLElement}
 */
function append(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

/**
 * Hides the checks and findings that the form leaves out, and then the functions that have none left.
 * @param {HTMLFormElement} form
 */
function applyFilters(form) {
  const chosen = new FormData(form);
  const verdicts = chosen.getAll("verdict"), kinds = chosen.getAll("kind");
  const search = String(chosen.get("search")).toLowerCase();
  const narrowed = form.querySelector("[type=checkbox]:not(:checked)") !== null;
  /** @param {HTMLElement} element */
  const isLeftOut = ({ dataset }) => !verdicts.includes(dataset.verdict) || !kinds.includes(dataset.kind);
  /** @param {Element} element */
  const isNamed = (element) => element.querySelector(".title").textContent.toLowerCase().includes(search);
  for (const item of document.querySelectorAll(".finding, .entry")) {
    item.hidden = !isNamed(item) || ("verdict" in item.dataset && isLeftOut(item));
  }
  const links = document.querySelectorAll("nav .function");
  document.querySelectorAll("section").forEach((section, i) => {
    let shown = 0;
    for (const check of section.querySelectorAll(".check")) {
      check.hidden = isLeftOut(check);
      if (!check.hidden) shown++;
    }
    section.hidden = links[i].hidden = !isNamed(section) || (narrowed && shown === 0);
  });
  document.getElementById("nothing").hidden = document.querySelector("section:not([hidden])") !== null;
}

const filters = document.getElementById("filters");
filters.hidden = false;
filters.addEventListener("input", () => applyFilters(filters));
filters.addEventListener("submit", (event) => event.preventDefault());
addEventListener("pageshow", () => applyFilters(filters));

// A link unfolds the function that it leads into.
document.addEventListener("click", ({ target }) => {
  const id = target.closest("a[href]")?.getAttribute("href").slice(1);
  document.getElementById(id)?.closest("section")?.firstElementChild.setAttribute("open", "");
});

document.addEventListener("toggle", ({ target }) => {
  if (!target.open || target.childElementCount > 1) return;
  if (target.dataset.graph) drawGraph(target, JSON.parse(target.dataset.graph) ?? []);
  if (target.dataset.plot) showPlot(target, JSON.parse(target.dataset.plot));
}, true);
