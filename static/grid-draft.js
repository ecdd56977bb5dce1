// Saves the grid's draft by itself, and keeps a copy in the browser of what the server lacks.
(() => {
  "use strict";

  const PAUSE_MS = 1500;
  const RETRY_MS = 10000;
  const TIMEOUT_MS = 20000;

  const offer = document.querySelector("[data-copy]");
  if (!offer) return;
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  // The copy holds single cells, by name, so that two tabs do not wipe out each other's.
  const copy = {
    read() {
      try {
        return JSON.parse(localStorage.getItem(offer.dataset.copy)) ?? {};
      } catch {
        return {};
      }
    },
    change(edit) {
      const cells = this.read();
      edit(cells);
      try {
        if (Object.keys(cells).length) localStorage.setItem(offer.dataset.copy, JSON.stringify(cells));
        else localStorage.removeItem(offer.dataset.copy);
      } catch {
        // Storage is full or forbidden. The warning before leaving the page remains.
      }
    },
    forget(isSpent) {
      this.change((cells) => {
        for (const [name, cell] of Object.entries(cells)) if (isSpent(name, cell)) delete cells[name];
      });
    },
  };

  // Nothing is put back unasked, since a colleague may have filled the cell in the meantime.
  function offerCopy(form) {
    const control = (name) => form?.elements[name];
    copy.forget((name, { text }) => control(name)?.value.trim() === text.trim());
    const cells = copy.read();
    const body = offer.querySelector("tbody");
    for (const [name, { label, text }] of Object.entries(cells)) {
      const row = body.insertRow();
      const texts = form ? [label, text, control(name)?.value] : [label, text];
      for (const shown of texts) row.insertCell().textContent = shown || "—";
    }
    offer.hidden = !body.rows.length;
    offer.querySelector("[data-discard]").addEventListener("click", () => {
      copy.forget((name, { text }) => cells[name]?.text === text);
      offer.hidden = true;
    });
    offer.querySelector("[data-restore]")?.addEventListener("click", () => {
      const placed = Object.keys(cells).filter(control);
      for (const name of placed) control(name).value = cells[name].text;
      for (const type of ["input", "change"]) form.dispatchEvent(new Event(type));
      offer.hidden = true;
      control(placed[0])?.focus();
    });
  }

  function forgetWhatIsGivenUp(form) {
    form.addEventListener("submit", () => {
      const given = all("[value=theirs]:checked", form).map((radio) => radio.dataset.cell);
      copy.forget((name) => given.includes(name));
    });
  }

  function autosave(form) {
    const controls = all(".entry :is(input, select)", form);
    const snapshot = () =>
      String(new URLSearchParams([...new FormData(form)].filter(([name]) => /^p\d+-/.test(name))));
    let saved = snapshot();
    let unanswered = null; // sent, and perhaps stored: it is sent again before anything newer
    let state = "idle";
    let timer;
    let queue = Promise.resolve();
    const isDirty = () => unanswered !== null || snapshot() !== saved;
    const isHeld = () => state === "offline" || state === "expired";

    function show(next) {
      state = next;
      for (const part of all("[data-when]", form)) {
        part.hidden = !part.dataset.when.split(" ").includes(state);
      }
      if (!isHeld()) form.querySelector("[data-not-sent]").hidden = true;
      form.toggleAttribute("data-unsaved", isDirty());
    }

    const ask = (options) =>
      fetch(form.dataset.autosave, {
        redirect: "manual",
        signal: AbortSignal.timeout(TIMEOUT_MS),
        ...options,
      });

    // Signing in again changes the CSRF token. What one user typed is never saved as another's.
    async function renewToken() {
      const response = await ask();
      if (response.status >= 500) throw new Error(response.statusText);
      const { user, token } = response.ok ? await response.json() : {};
      if (String(user) !== form.dataset.user) return false;
      for (const input of all("[name=csrfmiddlewaretoken]")) input.value = token;
      return true;
    }

    function post() {
      const body = new URLSearchParams(unanswered);
      for (const name of ["csrfmiddlewaretoken", "revision"]) body.set(name, form.elements[name].value);
      return ask({ method: "POST", body });
    }

    // What was saved is now what a colleague's changes are compared with.
    function acknowledge({ revision, standing }) {
      [saved, unanswered] = [unanswered, null];
      const cells = new URLSearchParams(saved);
      form.elements.revision.value = revision;
      for (const input of all("[name^=opened-]", form)) input.remove();
      for (const [name, value] of cells) {
        const input = { type: "hidden", name: `opened-${name}`, value };
        form.append(Object.assign(document.createElement("input"), input));
      }
      copy.forget((name, { text }) => cells.get(name) === text);
      const fresh = new DOMParser().parseFromString(standing, "text/html");
      for (const part of all("[data-standing]", fresh)) {
        const shown = document.getElementById(part.id);
        if (shown.dataset.standing !== part.dataset.standing) shown.replaceWith(part);
      }
    }

    // One request at a time, so that a save never meets this page's own earlier one as a conflict.
    async function flush() {
      if (!isDirty() || state === "conflict") {
        if (!(await renewToken())) return "expired";
        if (state === "conflict") return state;
      }
      while (isDirty()) {
        unanswered ??= snapshot();
        let response = await post();
        if (response.type === "opaqueredirect" || [403, 404].includes(response.status)) {
          if (!(await renewToken())) return "expired";
          response = await post();
        }
        if (response.status === 409) {
          const { cause, reason } = await response.json();
          form.querySelector("[data-reason]").textContent = reason;
          return cause;
        }
        if (!response.ok) return response.status > 500 ? "offline" : "failed";
        acknowledge(await response.json());
      }
      return "saved";
    }

    function save() {
      queue = queue.then(async () => {
        clearTimeout(timer);
        const wasHeld = isHeld();
        show(await flush().catch(() => "offline"));
        if (isHeld() || state === "failed") timer = setTimeout(save, RETRY_MS);
        else if (wasHeld) form.dispatchEvent(new Event("change")); // the notes are out of date
      });
      return queue;
    }

    function saveSoon() {
      if (!["idle", "saving", "saved"].includes(state)) return show(state);
      if (!isDirty() && state !== "saving") return;
      show("saving");
      clearTimeout(timer);
      timer = setTimeout(save, PAUSE_MS);
    }

    const seen = new Map(controls.map((control) => [control, control.value]));
    function keepCopy() {
      copy.change((cells) => {
        for (const control of controls.filter((c) => seen.get(c) !== c.value)) {
          seen.set(control, control.value);
          cells[control.name] = { label: control.getAttribute("aria-label"), text: control.value };
          const stored = new URLSearchParams(saved).get(control.name);
          if (unanswered === null && stored === control.value) delete cells[control.name];
        }
      });
    }

    // The page is left only once the server is known to be there and to know the user.
    let isCleared = false;
    let isWaiting = false;
    form.addEventListener("submit", async (event) => {
      if (isCleared) return;
      event.preventDefault();
      if (isWaiting) return;
      isWaiting = true;
      await save();
      await new Promise((resolve) => setTimeout(resolve)); // a form ignores a submit within a submit
      isWaiting = false;
      form.querySelector("[data-not-sent]").hidden = !isHeld();
      if (isHeld()) return;
      const { name, value } = event.submitter; // the check may have redrawn the button meanwhile
      const button = all("button", form).find((b) => b.name === name && b.value === value);
      isCleared = true;
      form.requestSubmit(button);
      isCleared = false;
    });

    form.addEventListener("input", keepCopy);
    for (const type of ["input", "grid:checked"]) form.addEventListener(type, saveSoon);
    const saveIfDue = () => (isDirty() || isHeld()) && save();
    for (const type of ["online", "focus"]) window.addEventListener(type, saveIfDue);
    document.addEventListener("visibilitychange", saveIfDue);
  }

  const grid = document.querySelector("form[data-autosave]");
  const comparison = document.querySelector("form:has(.conflict)");
  if (comparison) forgetWhatIsGivenUp(comparison);
  else offerCopy(grid);
  if (grid) autosave(grid);
})();
