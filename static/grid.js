// Speeds up the result grid, which also works without it. The rules stay on the server.
(() => {
  "use strict";

  const all = (selector, root) => [...root.querySelectorAll(selector)];
  const columnOf = (input) => all(`input[data-column="${input.dataset.column}"]`, input.form);

  function warnBeforeLeaving(form) {
    let sent = false;
    window.addEventListener("submit", (event) => {
      if (event.target === form && !event.defaultPrevented) sent = true;
    });
    form.addEventListener("input", () => (sent = false));
    window.addEventListener("beforeunload", (event) => {
      if ("unsaved" in form.dataset && !sent) event.preventDefault();
    });
  }

  // Enter never sends the form from a cell. After the last row it leads to "Save draft".
  function moveAlongColumn(event) {
    const cell = event.target;
    if (event.isComposing || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "Enter" && cell.matches("input")) event.preventDefault();
    const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step || !cell.dataset.column) return;
    event.preventDefault();
    const column = columnOf(cell);
    const next = column[column.indexOf(cell) + step];
    if (next) {
      next.focus();
      next.select();
    } else if (event.key === "Enter" && step > 0) {
      cell.form.querySelector("[data-save]").focus();
    }
  }

  function countFilled(form) {
    const isFilled = (row) => all("input", row).some((input) => input.value.trim());
    form.querySelector("[data-filled]").textContent = all(".entry", form).filter(isFilled).length;
  }

  function checkOnChange(form) {
    let latest = 0;
    form.addEventListener("change", async () => {
      const turn = ++latest;
      const page = await fetchNotes(form);
      if (!page || turn !== latest) return;
      for (const notes of all("[data-notes]", page)) showNotes(notes);
      for (const total of all("[data-total]", page)) {
        const shown = document.getElementById(total.id);
        if (shown && !shown.isEqualNode(total)) shown.replaceWith(total);
      }
      for (const link of all("[data-summary] li a", document)) {
        link.parentElement.hidden = !form.querySelector(`${link.hash}[aria-invalid="true"]`);
      }
      const summary = document.querySelector("[data-summary]");
      if (summary) summary.hidden = !summary.querySelector("li:not([hidden])");
      form.dispatchEvent(new Event("grid:checked"));
    });
  }

  async function fetchNotes(form) {
    try {
      const body = new URLSearchParams(new FormData(form));
      const response = await fetch(form.dataset.check, { method: "POST", body, redirect: "error" });
      if (!response.ok) return null;
      return new DOMParser().parseFromString(await response.text(), "text/html");
    } catch {
      return null; // saving checks everything again
    }
  }

  // Unchanged notes are left alone, so that a screen reader hears only news.
  function showNotes(fresh) {
    const shown = document.getElementById(fresh.id);
    if (!shown || shown.isEqualNode(fresh)) return;
    const focused = shown.contains(document.activeElement) && document.activeElement.id;
    for (const control of all("input, select", shown.closest("tr").previousElementSibling)) {
      const isInvalid = fresh.querySelector(`[data-cell="${control.id}"][data-invalid]`);
      control.setAttribute("aria-invalid", Boolean(isInvalid));
    }
    shown.replaceWith(fresh);
    if (focused) document.getElementById(focused)?.focus();
  }

  all("form[data-check], form[data-unsaved]", document).forEach(warnBeforeLeaving);
  for (const form of all("form[data-check]", document)) {
    form.addEventListener("keydown", moveAlongColumn);
    form.addEventListener("input", () => countFilled(form));
    form.querySelector("[data-keys]").hidden = false;
    checkOnChange(form);
    // The page opens on its first faulty cell. Typing replaces the figure there, as after Tab.
    form.querySelector("input:is(.figure, .factor):focus")?.select();
  }
})();
