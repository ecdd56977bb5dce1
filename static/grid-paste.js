// Pastes cells from a spreadsheet into the grid. It only places text: the server reads it.
(() => {
  "use strict";

  const form = document.querySelector("form[data-check]");
  if (!form) return;

  const all = (selector, root = form) => [...root.querySelectorAll(selector)];
  const fold = (text) => text.normalize("NFKD").replace(/[\p{M}\s]/gu, "").toLowerCase();
  const isNamed = (element, text) =>
    Boolean(text) && element.dataset.names.split("\n").map(fold).includes(fold(text));

  const entries = all(".entry");
  const headings = all("thead [data-names]");
  const report = form.querySelector("[data-paste-report]");
  const words = report.dataset;
  const PARAMETER = /^(parameters?|parametr[oi])$/;
  const UNIT = /^(units?|unita(dimisura)?|u\.?m\.?)$/;
  let undoable = [];

  // A spreadsheet quotes a cell that holds a tab or a line break, and ends its last line.
  function parse(clipboard) {
    const text = clipboard.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n");
    const lines = [[]];
    for (const [, quoted, bare, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
      lines.at(-1).push((quoted?.replaceAll('""', '"') ?? bare).replace(/\s+/g, " ").trim());
      if (end === "\n") lines.push([]);
    }
    return lines.slice(0, -1);
  }

  // Which cell of a grid row each pasted column goes to: by heading, or else from the cursor on.
  function columnsOf(lines, start, isByName) {
    const named = lines[0].map((text) => headings.find((th) => isNamed(th, text))?.cellIndex);
    const isHeader = named.some(Boolean) || PARAMETER.test(fold(lines[0][0]));
    const header = isHeader ? lines.shift() : [];
    const holdsUnit = (line, i) =>
      line[i] && entries.some((entry) => entry.dataset.unit && hasUnit(entry, line[i]));
    const width = lines.reduce((most, line) => Math.max(most, line.length), 0);
    let next = start;
    return Array.from({ length: width }, (_, i) => {
      if (isByName && i === 0) return "name";
      if (UNIT.test(fold(header[i] ?? "")) || lines.some((line) => holdsUnit(line, i))) return "unit";
      if (!named.some(Boolean)) return next++;
      return named.indexOf(named[i]) === i ? named[i] : undefined;
    });
  }

  // Case matters in a unit: mPa is not MPa.
  function hasUnit(entry, text) {
    const plain = (unit) => unit.normalize("NFKC").replace(/\s/g, "");
    return plain(entry.dataset.unit) === plain(text);
  }

  // A name that two materials share means the one last named in the block, or the cursor's.
  function rowsByName(lines, cursor, refuse) {
    let item = cursor.closest("tbody");
    const found = [];
    for (const line of lines.filter((cells) => cells.some(Boolean))) {
      const heading = all("tbody[data-names]").find((body) => isNamed(body, line[0]));
      if (heading && !line.slice(1).some(Boolean)) {
        item = heading;
        continue;
      }
      const named = entries.filter((entry) => isNamed(entry, line[0]));
      const meant = named.length > 1 ? named.filter((entry) => item.contains(entry)) : named;
      if (meant.length === 1) found.push([meant[0], line]);
      else refuse(line, named.length ? words.ambiguous : words.unknown);
    }
    return found.filter(([entry, line]) => {
      const isAlone = found.filter(([other]) => other === entry).length === 1;
      if (!isAlone) refuse(line, words.repeated);
      return isAlone;
    });
  }

  function rowsByPlace(lines, cursor, refuse) {
    const below = entries.slice(entries.indexOf(cursor.closest("tr")));
    for (const line of lines.slice(below.length)) refuse(line, words.noRow);
    return lines.slice(0, below.length).map((line, i) => [below[i], line]);
  }

  // The control that takes this text, and the value to give it. A blank leaves a drop-down alone.
  function destination(cell, text) {
    const input = cell.querySelector("input");
    if (input) return [input, text];
    const option = all("option", cell).find(
      (o) => o.value && [o.value, o.text].map(fold).includes(fold(text)),
    );
    return option && [option.parentElement, option.value];
  }

  function plan(lines, cursor) {
    const changes = [];
    const misfits = [];
    const refuse = (texts, cause) => {
      if (texts.some(Boolean)) misfits.push(`${texts.filter(Boolean).join(" · ")}: ${cause}`);
    };
    const isByName = lines.some(
      ([first]) => PARAMETER.test(fold(first)) || entries.some((entry) => isNamed(entry, first)),
    );
    const columns = columnsOf(lines, cursor.closest("td").cellIndex, isByName);
    for (const [entry, line] of (isByName ? rowsByName : rowsByPlace)(lines, cursor, refuse)) {
      if (line.some((text, i) => columns[i] === "unit" && text && !hasUnit(entry, text))) {
        refuse(line, `${words.otherUnit} (${entry.dataset.unit || "—"})`);
        continue;
      }
      line.forEach((text, i) => {
        if (typeof columns[i] === "string") return;
        const cell = columns[i] && entry.cells[columns[i]];
        const change = cell && destination(cell, text);
        if (change) changes.push(change);
        else if (text) refuse([entry.dataset.title, text], cell ? words.notOffered : words.noColumn);
      });
    }
    return { changes, misfits, isByName };
  }

  function write(changes) {
    for (const [control, value] of changes) control.value = value;
    if (!changes.length) return;
    for (const type of ["input", "change"]) form.dispatchEvent(new Event(type));
  }

  function clearReport() {
    for (const control of all(".is-pasted")) control.classList.remove("is-pasted");
    undoable = [];
    report.hidden = true;
  }

  function showReport({ changes, misfits, isByName }) {
    const filled = changes.filter(([, value]) => value).length;
    const summary = `${isByName ? words.byName : words.byPlace} ${filled}.`;
    report.querySelector("span").textContent = misfits.length ? `${summary} ${words.left}` : summary;
    const items = misfits.map((textContent) =>
      Object.assign(document.createElement("li"), { textContent }),
    );
    report.querySelector("ul").replaceChildren(...items);
    report.querySelector("ul").hidden = !misfits.length;
    report.querySelector("[data-undo]").hidden = !changes.length;
    report.classList.toggle("warning", misfits.length > 0);
    report.hidden = false;
    for (const [control] of changes) control.classList.add("is-pasted");
  }

  // A cell that was edited after the paste keeps the edit.
  function undo() {
    const intact = undoable.filter(({ control, value }) => control.value === value);
    const first = undoable[0].control;
    clearReport();
    write(intact.map(({ control, was }) => [control, was]));
    first.focus();
  }

  let typedSincePaste = false;
  form.addEventListener("input", (event) => (typedSincePaste ||= event.target !== form));
  form.addEventListener("keydown", (event) => {
    const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
    if (!isUndo || typedSincePaste || !undoable.length) return;
    event.preventDefault();
    undo();
  });
  report.querySelector("[data-undo]").addEventListener("click", undo);
  report.querySelector("[data-dismiss]").addEventListener("click", clearReport);
  form.addEventListener("paste", (event) => {
    if (!event.target.matches(".entry input")) return;
    const lines = parse(event.clipboardData.getData("text"));
    if (lines.flat().length < 2) return;
    event.preventDefault();
    const planned = plan(lines, event.target);
    clearReport();
    undoable = planned.changes.map(([control, value]) => ({ control, value, was: control.value }));
    typedSincePaste = false;
    write(planned.changes);
    showReport(planned);
  });
})();
