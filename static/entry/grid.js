// Makes the grid behave like a spreadsheet: paste, keys, and marks on what is not yet saved.

const form = document.getElementById("grid");
const statusLine = document.getElementById("grid-status");
const MONTH_LABEL = /^(\d{4}-\d\d(-\d\d)?|\d\d?[./-]\d\d?[./-]\d{2,4}|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?([ '-]+\d{2,4})?)$/i;
const PAUSE_AFTER_SENDING_MS = 3000;
let isUnsaved = false;
let sentAt = 0;

const unitOf = (series) => form.elements[`unit:${series}`].value;
const fieldAt = (row, column) => row?.cells[column]?.querySelector("[data-cell]");
const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

function markChanges() {
  const saved = new Map(new FormData(form));
  let added = 0;
  let replaced = 0;
  for (const field of form.querySelectorAll("[data-cell][id]")) {
    const [text, unit] = (saved.get(`seen-${field.name}`) ?? "").split("|");
    const shown = !text || unit === saved.get(`unit:${field.name.split(":")[1]}`) ? text : `${text} ${unit || "-"}`;
    const isChanged = field.value.trim() !== shown;
    field.classList.toggle("is-changed", isChanged);
    if (isChanged && text) replaced += 1;
    else if (isChanged) added += 1;
  }
  added += [...form.querySelectorAll("[name=new-figure]")].filter((field) => field.value).length;
  isUnsaved = added + replaced > 0;
  const parts = [added && count(added, "new figure"), replaced && `${count(replaced, "saved figure")} changed`];
  statusLine.textContent = isUnsaved ? `Not saved yet: ${parts.filter(Boolean).join(", ")}.` : "";
}

// A new line goes on with the series and the unit of the one above.
function addLine(body) {
  const last = body.rows[body.rows.length - 1];
  const line = body.appendChild(last.cloneNode(true));
  for (const field of line.querySelectorAll("input")) field.value = "";
  continueSeries(last, line);
  return line;
}

function continueSeries(above, line) {
  if (line.querySelector("[name=new-figure]").value) return;
  for (const name of ["[name=new-series]", "[name=new-unit]"]) {
    line.querySelector(name).value = above.querySelector(name).value;
  }
}

// The pasted rows, less a row of headings or a column of months where these plainly came along.
function pastedBlock(text, room, grows) {
  let block = text.replace(/\r\n?/g, "\n").replace(/\n$/, "").split("\n").map((line) => line.split("\t").map((cell) => cell.trim()));
  const dropped = [];
  if (!grows && block.length === room + 1 && block[0].every((cell) => !/^[~+-]?[\d.,]/.test(cell)) && block[0].some((cell) => cell.length > 3)) {
    block = block.slice(1);
    dropped.push("the row of headings");
  }
  if (!grows && block.every((cells) => cells.length > 1 && MONTH_LABEL.test(cells[0]))) {
    dropped.push(`the column of months, which starts with ${block[0][0]}`);
    block = block.map((cells) => cells.slice(1));
  }
  return { block, dropped };
}

function put(field, text) {
  if (field?.tagName === "SELECT") text = { true: "yes", false: "no" }[text.toLowerCase()] ?? text.toLowerCase();
  if (field) field.value = text;
  return field ? field.value === text : text === "";
}

function paste(event) {
  const field = event.target.closest("[data-cell]");
  const text = event.clipboardData.getData("text/plain");
  if (!field || !/[\t\n]/.test(text)) return;
  event.preventDefault();
  const body = field.closest("tbody");
  const grows = "grows" in body.parentElement.dataset;
  const top = field.closest("tr").sectionRowIndex;
  const left = field.closest("td").cellIndex;
  const room = body.rows.length - top;
  let { block, dropped } = pastedBlock(text, room, grows);
  if ("sample" in field.dataset && block.length > room && block.every((cells) => cells.length === 1)) {
    block = [[block.flat().filter(Boolean).join("; ")]];
  }
  let unplaced = 0;
  block.forEach((cells, down) => {
    const row = body.rows[top + down] ?? (grows ? addLine(body) : undefined);
    if (grows && down) continueSeries(body.rows[top], row);
    cells.forEach((cell, across) => (unplaced += !put(fieldAt(row, left + across), cell)));
  });
  markChanges();
  if (dropped.length) statusLine.textContent += ` Left out ${dropped.join(" and ")}.`;
  if (unplaced) statusLine.textContent += ` ${count(unplaced, "pasted cell")} found no open cell here: check where the rest landed.`;
}

function move(event) {
  const step = { ArrowDown: 1, ArrowUp: -1, Enter: event.shiftKey ? -1 : 1 }[event.key];
  if (!step || !event.target.matches("input[data-cell]")) return;
  event.preventDefault();
  const rows = event.target.closest("tbody").rows;
  const column = event.target.closest("td").cellIndex;
  for (let at = event.target.closest("tr").sectionRowIndex + step; rows[at]; at += step) {
    const next = fieldAt(rows[at], column);
    if (next) return next.select(), next.focus();
  }
}

function follow({ target }) {
  const line = target.closest("[data-grows] tr");
  if (target.name === "new-series") line.querySelector("[name=new-unit]").value = target.value && unitOf(target.value);
  if (line && !line.nextElementSibling) addLine(line.parentElement);
  for (const label of form.querySelectorAll("[data-unit-of]")) {
    if (target.name === `unit:${label.dataset.unitOf}`) label.textContent = target.selectedOptions[0].text;
  }
  if (target.name !== "reason") markChanges();
}

// A second click would find the first one's figures saved, and call them someone else's.
function send(event) {
  if (Date.now() - sentAt < PAUSE_AFTER_SENDING_MS) return event.preventDefault();
  sentAt = Date.now();
  isUnsaved = false;
}

function focusFirstConcern() {
  const field = form.querySelector("[aria-invalid]") ?? document.getElementById(decodeURIComponent(location.hash.slice(1)));
  field?.scrollIntoView({ block: "center", inline: "center" });
  field?.focus({ preventScroll: true });
}

if (statusLine) {
  form.addEventListener("paste", paste);
  form.addEventListener("keydown", move);
  form.addEventListener("input", follow);
  form.addEventListener("submit", send);
  window.addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
  markChanges();
}
window.addEventListener("load", focusFirstConcern);
