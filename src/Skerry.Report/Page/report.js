// Linked selection, and tables that sort and filter. Users' text reaches the page only through textContent.
"use strict";

const selection = new Set();
const selectionListeners = [];

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function select(samples, adding) {
  if (!adding) selection.clear();
  samples.forEach(sample => selection.add(sample));
  selectionListeners.forEach(listener => listener());
}

function toggle(sample, adding) {
  const wasOn = selection.has(sample) && (adding || selection.size === 1);
  selection.delete(sample);
  select(wasOn ? [] : [sample], adding);
}

function showSelection() {
  const marks = document.querySelectorAll("svg [data-s]");
  const bar = document.getElementById("selection");
  bar.querySelector("button").onclick = () => select([]);
  addEventListener("keydown", event => event.key === "Escape" && select([]));
  selectionListeners.push(() => {
    marks.forEach(mark => mark.classList.toggle("on", selection.has(Number(mark.dataset.s))));
    document.body.classList.toggle("selecting", selection.size > 0);
    bar.hidden = selection.size === 0;
    bar.firstChild.textContent = `${selection.size.toLocaleString("en")} selected`;
  });
}

// A click picks one mark, and a drag every mark that its rectangle touches.
function brushOver(svg) {
  svg.onpointerdown = start => {
    if (start.button !== 0) return;
    const brush = element("div", { id: "brush" });
    const span = end => ({
      left: Math.min(start.pageX, end.pageX), right: Math.max(start.pageX, end.pageX),
      top: Math.min(start.pageY, end.pageY), bottom: Math.max(start.pageY, end.pageY),
    });
    svg.setPointerCapture(start.pointerId);
    svg.onpointermove = move => {
      const { left, right, top, bottom } = span(move);
      Object.assign(brush.style, { left: `${left}px`, top: `${top}px`, width: `${right - left}px`, height: `${bottom - top}px` });
      document.body.append(brush);
    };
    svg.onpointercancel = () => {
      brush.remove();
      svg.onpointermove = svg.onpointerup = null;
    };
    svg.onpointerup = end => {
      svg.onpointercancel();
      const area = span(end);
      if (area.right - area.left + area.bottom - area.top > 6) {
        const touched = [...svg.querySelectorAll("[data-s]")].filter(mark => touches(mark, area));
        select(touched.map(mark => Number(mark.dataset.s)), end.shiftKey);
      } else if (start.target.dataset.s) {
        toggle(Number(start.target.dataset.s), end.shiftKey);
      } else {
        select([], end.shiftKey);
      }
    };
  };
}

function touches(mark, area) {
  const box = mark.getBoundingClientRect();
  return box.right + scrollX >= area.left && box.left + scrollX <= area.right
    && box.bottom + scrollY >= area.top && box.top + scrollY <= area.bottom;
}

function offerDownload(figure) {
  figure.append(element("button", {
    className: "save",
    onclick() {
      const text = new XMLSerializer().serializeToString(figure.querySelector("svg"));
      const href = URL.createObjectURL(new Blob([text], { type: "image/svg+xml" }));
      element("a", { href, download: `${figure.id}.svg` }).click();
    },
  }, "Save SVG"));
}

const collator = new Intl.Collator("en", { numeric: true });

// Empty cells go last either way. Text that is a number, such as an annotation's -1.5, sorts as one.
function compare(a, b, direction) {
  if (a === "" || b === "") return (a === "") - (b === "");
  const [aIsText, bIsText] = [isNaN(a), isNaN(b)];
  return direction * (aIsText && bIsText ? collator.compare(a, b) : aIsText - bIsText || a - b);
}

// Such a column reads best with a fixed number of decimals.
function holdsShares(cells) {
  return cells.every(cell => cell === "" || (typeof cell === "number" && cell >= 0 && cell <= 1))
    && cells.some(cell => cell > 0.1 && cell < 1);
}

// Each row is its index in the run, then its cells.
class DataTable {
  static pageSize = 100;

  constructor(root) {
    const data = JSON.parse(root.querySelector("script").textContent);
    this.rows = data.slice(1);
    this.isLinked = root.id === "samples";
    this.isNumber = data[0].map((_, column) => this.rows.some(row => typeof row[column + 1] === "number"));
    this.isShare = data[0].map((_, column) => holdsShares(this.rows.map(row => row[column + 1])));
    this.search = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter the rows", oninput: () => this.filter() });
    this.onlySelected = element("input", { type: "checkbox", onchange: () => this.filter() });
    this.count = element("output");
    this.more = element("button", { onclick: () => this.show(this.limit + 5 * DataTable.pageSize) }, "Show more");
    this.headers = data[0].map((title, column) =>
      element("th", { className: this.isNumber[column] ? "number" : "" }, element("button", { onclick: () => this.sort(column) }, title)));
    this.body = element("tbody");
    const selectedOnly = this.isLinked ? [element("label", {}, this.onlySelected, " Only the selected")] : [];
    root.append(
      element("div", { className: "controls" }, this.search, ...selectedOnly, this.count, this.more),
      element("div", { className: "scroll" }, element("table", {}, element("thead", {}, element("tr", {}, ...this.headers)), this.body)));
    this.filter();
  }

  sort(column) {
    const direction = this.headers[column].ariaSort === "ascending" ? -1 : 1;
    this.headers.forEach(header => header.removeAttribute("aria-sort"));
    this.headers[column].ariaSort = direction > 0 ? "ascending" : "descending";
    this.rows.sort((a, b) => compare(a[column + 1], b[column + 1], direction));
    this.filter();
  }

  // The filter looks in text alone: nearly every row has a number with any given digit in it.
  filter(limit = DataTable.pageSize) {
    const wanted = this.search.value.trim().toLowerCase();
    this.matches = this.rows.filter(row => (!this.onlySelected.checked || selection.has(row[0]))
      && row.some(cell => typeof cell === "string" && cell.toLowerCase().includes(wanted)));
    this.show(limit);
  }

  cell(value, column) {
    const textContent = this.isShare[column] && value !== "" ? value.toFixed(3) : value;
    return element("td", { className: this.isNumber[column] ? "number" : "", textContent });
  }

  show(limit) {
    this.limit = limit;
    this.body.replaceChildren(...this.matches.slice(0, limit).map(([index, ...cells]) => element("tr",
      this.isLinked ? { className: selection.has(index) ? "on" : "", onclick: event => toggle(index, event.shiftKey) } : {},
      ...cells.map((cell, column) => this.cell(cell, column)))));
    this.more.hidden = this.matches.length <= limit;
    this.count.textContent = (this.more.hidden ? "" : `The first ${limit.toLocaleString("en")} of `) + counted(this.matches.length, "row");
  }
}

function linkSamples(table) {
  selectionListeners.push(() => {
    table.onlySelected.checked &&= selection.size > 0;
    table.filter(table.limit);
  });
  document.querySelector("#selection a").onclick = () => {
    table.onlySelected.checked = true;
    table.filter();
  };
  for (const button of document.querySelectorAll("[data-cluster]")) {
    const members = () => table.rows.filter(row => row[2] === Number(button.dataset.cluster)).map(row => row[0]);
    button.onclick = event => select(members(), event.shiftKey);
  }
}

showSelection();
document.querySelectorAll(".linked > svg").forEach(brushOver);
document.querySelectorAll("figure").forEach(offerDownload);
[...document.querySelectorAll(".data")].map(root => new DataTable(root)).filter(table => table.isLinked).forEach(linkSamples);
