// Conveniences for every page. Each page also works without them.
(() => {
  "use strict";

  const POLL_MS = 2000;
  const RESEND_AFTER_MS = 8000;
  const LONG_LIST = 8;

  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  // Whether reloading the page would throw away something the reader has typed.
  let edited = false;
  document.addEventListener("input", (event) => {
    edited ||= event.target.form?.method === "post";
  });

  async function followJobs() {
    const shown = all("[data-job]");
    if (!shown.some((job) => job.dataset.job === "pending")) return;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const page = document.hidden ? null : await fetchThisPage();
    if (page) {
      const fresh = all("[data-job]", page);
      const ended =
        fresh.length !== shown.length ||
        shown.some((job, i) => job.dataset.job !== fresh[i].dataset.job);
      // Not reload(): that would send again the form that this page may be the answer to.
      if (ended && !edited) return location.replace(location.pathname + location.search);
      if (fresh.length !== shown.length) return;
      shown.forEach((job, i) => updateJob(job, fresh[i]));
    }
    followJobs();
  }

  async function fetchThisPage() {
    try {
      const response = await fetch(location.href, { cache: "no-store" });
      if (!response.ok) return null;
      return new DOMParser().parseFromString(await response.text(), "text/html");
    } catch {
      return null; // the network is down: ask again at the next turn
    }
  }

  // A pending job changes in place, so that focus stays and a screen reader hears only news.
  function updateJob(job, fresh) {
    if (job.dataset.job !== fresh.dataset.job) return job.replaceWith(fresh);
    if (job.dataset.job !== "pending") return;
    job.querySelector("progress").value = fresh.querySelector("progress").value;
    const state = job.querySelector("[data-job-state]");
    const text = fresh.querySelector("[data-job-state]").textContent;
    if (state.textContent !== text) state.textContent = text;
  }

  // The buttons stay enabled, because a disabled one would not send its name and value.
  function guardAgainstDoubleSubmit() {
    const release = (form) => delete form.dataset.sending;
    window.addEventListener("submit", (event) => {
      const form = event.target;
      if (event.defaultPrevented || form.getAttribute("method")?.toLowerCase() !== "post") return;
      if ("sending" in form.dataset) return event.preventDefault();
      form.dataset.sending = "";
      setTimeout(release, RESEND_AFTER_MS, form); // a download leaves the page open
    });
    window.addEventListener("pageshow", () => all("form[data-sending]").forEach(release));
  }

  // A browser sends a half-typed date as no date at all, so the server could not object to it.
  function stopHalfTypedValues(event) {
    const halfTyped = all("input", event.target).find((input) => input.validity.badInput);
    if (!halfTyped || event.submitter?.formNoValidate) return;
    event.preventDefault();
    halfTyped.reportValidity();
  }

  function focusFirstError() {
    const target =
      document.querySelector("main :is(input, select, textarea)[aria-invalid='true']") ??
      document.querySelector(".error-summary");
    for (let box = target?.closest("details"); box; box = box.parentElement.closest("details")) {
      box.open = true;
    }
    target?.focus();
  }

  function enhanceLongList(tools) {
    const list = tools.nextElementSibling;
    const boxes = all("input[type=checkbox]", list);
    if (boxes.length <= LONG_LIST) return;
    const search = tools.querySelector("input");
    const output = tools.querySelector("output");
    const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
    const count = () => {
      const ticked = boxes.filter((box) => box.checked).length;
      output.value = `${output.dataset.text} ${ticked}/${boxes.length}`;
    };
    search.addEventListener("input", () => {
      const words = plain(search.value).split(/\s+/);
      for (const label of boxes.map((box) => box.closest("label"))) {
        label.hidden = !words.every((word) => plain(label.textContent).includes(word));
      }
    });
    search.addEventListener("keydown", (event) => {
      if (event.key === "Enter") event.preventDefault();
    });
    for (const button of all("button", tools)) {
      button.addEventListener("click", () => {
        tick(boxes.filter((box) => !box.closest("[hidden]")), button.value === "all");
        count();
      });
    }
    list.addEventListener("change", count);
    list.classList.add("choice-list");
    tools.hidden = false;
    count();
  }

  function tick(boxes, checked) {
    for (const box of boxes) if (!box.disabled) box.checked = checked;
  }

  function enhanceSelectAll(master) {
    const boxes = [...master.form.elements].filter((box) => box.name === master.dataset.selectAll);
    master.addEventListener("change", () => tick(boxes, master.checked));
    master.form.addEventListener("change", () => {
      const open = boxes.filter((box) => !box.disabled);
      master.checked = open.every((box) => box.checked);
      master.indeterminate = !master.checked && open.some((box) => box.checked);
    });
  }

  // The stylesheet leaves room for four decimals; this fits the room to each column.
  function fitDecimals(table) {
    const fractions = all("td .fraction", table);
    const column = (fraction) => fraction.closest("td").cellIndex;
    const longest = [];
    for (const fraction of fractions) {
      const index = column(fraction);
      longest[index] = Math.max(longest[index] ?? 0, fraction.textContent.length);
    }
    for (const fraction of fractions) {
      fraction.style.setProperty("--fraction", `${longest[column(fraction)]}ch`);
    }
  }

  function closeMenusWhenLeft() {
    for (const type of ["click", "focusin"]) {
      document.addEventListener(type, (event) => {
        for (const menu of all(".menu[open]")) menu.open = menu.contains(event.target);
      });
    }
    document.addEventListener("keydown", (event) => {
      const menu = document.querySelector(".menu[open]");
      if (event.key !== "Escape" || !menu) return;
      menu.open = false;
      menu.querySelector("summary").focus();
    });
  }

  // A browser leaves a control where it is if so much as its edge shows in a wide table.
  function revealFocus({ target }) {
    if (!target.matches(".table-wrap :focus-visible")) return;
    target.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function enhanceBackButton(button) {
    button.hidden = history.length < 2;
    button.addEventListener("click", () => history.back());
  }

  all("[data-choice-tools]").forEach(enhanceLongList);
  all("[data-select-all]").forEach(enhanceSelectAll);
  all("[data-back]").forEach(enhanceBackButton);
  all("table").forEach(fitDecimals);
  for (const control of all("[data-submit-on-change]")) {
    control.addEventListener("change", () => control.form.requestSubmit());
  }
  document.addEventListener("submit", stopHalfTypedValues);
  document.addEventListener("focusin", revealFocus);
  closeMenusWhenLeft();
  guardAgainstDoubleSubmit();
  focusFirstError();
  followJobs();
})();
