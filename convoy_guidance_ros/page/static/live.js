// Shows the scenes that server.py sends, and gives orders.

const STALE = 1600; // ms since the scene on show was asked for
const GIVE_UP = 4000; // ms without an answer, after which a new socket is tried
const RETRY = 500; // ms
const ARMED = 15000; // ms for which a button waits for its second press
const WRONG_TOKEN = 4401;
const FULL = 4503;

const scene = {};
const trails = [];
let socket = null;
let askedAt = -Infinity; // when the next scene was asked for, or the socket was opened
let shownAt = -Infinity; // when the one on show was
let closedWith = 0;
let pending = null; // the button whose order waits for a place, or for a second press
let armedAt = 0;

// The token is kept for this tab, and taken out of the address.
const [, inAddress] = location.hash.split('#token=');
if (inAddress) sessionStorage.token = decodeURIComponent(inAddress);
history.replaceState(null, '', location.pathname);
const query = () => `?token=${encodeURIComponent(sessionStorage.token ?? '')}`;

function ask() {
  askedAt = Date.now();
  socket.send('next');
}

function connect() {
  if (socket) Object.assign(socket, { onopen: null, onmessage: null, onclose: null }).close();
  askedAt = Date.now();
  socket = new WebSocket(new URL(`live${query()}`, location.href.replace(/^http/, 'ws')));
  socket.onopen = ask;
  socket.onclose = ({ code }) => { closedWith = code; };
  socket.onmessage = (message) => {
    [shownAt, closedWith] = [askedAt, 0];
    ask();
    show(JSON.parse(message.data));
    watchLink();
  };
}

function offer(select, names) {
  if (JSON.stringify(names) === JSON.stringify([...select.options].map((o) => o.value))) return;
  const chosen = select.value;
  select.replaceChildren(...names.map((name) => new Option(name, name, false, name === chosen)));
}

function show(news) {
  Object.assign(scene, news);
  if (news.background) {
    trails.length = 0;
    drawBackground(news.background, (z, x, y) => `tiles/${z}/${x}/${y}${query()}`);
  }
  if (news.plan) drawPlan(news.plan);
  drawSites(scene.sites);
  scene.aircraft.forEach(([, at], n) => {
    trails[n] = [...trails[n] ?? [], ...points(at)].slice(-TRAIL);
  });
  drawMoment(scene, trails);
  $('problems').replaceChildren(...scene.problems.map((words) => element('li', words)));
  $('cars').replaceChildren(...scene.cars.map(([name, , note, stale]) => (
    element('div', [element('b', name), element('span', note)], stale ? 'stale' : ''))));
  offer($('car'), scene.cars.map(([name]) => name));
  offer($('agent'), scene.aircraft.map(([name]) => name));
  $('agent').hidden = scene.aircraft.length < 2;
  const refusal = scene.no_orders || (scene.refusal && `not sent: ${scene.refusal}`);
  $('reply').textContent = refusal || scene.replies[$('agent').selectedIndex];
  $('reply').className = scene.refusal || $('reply').textContent.startsWith('refused') ? 'fault' : '';
}

function whyCut() {
  if (closedWith === WRONG_TOKEN) return sessionStorage.token ? 'Wrong token' : 'Enter the token';
  if (closedWith === FULL) return 'Too many viewers. Waiting for a place';
  if (!scene.aircraft) return 'Connecting';
  return `No link for ${Math.round((Date.now() - shownAt) / 1000)} s. Reconnecting`;
}

function watchLink() {
  const cut = !(Math.abs(Date.now() - shownAt) < STALE);
  document.body.classList.toggle('cut', cut);
  document.body.classList.toggle('orders', scene.no_orders === '');
  Object.assign($('orders'), { disabled: cut, hidden: scene.no_orders !== '' });
  $('login').hidden = closedWith !== WRONG_TOKEN && !scene.no_orders?.includes('token');
  setHeadline(...(cut ? [whyCut(), true] : scene.headline));
  if (pending && Date.now() - armedAt > ARMED) arm(null);
  const patience = socket.readyState === WebSocket.CLOSED ? RETRY : GIVE_UP;
  if (closedWith !== WRONG_TOKEN && Math.abs(Date.now() - askedAt) > patience) connect();
}

function arm(button) {
  pending?.removeAttribute('aria-pressed');
  [pending, armedAt] = [button, Date.now()];
  pending?.setAttribute('aria-pressed', true);
  $('prompt').hidden = !button || !('place' in button.dataset);
  $('prompt').textContent = `${button?.textContent}: tap the map`;
  for (const each of document.querySelectorAll('[data-confirm]')) {
    each.dataset.label ??= each.textContent;
    each.textContent = each === button ? 'Sure?' : each.dataset.label;
  }
}

function give({ dataset }, place) {
  const words = dataset.with ? `${dataset.order} ${$(dataset.with).value}` : dataset.order;
  socket.send(JSON.stringify({ agent: $('agent').selectedIndex, words, place, time: scene.time }));
  arm(null);
}

for (const button of document.querySelectorAll('[data-order]')) {
  button.onclick = () => {
    if ('place' in button.dataset) {
      arm(pending === button ? null : button);
      if (pending) setView('');
      $('chart').scrollIntoView({ block: 'nearest' });
    } else if ('confirm' in button.dataset && pending !== button) arm(button);
    else give(button);
  };
}
map.on('click', ({ latlng }) => {
  if (!$('prompt').hidden && !$('orders').disabled) give(pending, [latlng.lat, latlng.lng]);
});
$('login').onsubmit = (event) => {
  event.preventDefault();
  [sessionStorage.token, $('token').value, closedWith] = [$('token').value.trim(), '', 0];
  connect();
};
setView('follow');
connect();
setInterval(watchLink, 100);
