// Builds a control for each key once. After that only the text, the units and the errors change.
const DRAG_PAUSE = 200; // Milliseconds between the previews of a slider that is being dragged.
const FIRST_OPEN = 3;

function make(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

// Where a slider's ends are, and how its position from 0 to 1 maps to a value.
function scaleFor(control, value, unit) {
  const linear = (low, high) => ({ value: (at) => low + at * (high - low), at: (value - low) / (high - low) });
  const [low, high] = control.bounds && unit === control.unit ? control.bounds : [0, Infinity];
  if (control.unit === "°C") return linear(value - 30, value + 30);
  if (high <= 360 && (unit === "°" || (unit === "" && high <= 1))) return linear(low, high);
  if (value <= 0) return null;
  return { value: (at) => Math.min(high, Math.max(low, value * 16 ** (at - 0.5))), at: 0.5 };
}

function makeInput(control) {
  if (control.kind === "flag") return make("input", { type: "checkbox", className: "switch" });
  if (control.kind === "choice" && !control.isSeveral) {
    const blank = make("option", { value: "", textContent: control.default || "–", hidden: control.isRequired });
    const options = control.choices.filter((name) => name !== control.default);
    if (control.default) blank.value = control.default;
    return make("select", {}, blank, ...options.map((name) => make("option", { value: name, textContent: name })));
  }
  const isLong = control.takesList && (control.kind === "other" || /(positions|weights)$/.test(control.name));
  return make(isLong ? "textarea" : "input", { placeholder: control.default, spellcheck: false, autocomplete: "off" });
}

function makeRow(control, send) {
  const input = Object.assign(makeInput(control), { id: control.name });
  const [unit, error] = [make("span", { className: "unit" }), make("p", { className: "error", role: "alert" })];
  const slider = make("input", { type: "range", min: 0, max: 1, step: 0.01, ariaLabel: `Vary ${control.name}` });
  const label = make("label", { htmlFor: control.name, textContent: control.label, title: control.name });
  const box = make("span", { className: `box ${input.type}` }, input, unit);
  const node = make("div", { className: "row" }, label, slider, box, make("p", { className: "help" }, control.help), error);
  node.dataset.key = control.name;
  let [scale, slid, lastSent, isTyping, waiting] = [null, null, 0, false, null];

  input.addEventListener("input", () => (isTyping = true));
  input.addEventListener("blur", () => (isTyping = false));
  input.addEventListener("change", () => {
    isTyping = false;
    send(control.name, input.type === "checkbox" ? String(input.checked) : input.value, false);
  });
  const slide = ({ type }) => {
    const value = scale.value(slider.valueAsNumber);
    input.value = slid = String(control.kind === "whole" ? Math.round(value) : Number(value.toPrecision(3)));
    isTyping = type === "input";
    const tell = () => ((lastSent = performance.now()), send(control.name, slid, type === "input"));
    // A slider that comes to rest within the pause still gets its preview.
    clearTimeout(waiting);
    if (isTyping) waiting = setTimeout(tell, lastSent + DRAG_PAUSE - performance.now());
    else tell();
  };
  slider.addEventListener("input", slide);
  slider.addEventListener("change", slide);

  // Rewriting every row for one change would make the browser style the whole form again.
  let shown = null;
  for (const name of ["input", "change"]) node.addEventListener(name, () => (shown = null), { capture: true });

  function update(entry) {
    const written = JSON.stringify(entry ?? {});
    if (written === shown) return;
    shown = isTyping ? null : written;
    error.textContent = entry?.error ?? "";
    input.ariaInvalid = String(Boolean(entry?.error));
    if (isTyping) return;
    const text = entry?.text ?? "";
    if (input.type === "checkbox") input.checked = (text || control.default) === "true";
    else if (input.tagName === "SELECT") {
      // The file may spell a choice in its own way, or give a list of them.
      const wanted = text || control.default;
      if (![...input.options].some((option) => option.value === wanted)) input.add(new Option(wanted, wanted));
      input.value = wanted;
    } else input.value = text;
    unit.textContent = /[^\d\s.\]]\s*$|\^\d$/.test(text) ? "" : entry?.unit || control.unit;
    node.classList.toggle("wide", input.tagName === "TEXTAREA" || (input.type === "text" && text.length > 9));
    const value = Number(text || control.default || NaN);
    if (text !== slid || !scale) {
      const canSlide = ["number", "whole"].includes(control.kind) && Number.isFinite(value) && input.type === "text";
      scale = canSlide ? scaleFor(control, value, unit.textContent) : null;
      if (scale) slider.value = scale.at;
    }
    slider.hidden = !scale;
  }
  return { node, update };
}

function makeHeading(control, send, tag) {
  const toggle = control.isOptional && make("input", { type: "checkbox", className: "switch", id: control.name, ariaLabel: control.label });
  const error = make("p", { className: "error", role: "alert" });
  const title = make(tag, { className: "heading", title: control.help }, make("span", {}, control.label), toggle);
  if (toggle) toggle.addEventListener("change", () => send(control.name, String(toggle.checked), false));
  const update = (entry) => {
    error.textContent = entry?.error ?? "";
    if (toggle) toggle.checked = Boolean(entry?.text);
  };
  return { title, error, toggle, update };
}

export function render({ model }) {
  let sent = 0;
  const send = (...values) => {
    sent += 1;
    model.send_msg({ action: "edit", arguments: values });
  };
  const search = make("input", { type: "search", placeholder: "Find a setting", ariaLabel: "Find a setting" });
  const form = make("div", { className: "form" }, make("div", { className: "search" }, search));
  const sections = new Map();
  const items = [];

  function sectionFor(control) {
    const heading = makeHeading(control, send, "summary");
    const more = make("button", { className: "link more" });
    const body = make("div", {}, control.help && make("p", { className: "help" }, control.help), heading.error);
    const section = { control, heading, body, more, showsAll: false, node: make("details", {}, heading.title, body, more) };
    section.node.dataset.table = control.name;
    more.addEventListener("click", () => ((section.showsAll = !section.showsAll), refresh()));
    sections.set(control.name, section);
    form.append(section.node);
    return section;
  }

  const isTop = (control) => !control.name.includes(".");
  for (const control of model.schema.filter((each) => isTop(each) && each.kind === "table")) sectionFor(control);
  sectionFor({ name: "", label: "Name and the rest" });
  for (const control of model.schema.filter((each) => !isTop(each) || each.kind !== "table")) {
    const section = sections.get(isTop(control) ? "" : control.name.split(".")[0]);
    const item = control.kind === "table" ? makeHeading(control, send, "h4") : makeRow(control, send);
    item.node ??= make("div", {}, item.title, item.error);
    section.body.append(item.node);
    items.push({ ...item, control, section });
  }
  const optional = model.schema.filter((control) => control.isOptional).map((control) => control.name);

  let isFirst = true;
  function refresh() {
    const entries = model.entries.byName;
    // An answer to an earlier edit must not undo a later one.
    if (!entries || model.entries.edits < sent) return;
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const isOff = (name) => optional.some((table) => name.startsWith(`${table}.`) && !entries[table]?.text);
    const matches = ({ name, label, help }) => words.every((word) => `${name} ${label} ${help}`.toLowerCase().includes(word));
    for (const section of sections.values()) {
      const own = items.filter((item) => item.section === section);
      const available = own.filter(({ control }) => !isOff(control.name));
      const isSet = ({ control }) => control.name in entries || control.isRequired;
      // A short table is shown whole, unless its other keys are other ways to give the same thing.
      const isShort = available.length <= 4 && !available.some(({ control }) => control.rivals.length);
      const showsAll = section.showsAll || isShort || !available.some(isSet);
      const shown = available.filter((item) => (words.length ? matches(item.control) : showsAll || isSet(item)));
      for (const item of own) {
        item.update(entries[item.control.name]);
        const isParent = shown.some(({ control }) => control.name.startsWith(`${item.control.name}.`));
        item.node.hidden = !shown.includes(item) && !(isParent && item.control.kind === "table");
      }
      section.heading.update(entries[section.control.name]);
      const rest = available.filter((item) => !isSet(item) && item.control.kind !== "table").length;
      section.more.textContent = section.showsAll ? "Fewer settings" : `${rest} more setting${rest === 1 ? "" : "s"}`;
      section.more.hidden = words.length > 0 || (!section.showsAll && shown.length === available.length);
      section.node.hidden = words.length > 0 && !shown.length && !matches(section.control);
      const hasError = [section, ...own].some(({ control }) => entries[control.name]?.error);
      if (hasError || (words.length && shown.length)) section.node.open = true;
      const isSwitchedOff = Boolean(section.control.isOptional) && !entries[section.control.name]?.text;
      if (!isFirst && isSwitchedOff !== section.node.classList.contains("off")) section.node.open = !isSwitchedOff;
      section.node.classList.toggle("off", isSwitchedOff);
    }
    if (isFirst) {
      const inUse = [...sections.values()].filter((section) => !section.node.classList.contains("off"));
      for (const section of inUse.slice(0, FIRST_OPEN)) section.node.open = true;
    }
    isFirst = false;
  }
  search.addEventListener("input", refresh);
  model.on("entries", refresh);
  refresh();
  return form;
}
