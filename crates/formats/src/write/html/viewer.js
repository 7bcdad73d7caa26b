// Ties the views to the list of features, the slider and what is picked. Users' text is only ever set as text.

const MAX_ROWS = 300;

const byId = (id) => document.getElementById(id);
const scene = JSON.parse(byId("scene").textContent);
const features = scene.features;
for (const feature of features) {
  for (const part of [feature, ...feature.on]) part.paths = part.paths.map((path) => unpack(path));
  feature.fill &&= unpack(feature.fill);
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function coloured(made, look) {
  made.style.setProperty("--colour", COLOURS[look]);
  return made;
}

const swatch = (look) => coloured(element("span", { className: `swatch ${look}` }), look);

function startSpace() {
  try {
    return new Space(byId("space"), scene.operands);
  } catch (error) {
    byId("notice").append(` The view in space needs WebGL: ${error.message}`);
    return null;
  }
}

document.title = byId("title").textContent = scene.title;
byId("summary").textContent = scene.summary;
byId("notice").textContent = scene.notices.join(" ");
const space = startSpace();
const domains = [...byId("domains").children].map((figure, side) => new Domain(figure, side, scene.faces[side], pick));
let [shown, dimmed, picked] = [features, [], null];

function row(feature) {
  const detail = element("span", { className: "detail" }, feature.detail);
  const onclick = () => pick(feature === picked ? null : feature);
  return element("button", { onclick, feature }, swatch(feature.look), feature.name, detail);
}

function list() {
  const listed = shown.filter((feature, i) => i < MAX_ROWS || feature === picked);
  const rest = shown.length - listed.length;
  byId("features").replaceChildren(...listed.map(row), rest ? element("p", {}, `and ${rest} more`) : "");
}

function pick(feature) {
  picked = feature;
  const rows = () => [...byId("features").querySelectorAll("button")];
  if (picked && !rows().some((button) => button.feature === picked)) list();
  for (const button of rows()) {
    button.setAttribute("aria-pressed", button.feature === picked);
    if (button.feature === picked) button.scrollIntoView({ block: "nearest" });
  }
  const places = picked?.on.map(({ index, at }, side) => `${scene.faces[side][index]?.label ?? ""} ${at ?? ""}`);
  const hint = features.length ? "Click a feature here or in any view." : "";
  byId("picked").textContent = picked ? [`${picked.name}, ${picked.detail} ${picked.at ?? ""}`, ...places].join("\n") : hint;
  space?.show(shown, dimmed, picked);
  for (const domain of domains) domain.show(shown, picked);
}

function chooseSlice() {
  const slice = byId("slider").valueAsNumber;
  const isShown = (feature) => slice < 0 || feature.on[1].index === slice;
  [shown, dimmed] = [features.filter(isShown), features.filter((feature) => !isShown(feature))];
  byId("slice").textContent = slice < 0 ? `all ${scene.planes.length} planes` : scene.planes[slice];
  list();
  pick(null);
}

scene.operands.forEach(({ name }, side) => {
  const onchange = ({ target }) => space?.showOperand(side, target.checked);
  const box = coloured(element("input", { type: "checkbox", checked: true, onchange }), ["a", "b"][side]);
  byId("legend").append(element("label", {}, box, name));
});
for (const look of new Set(features.map((feature) => feature.look))) {
  byId("legend").append(element("label", {}, swatch(look), look));
}

let pressed = [0, 0];
byId("space").addEventListener("pointerdown", ({ offsetX, offsetY }) => (pressed = [offsetX, offsetY]));
byId("space").addEventListener("click", ({ offsetX, offsetY }) => {
  const dragged = Math.hypot(offsetX - pressed[0], offsetY - pressed[1]) > 4;
  if (space && !dragged) pick(space.pick(shown, [offsetX, offsetY]));
});
byId("slices").hidden = scene.planes.length < 2;
Object.assign(byId("slider"), { max: scene.planes.length - 1, oninput: chooseSlice });
chooseSlice();
