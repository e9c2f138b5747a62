// Everything from the batch reaches the page as a text node or as an attribute's value, never as markup.

const ROWS_ON_A_PAGE = 50;
const STATES = { failed: "failed", look: "needs a look", unchecked: "not checked", done: "done" };

const byId = (id) => document.getElementById(id);
const { meanings, rows } = JSON.parse(byId("data").textContent);
const counted = (count) => count.toLocaleString("en");
let [chosen, page] = [rows, 0];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function outline([left, top, width, height], numbers, isOfRow) {
  const box = element("span", { className: isOfRow ? "outline own" : "outline" }, element("b", {}, numbers.join(" ")));
  for (const [side, share] of Object.entries({ left, top, width, height })) box.style[side] = `${100 * share}%`;
  return box;
}

/** One for each place, with the numbers of all the warnings about it. A filter by code leaves only that code's. */
function outlinesOf(warnings) {
  const code = /^code:(.*)/.exec(byId("filter").value)?.[1];
  const places = new Map();
  for (const [i, warning] of warnings.entries()) {
    for (const box of code === undefined || code === warning.code ? warning.boxes : []) {
      const { numbers = [], isOfRow = false } = places.get(box.join()) ?? {};
      places.set(box.join(), { box, numbers: [...numbers, i + 1], isOfRow: isOfRow || warning.isOfRow });
    }
  }
  return [...places.values()].map(({ box, numbers, isOfRow }) => outline(box, numbers, isOfRow));
}

function figureOf({ picture, title, warnings, error }) {
  const blank = element("p", { className: "blank" }, error ? "No picture was written" : "No picture can be shown here");
  if (!picture) return blank;
  const image = element("img", { loading: "lazy", src: picture, alt: `The picture of ${title}` });
  const figure = element("figure", {}, image, ...outlinesOf(warnings));
  image.addEventListener("error", () => figure.replaceWith(blank));
  return figure;
}

function warningItem({ code, message, layer, isOfRow }) {
  const heading = element("strong", {}, meanings[code]?.replaceAll("`", "") ?? code);
  const words = layer === undefined ? message : `Layer “${layer}”: ${message}`;
  return element(
    "li",
    { className: isOfRow ? "own" : "" },
    heading,
    " ",
    element("code", {}, code),
    element("div", {}, words),
  );
}

function articleOf(row) {
  const { title, state, outputs, error, warnings, cells } = row;
  const files = outputs.map(({ name, href }) => (href ? element("a", { href }, name) : element("span", {}, name)));
  const terms = cells.flatMap(([column, text]) => [element("dt", {}, column), element("dd", { dir: "auto" }, text)]);
  const details = element(
    "div",
    {},
    element("h2", {}, title, " ", element("span", { className: "state" }, STATES[state])),
    element("p", { className: "files" }, ...files),
    error && element("p", { className: "error" }, error),
    element("ol", {}, ...warnings.map(warningItem)),
    element("dl", {}, ...terms),
  );
  return element("article", { className: state }, figureOf(row), details);
}

function showPage(wanted) {
  page = wanted;
  const first = page * ROWS_ON_A_PAGE;
  const shown = chosen.slice(first, first + ROWS_ON_A_PAGE);
  byId("rows").replaceChildren(...shown.map(articleOf));
  byId("position").textContent =
    shown.length === 0
      ? "No row matches"
      : `${counted(first + 1)} to ${counted(first + shown.length)} of ${counted(chosen.length)}`;
  byId("previous").disabled = page === 0;
  byId("next").disabled = first + shown.length >= chosen.length;
  scrollTo(0, 0);
}

const filtersOf = ({ state, codes }) => ["all", `state:${state}`, ...codes.map((code) => `code:${code}`)];

function choose() {
  const words = byId("search").value.trim().toLowerCase();
  const textsOf = ({ title, cells, outputs }) => [
    title,
    ...cells.map(([, text]) => text),
    ...outputs.map(({ name }) => name),
  ];
  const hasWords = (row) => words === "" || textsOf(row).some((text) => text.toLowerCase().includes(words));
  chosen = rows.filter((row) => filtersOf(row).includes(byId("filter").value) && hasWords(row));
  showPage(0);
}

const counts = new Map([["all", 0]]);
for (const value of rows.flatMap(filtersOf)) counts.set(value, (counts.get(value) ?? 0) + 1);
const states = Object.entries(STATES).filter(([state]) => counts.has(`state:${state}`));
const codes = [...counts.keys()]
  .filter((value) => value.startsWith("code:"))
  .sort((a, b) => counts.get(b) - counts.get(a));
const option = (value, label) => element("option", { value }, `${label} (${counted(counts.get(value))})`);
byId("filter").append(
  option("all", "all rows"),
  ...states.map(([state, label]) => option(`state:${state}`, label)),
  ...codes.map((value) => option(value, value.slice("code:".length))),
);
byId("summary").textContent = states
  .map(([state, label]) => `${label}: ${counted(counts.get(`state:${state}`))}`)
  .join(", ");

document.querySelector("form").addEventListener("submit", (event) => event.preventDefault());
byId("filter").addEventListener("change", choose);
byId("search").addEventListener("input", choose);
byId("previous").addEventListener("click", () => showPage(page - 1));
byId("next").addEventListener("click", () => showPage(page + 1));
choose();
