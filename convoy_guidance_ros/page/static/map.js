// Draws a scene, as chart.py describes it. Text reaches the page through `textContent` alone.

const $ = (id) => document.getElementById(id);
const data = JSON.parse($('data').textContent);
const UNIT = 1e-7; // degrees
const TRAIL = 300; // points
const STYLES = { // bottom layer first, by the name in the key
  route: { color: '#8a8a8a', weight: 5, opacity: 0.7 },
  rehearsal: { color: '#7b3294', weight: 2, dashArray: '5 5' },
  zones: { color: '#bf001a', weight: 2.5, fillOpacity: 0.15 },
  camera: { color: '#009e73', weight: 1.5, fillOpacity: 0.22 },
  flown: { color: '#e69f00', weight: 2 },
  orbit: { color: '#0072b2', weight: 3.5, fill: false },
};
const SHAPES = {
  car: 'M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0',
  agent: 'M16 0-11 11-5 0-11-11Z',
  site: 'M-9-10h5v8h8v-8h5v20h-5v-8h-8v8h-5Z',
};

function element(tag, content = [], className = '') {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...[content].flat());
  return made;
}

function points(line) {
  const found = [];
  for (let i = 0, latitude = 0, longitude = 0; i < line.length; i += 2) {
    found.push([(latitude += line[i]) * UNIT, (longitude += line[i + 1]) * UNIT]);
  }
  return found;
}

// The map, and what lies under it

const map = L.map('map', {
  maxZoom: 25, zoomSnap: 0, zoomAnimation: false, fadeAnimation: false, zoomControl: false,
}).setView([0, 0], 15);
map.attributionControl.setPrefix('Leaflet');
L.control.zoom({ position: 'bottomright' }).addTo(map);
L.control.scale({ imperial: false, maxWidth: 140 }).addTo(map);

const asHtml = (text) => element('span', text).innerHTML;

/** Takes each tile from the nearest zoom for which `find` has an address. */
const Tiles = L.GridLayer.extend({
  createTile({ x, y, z }) {
    const canvas = Object.assign(element('canvas'), { width: 256, height: 256 });
    for (let zoom = z; zoom >= 0; zoom--) {
      const n = 2 ** (z - zoom);
      const src = this.options.find(zoom, Math.floor(x / n), Math.floor(y / n));
      if (!src) continue;
      const image = Object.assign(new Image(), { src });
      const place = [-256 * (x % n), -256 * (y % n), 256 * n, 256 * n];
      image.onload = () => canvas.getContext('2d').drawImage(image, ...place);
      break;
    }
    return canvas;
  },
});
const backgrounds = L.layerGroup().addTo(map);

function drawBackground({ placed, credit, finest }, find) {
  backgrounds.clearLayers();
  const add = (find, credit, most) => backgrounds.addLayer(new Tiles({
    find: (z, x, y) => z <= most && find(z, x, y), attribution: asHtml(credit), maxZoom: 25,
  }));
  const [address, owner] = data.online;
  const online = (z, x, y) => address.replace(/{([zxy])}/g, (_, key) => ({ z, x, y })[key]);
  if (placed && address) add(online, owner, 19);
  if (placed && finest !== null) add(find, credit, finest);
}

/** The grid shows wherever there is no map. Its cell is a round length, as on the scale. */
function drawGrid() {
  const corner = map.getPixelOrigin().add(map.containerPointToLayerPoint([0, 0]));
  const metre = 256 * 2 ** map.getZoom() / 40075017 / Math.cos(gridLatitude * Math.PI / 180);
  const power = 10 ** Math.floor(Math.log10(140 / metre));
  const cell = metre * power * [5, 3, 2, 1].find((n) => n * power * metre <= 140.001);
  $('map').style.backgroundSize = `${cell}px ${cell}px`;
  $('map').style.backgroundPosition = `${-corner.x % cell}px ${-corner.y % cell}px`;
}
let gridLatitude = 0;
map.on('zoom', () => { gridLatitude = map.getCenter().lat; }).on('move zoom', drawGrid);
$('map').classList.add('grid');

// What is drawn on it

const layers = {};
for (const [name, style] of Object.entries(STYLES)) {
  const pane = map.createPane(name, map.getPane('overlayPane'));
  const swatch = element('i');
  swatch.style.color = style.color;
  const key = $('key').appendChild(element('span', [swatch, name]));
  const shape = (['camera', 'orbit'].includes(name) ? L.polygon : L.polyline)(
    [], { ...style, pane, interactive: false }).addTo(map);
  layers[name] = Object.assign(shape, { key });
  key.hidden = true;
}

function drawLines(name, lines) {
  const drawn = lines.filter((line) => line.length);
  layers[name].setLatLngs(name === 'camera' ? drawn.map((line) => [line]) : drawn);
  layers[name].key.hidden &&= !drawn.length;
}

const zones = L.layerGroup().addTo(map);
const marks = { site: [], car: [], agent: [] };

/** Keeps one marker for each of `things`, which are [name, at, stale, heading]. */
function drawMarks(kind, things) {
  const own = marks[kind];
  things = things.filter(([, at]) => at.length);
  own.splice(things.length).forEach((mark) => mark.remove());
  things.forEach(([name, at, stale, heading = 0], index) => {
    const html = `<svg viewBox="-16 -16 32 32"><path d="${SHAPES[kind]}"/></svg><span></span>`;
    own[index] ??= L.marker([0, 0], {
      icon: L.divIcon({ html, className: `mark ${kind}`, iconSize: [0, 0] }),
      interactive: false, keyboard: false, zIndexOffset: kind === 'agent' ? 1e4 : 0,
    }).addTo(map);
    const icon = own[index].setLatLng(points(at)[0]).getElement();
    icon.classList.toggle('stale', Boolean(stale));
    icon.firstChild.style.rotate = `${-heading}deg`;
    icon.lastChild.textContent = name;
  });
}

/** Hides each name that would be written over another, or over a car. Stale ones come first. */
function thinNames() {
  const box = (mark, left, right) => {
    const at = map.latLngToLayerPoint(mark.getLatLng());
    return L.bounds(at.add([left, -7]), at.add([right, 7]));
  };
  const isStale = (mark) => mark.getElement().classList.contains('stale');
  const [dots, names] = [marks.car.map((mark) => box(mark, -6, 6)), []];
  const all = [...marks.agent, ...marks.car, ...marks.site].sort((a, b) => isStale(b) - isStale(a));
  for (const mark of all) {
    const name = box(mark, 13, 13 + 9 * mark.getElement().textContent.length);
    const crowded = [...names, ...isStale(mark) ? [] : dots].some((other) => other.overlaps(name));
    mark.getElement().classList.toggle('crowded', crowded);
    if (!crowded) names.push(name);
  }
}
map.on('zoomend', thinNames);

const drawSites = (sites) => drawMarks('site', sites.map((at) => ['landing', at]));

function drawPlan(plan) {
  drawLines('route', [points(plan.route)]);
  drawLines('rehearsal', (plan.rehearsal ?? []).map(points));
  zones.clearLayers();
  for (const [rings, fill, name] of plan.zones) {
    const zone = L.polygon(rings.map(points), { ...STYLES.zones, fill, pane: 'zones' });
    zones.addLayer(name ? zone.bindTooltip(element('span', name)) : zone);
  }
  layers.zones.key.hidden = !plan.zones.length;
}

/** `trails` has the points that each aircraft has lately passed. */
function drawMoment({ orbit, orbit_stale: held, cars, aircraft }, trails) {
  drawLines('orbit', [points(orbit)]);
  layers.orbit.setStyle({ dashArray: held ? '4 10' : null });
  drawLines('camera', aircraft.map(([, , , footprint]) => points(footprint)));
  drawLines('flown', trails);
  drawMarks('car', cars.map(([name, at, , stale]) => [name, at, stale]));
  const named = (name) => (aircraft.length > 1 ? name : '');
  drawMarks('agent', aircraft.map(([name, at, heading, , , , , stale]) => (
    [named(name), at, stale, heading])));
  $('aircraft').replaceChildren(...aircraft.map(([name, , , , state, facts, alarm]) => {
    const title = element('b', named(name) ? `${name}: ${state}` : state);
    return element('div', [title, ...facts.map((fact) => element('div', fact))], alarm && 'alarm');
  }));
  if (view === 'follow') follow();
  thinNames();
}

// Where the map looks: 'follow', 'whole', or '' once the user has moved it

let view = '';
let zoomed = false; // whether the user has chosen the zoom at which to follow

const placesOf = (kind) => marks[kind].map((mark) => mark.getLatLng());
const zoomFor = (bounds) => Math.min(map.getBoundsZoom(bounds.pad(0.2)), 24);

function follow() {
  const orbit = layers.orbit.getLatLngs().flat();
  const convoy = L.latLngBounds(orbit.length ? orbit : [...placesOf('car'), ...placesOf('agent')]);
  if (!convoy.isValid()) return;
  const near = convoy.pad(8);
  placesOf('agent').filter((at) => near.contains(at)).forEach((at) => convoy.extend(at));
  const wanted = zoomFor(convoy);
  const keep = zoomed || (wanted - map.getZoom() > -0.3 && wanted - map.getZoom() < 0.7);
  map.setView(convoy.getCenter(), keep ? map.getZoom() : wanted, { animate: false });
}

function setView(name) {
  [view, zoomed] = [name, false];
  for (const id of ['follow', 'whole']) $(id).setAttribute('aria-pressed', id === view);
  if (view === 'follow') follow();
  if (view !== 'whole') return;
  const lines = ['route', 'orbit'].flatMap((layer) => layers[layer].getLatLngs().flat());
  const all = L.latLngBounds([...lines, ...Object.keys(marks).flatMap(placesOf)]);
  if (all.isValid()) map.setView(all.getCenter(), zoomFor(all), { animate: false });
}
for (const id of ['follow', 'whole']) $(id).onclick = () => setView(id);
new ResizeObserver(() => { map.invalidateSize(); setView(view); }).observe($('map'));
map.on('dragstart', () => setView(''));
for (const event of ['wheel', 'dblclick', 'touchmove']) {
  $('map').addEventListener(event, () => { zoomed = true; }, { passive: true });
}
document.querySelector('.leaflet-control-zoom').addEventListener(
  'click', () => { zoomed = true; }, true);

function setHeadline(text, alarm) {
  if ($('headline').textContent !== text) document.title = $('headline').textContent = text;
  $('headline').parentNode.classList.toggle('alarm', alarm);
}
