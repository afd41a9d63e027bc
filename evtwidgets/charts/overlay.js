// The layer over a plot that answers the pointer: handles, the reading on hover, and zooming.
// Places run from 0 to 1, rightward and upward. Python is told of each gesture through a trait, so
// that a busy kernel gets only the latest. Handles move here at once, and Python catches up.

const clamp = (value) => Math.min(1, Math.max(0, value));
const percent = (value) => `${100 * value}%`;

function add(parent, className, tag = "div") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className }));
}

function place(rule, at) {
  rule.style[rule.classList.contains("evt-upright") ? "left" : "bottom"] = percent(at);
  rule.hidden = at < 0 || at > 1;
}

function render({ model, el }) {
  const area = add(el, "evt-area");
  const [cursor, ring, sweep, tip] = ["cursor", "ring", "sweep", "tip"].map((name) =>
    Object.assign(add(area, `evt-${name}`), { hidden: true }),
  );
  const rules = add(area, "evt-handles");
  const back = add(area, "evt-zoom-out", "button");
  back.textContent = "Zoom out";
  tip.setAttribute("role", "tooltip");
  let isOver = false;
  let gesture = null;

  function tell(trait, value) {
    model.set(trait, { ...value, stamp: performance.now() });
    model.save_changes();
  }

  function where(event) {
    const { left, bottom, width, height } = area.getBoundingClientRect();
    const x = clamp((event.clientX - left) / width);
    return { x, y: clamp((bottom - event.clientY) / height), width, height };
  }

  function showHandles() {
    const { handles } = model.get("gestures");
    while (rules.children.length > handles.length) rules.lastChild.remove();
    while (rules.children.length < handles.length) add(add(rules, ""), "dot");
    handles.forEach(({ group, at, vertical, color }, index) => {
      const rule = rules.children[index];
      if (gesture?.index === index) return; // an answer to an earlier move would tug at the mouse
      rule.className = `evt-rule evt-${vertical ? "upright" : "level"}`;
      rule.style.cssText = `color: ${color}`;
      rule.dataset.group = group;
      place(rule, at);
    });
  }

  function showGestures() {
    const { canZoom, isZoomed, title } = model.get("gestures");
    area.classList.toggle("evt-zoomable", canZoom);
    area.tabIndex = canZoom ? 0 : -1;
    const keys = ". Drag across it to zoom, or press plus, minus, the arrows and Escape.";
    area.setAttribute("aria-label", title + (canZoom ? keys : ""));
    back.hidden = !isZoomed;
    showHandles();
  }

  function showReading() {
    const { x, y, heading, values } = model.get("reading");
    tip.hidden = cursor.hidden = !isOver || gesture !== null || x === undefined;
    ring.hidden = tip.hidden || y === null;
    if (tip.hidden) return;
    cursor.style.left = ring.style.left = percent(x);
    ring.style.bottom = percent(y);
    tip.replaceChildren();
    add(tip, "", "b").textContent = heading;
    for (const [color, text] of values) {
      const line = add(tip, "");
      add(line, "", "i").style.color = color;
      line.append(text);
    }
    const [at, width] = [x * area.clientWidth, tip.offsetWidth];
    const left = x < 0.5 ? Math.min(at + 12, area.clientWidth - width) : at - 12 - width;
    tip.classList.toggle("evt-low", model.get("pointer").y > 0.55); // clear of the pointer
    tip.style.left = `${Math.max(left, -50)}px`;
  }

  function dragHandle(event, isDone) {
    const rule = rules.children[gesture.index];
    const at = where(event)[rule.classList.contains("evt-upright") ? "x" : "y"];
    for (const other of (el.closest(".evt-panels") ?? el).querySelectorAll(".evt-rule")) {
      if (other.dataset.group === rule.dataset.group) place(other, at);
    }
    tell("dragged", { index: gesture.index, at, isDone });
  }

  area.onpointerdown = (event) => {
    if (event.button !== 0 || event.target === back) return;
    const rule = event.target.closest(".evt-rule");
    if (rule) gesture = { index: [...rules.children].indexOf(rule) };
    else if (model.get("gestures").canZoom) gesture = { from: where(event).x };
    else return;
    area.setPointerCapture(event.pointerId);
    showReading();
  };

  area.onpointermove = (event) => {
    isOver = true;
    if (gesture === null) return tell("pointer", where(event));
    gesture.hasMoved = true;
    if (gesture.from === undefined) return dragHandle(event, false);
    const to = where(event).x;
    sweep.style.left = percent(Math.min(gesture.from, to));
    sweep.style.width = percent(Math.abs(to - gesture.from));
    sweep.hidden = false;
  };

  area.onpointerup = area.onpointercancel = (event) => {
    if (gesture?.hasMoved && gesture.from === undefined) dragHandle(event, true);
    else if (gesture?.hasMoved) {
      const { x, width } = where(event);
      const range = [Math.min(gesture.from, x), Math.max(gesture.from, x)];
      if ((range[1] - range[0]) * width > 4) tell("swept", { range });
    }
    gesture = null;
    sweep.hidden = true;
  };

  area.onpointerleave = () => {
    isOver = false;
    showReading();
  };

  back.onclick = area.ondblclick = () => tell("swept", { range: null });

  area.onkeydown = (event) => {
    const range = {
      "+": [0.25, 0.75],
      "=": [0.25, 0.75],
      "-": [-0.5, 1.5],
      ArrowLeft: [-0.25, 0.75],
      ArrowRight: [0.25, 1.25],
      Escape: null,
    }[event.key];
    if (range === undefined || !model.get("gestures").canZoom) return;
    event.preventDefault();
    event.stopPropagation();
    tell("swept", { range });
  };

  area.dataset.lmSuppressShortcuts = "true"; // or JupyterLab takes those keys for its own
  model.on("change:gestures", showGestures);
  model.on("change:reading", showReading);
  showGestures();
}

export default { render };
