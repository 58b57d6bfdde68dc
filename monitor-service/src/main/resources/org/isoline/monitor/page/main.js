// Joins the link to the two views, and shows the one that the address names.
import { BedView } from './bed-view.js';
import { byId } from './dom.js';
import { Link } from './link.js';
import { announce, showTopBar } from './top-bar.js';
import { WardView } from './ward-view.js';

// Half of a usual screen's rate is smooth enough at 25 mm/s, and halves the work.
const FRAME_MS = 30;

/** All that the views know. Its clock is the monitor's. */
const world = { beds: new Map(), connected: false, brokerAnswers: true, full: false, now: Date.now() };
const ward = new WardView(world);
const bed = new BedView(world);
let view = ward;
let openId = null;

function route() {
  const before = openId;
  openId = /^#bed\/(.+)/.exec(location.hash)?.[1] ?? null;
  view.close();
  view = openId ? bed : ward;
  view.open(openId ?? before);
  byId('ward-keys').hidden = view !== ward;
  byId('bed-keys').hidden = view !== bed;
  view.show();
}

function show() {
  showTopBar(world);
  view.show();
}

function takeFrame(frame, isFirst) {
  announce(frame.beds, world);
  if (isFirst) world.beds.clear();
  frame.gone.forEach((id) => world.beds.delete(id));
  frame.beds.forEach((summary) => world.beds.set(summary.id, summary));
  Object.assign(world, { connected: true, brokerAnswers: frame.brokerAnswers, full: frame.full, now: Date.parse(frame.now) });
  if (isFirst || frame.beds.length || frame.gone.length) ward.sync();
  view.take(frame);
  show();
}

function animate(before) {
  requestAnimationFrame((now) => {
    const due = now - before >= FRAME_MS;
    animate(due ? now : before);
    if (due) view.draw((now - before) / 1000);
  });
}

window.addEventListener('hashchange', route);
window.addEventListener('keydown', (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.key === '/' && event.target !== byId('search')) {
    byId('search').focus();
    event.preventDefault();
  } else if (view.press(event.key, event.target)) {
    event.preventDefault();
  }
});

route();
animate(performance.now());
new Link({
  wanted: () => (document.hidden ? {} : view.wanted()),
  frame: takeFrame,
  lost() {
    world.connected = false;
    show();
  },
});
