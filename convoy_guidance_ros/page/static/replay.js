// Plays a rehearsal or a flight, as review/replay/ saves it.

const { times, moments } = data;
const [start, end] = [times[0], times.at(-1)];
const paths = moments[0].aircraft.map((_, n) => moments.map((m) => points(m.aircraft[n][1])[0]));
let now = start;
let lastDrawn = null; // when, in real time, while it plays

function clock(seconds) {
  const two = (n) => String(Math.floor(n)).padStart(2, '0');
  const hours = end >= 3600 ? `${Math.floor(seconds / 3600)}:` : '';
  return `${hours}${two(seconds / 60 % 60)}:${two(seconds % 60)}`;
}

/** Returns a line, moved a share of the way to where its middle is in the next moment. */
function glide(line, next, share) {
  if (!line.length || !next.length) return line;
  const [from, to] = [line, next].map((each) => L.latLngBounds(points(each)).getCenter());
  const [north, east] = [to.lat - from.lat, to.lng - from.lng].map((way) => share * way / UNIT);
  return [line[0] + north, line[1] + east, ...line.slice(2)];
}

function goTo(time) {
  now = Math.min(Math.max(time, start), end);
  const index = times.findLastIndex((each) => each <= now);
  const [moment, next = moment] = moments.slice(index, index + 2);
  const share = (now - times[index]) / (times[index + 1] - times[index]) || 0;
  const moved = (kind, ...fields) => moment[kind].map((thing, n) => thing.map(
    (value, field) => (fields.includes(field) ? glide(value, next[kind][n][field], share) : value)));
  const aircraft = moved('aircraft', 1, 3);
  const trails = paths.map((path, n) => (
    [...path.slice(Math.max(index - TRAIL, 0), index + 1), points(aircraft[n][1])[0]]
      .filter(Boolean)));
  const orbit = glide(moment.orbit, next.orbit, share);
  drawMoment({ orbit, cars: moved('cars', 1), aircraft }, trails);
  $('slider').value = now;
  $('clock').textContent = clock(now);
  $('below').style.setProperty('--now', now / end);
}

function play(on) {
  $('play').textContent = on ? 'Pause' : 'Play';
  const wasOn = lastDrawn !== null;
  lastDrawn = on ? performance.now() : null;
  if (on && !wasOn) requestAnimationFrame(advance);
}

function advance() {
  if (lastDrawn === null) return;
  const before = lastDrawn;
  lastDrawn = performance.now();
  goTo(now + $('pace').value * (lastDrawn - before) / 1000);
  if (now < end) requestAnimationFrame(advance);
  else play(false);
}

function showMoment(time) {
  play(false);
  goTo(time);
  setView('follow');
  $('chart').scrollIntoView({ block: 'nearest' });
}

function finding([words, time, fault]) {
  const kind = fault ? 'fault' : '';
  if (time === null) return element('p', words, kind);
  const button = element('button', [element('b', clock(time)), ' ', words], kind);
  return Object.assign(button, { onclick: () => showMoment(time) });
}

/** A plot is a picture, or two for narrow and wide screens, with time between fixed margins. */
function plot([title, narrow, wide]) {
  const image = Object.assign(new Image(), { alt: title });
  const figure = element('figure', image);
  const screen = matchMedia('(min-width: 800px)');
  screen.onchange = () => {
    const [src, left, right] = (screen.matches && wide) || narrow;
    image.src = src;
    figure.style.cssText = `--left: ${100 * left}%; --right: ${100 * right}%`;
    figure.onclick = ({ offsetX }) => goTo(end * (offsetX / image.width - left) / (1 - left - right));
  };
  screen.onchange();
  return figure;
}

const row = ([label, value]) => element('div', [element('span', label), element('b', value)]);

setHeadline(data.headline, data.alarm);
$('findings').append(...data.findings.map(finding));
$('crew').append(...data.crew_plots.map(plot));
$('engineer').append(...data.engineer_plots.map(plot));
$('tables').append(...data.tables.map((rows) => element('div', rows.map(row))));
$('pace').append(...[1, 10, 60, 300].map((pace) => new Option(`${pace}×`, pace)));
$('pace').value = end > 1800 ? 60 : 10;
Object.assign($('slider'), { min: start, max: end, oninput: () => goTo(Number($('slider').value)) });
$('play').onclick = () => {
  if (now >= end) goTo(start);
  if (view === 'whole' && now === start) setView('follow');
  play(lastDrawn === null);
};
drawPlan(data.plan);
drawSites(data.sites);
goTo(start);
setView('whole');
drawBackground(data.background, (z, x, y) => data.tiles[`${z}/${x}/${y}`]);
