// The air panel: a picture for each run, and the choice of a frame.
import { paintLanes } from './air-lanes.js';
import { paintRUs } from './air-rus.js';
import { View } from './air-view.js';
import { rewind } from './api.js';
import { find, html, onPress, part, rem, write } from './dom.js';
import { clamp, time } from './format.js';
import { on, scene } from './model.js';
import { Painter } from './painter.js';

/** @import { Scene } from './model.js' */
/** @import { Run } from './types.js' */

const stillEveryMs = 500;

const sides = ['air', 'air-beside'].map((id) => ({
  canvas: find(id, HTMLCanvasElement), name: part(`${id}-name`),
  picture: /** @type {Painter | undefined} */ (undefined),
}));
const view = new View();
let paintedAt = 0;
let requested = false;

function repaint() {
  if (requested || !scene) return;
  requested = true;
  requestAnimationFrame(() => scene && paint(scene));
}

/** @param {Scene} scene */
function paint(scene) {
  requested = false;
  paintedAt = performance.now();
  view.fit(scene, sides[0].canvas.clientWidth / rem());
  const { from, now, moving } = view.advance(scene), running = scene.leader.state.state === 'running';
  scene.labs.forEach((lab, i) => {
    const p = (sides[i].picture = new Painter(sides[i].canvas, from, view.span, now));
    (lab.run.triggered ? paintRUs : paintLanes)(p, lab, scene.chosenNode);
    p.axis();
    const chosen = p.targets.find(({ frame }) => frame === scene.chosenFrame);
    if (chosen) p.outline({ x: chosen.x - 1.5, y: chosen.y - 1.5, w: chosen.w + 3, h: chosen.h + 3 }, 'ink', 2.5);
    const texts = running ? ['Nothing on the air yet.'] : ['Nothing yet. Press Step or Run.', 'Nothing yet.'];
    if (!lab.frames.length) p.label(p.plot, texts, { align: 'center', plate: 'panel' });
    sides[i].name.ariaPressed = String(lab === scene.lab);
  });
  write(part('air-note'), noteOn(scene));
  part('looking-back').hidden = view.back === undefined;
  part('legend').hidden = view.back !== undefined;
  if (moving) repaint();
}

/** @param {Scene} scene */
function noteOn(scene) {
  const { lab, chosenNode } = scene;
  const whose = lab.run.triggered && lab.run.aps > 1 ? `${lab.nameOf(lab.apOf(chosenNode))} · ` : '';
  if (view.isAtOldest(scene)) return `${whose}no older frames are kept${scene.lesson ? '; rewind to see them' : ''}`;
  if (view.isFast(scene)) return `${whose}too fast: these are stills`;
  return `${whose}${time(view.span, view.span / 10)} across`;
}

/** @param {number} spans Negative to go back. */
function scroll(spans) {
  if (scene) view.scroll(scene, spans);
  repaint();
}

/** @param {number} factor */
function zoom(factor) {
  view.zoom = clamp(view.zoom * factor, 1 / 32, 16);
  repaint();
}

sides.forEach((side, i) => {
  const { canvas } = side;

  /** @param {MouseEvent} event */
  function frameAt({ offsetX, offsetY }) {
    const inRow = side.picture?.targets.filter(({ y, h }) => offsetY >= y && offsetY <= y + h) ?? [];
    /** @param {number} slack */
    const hit = (slack) => inRow.findLast(({ x, w }) => offsetX >= x - slack && offsetX <= x + w + slack);
    // Control frames can be a few pixels wide, so a near miss counts.
    return (hit(0) ?? hit(5))?.frame;
  }

  /** Where the pointer is held, and whether it has dragged the picture. @type {{x: number, dragged: boolean}} */
  let grip = { x: 0, dragged: false };
  canvas.addEventListener('pointerdown', (event) => {
    grip = { x: event.clientX, dragged: false };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', (event) => {
    canvas.style.cursor = frameAt(event) ? 'pointer' : 'grab';
    const pixels = grip.x - event.clientX;
    if (!canvas.hasPointerCapture(event.pointerId) || (!grip.dragged && Math.abs(pixels) < 5)) return;
    grip = { x: event.clientX, dragged: true };
    scroll(pixels / (side.picture?.plot.w ?? canvas.clientWidth));
  });
  canvas.addEventListener('click', (event) => grip.dragged || scene?.chooseFrame(frameAt(event), scene.labs[i]));
  canvas.addEventListener('wheel', (event) => {
    // A page that scrolls keeps the wheel for itself.
    const pageScrolls = document.documentElement.scrollHeight > innerHeight;
    const pixels = event.deltaX || (pageScrolls || event.ctrlKey ? 0 : event.deltaY);
    if (!pixels) return;
    event.preventDefault();
    scroll(pixels / canvas.clientWidth);
  }, { passive: false });

  /** @param {number} by */
  function pick(by) {
    if (!scene) return;
    const { frames } = scene.labs[i], at = frames.findIndex((frame) => frame === scene?.chosenFrame);
    const lastInView = Math.max(0, frames.findLastIndex(({ start }) => start < (view.back ?? Infinity)));
    scene.chooseFrame(frames[at < 0 ? lastInView : clamp(at + by, 0, frames.length - 1)], scene.labs[i]);
  }

  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowLeft: () => pick(-1), ArrowRight: () => pick(1), PageUp: () => scroll(-0.5), PageDown: () => scroll(0.5),
    Home: () => scroll(-Infinity), End: () => scroll(Infinity), '+': () => zoom(0.5), '-': () => zoom(2),
  };
  canvas.addEventListener('keydown', (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  side.name.addEventListener('click', () => scene?.chooseFrame(undefined, scene.labs[i]));
  new ResizeObserver(repaint).observe(canvas);
});

part('zoom-in').addEventListener('click', () => zoom(0.5));
part('zoom-out').addEventListener('click', () => zoom(2));
part('earlier').addEventListener('click', () => scroll(-0.5));
part('later').addEventListener('click', () => scroll(0.5));
part('to-now').addEventListener('click', () => {
  scroll(Infinity);
  part('air').focus();
});
onPress(part('rewind'), () => {
  part('air').focus();
  return rewind(Math.floor(Math.min(view.back ?? 0, scene?.leader.state.emulated_ns ?? 0)));
});

/** @param {Run} run */
function legendOf({ video_layers, triggered }) {
  const lost = ['error', '! lost'], outcomes = [['success', '✓ received'], ['collision', '✕ collision'], lost];
  if (video_layers) return [['base', 'base layer'], ['success', 'higher layer'], ['plain', 'other data'], lost];
  return [...outcomes, ...(triggered ? [['idle', 'idle']] : []), ['control', 'control']];
}

on(['run'], (scene) => {
  view.begin(scene);
  part('legend').replaceChildren(...legendOf(scene.leader.run).map(([look, text]) => html('li', look, text)));
  part('second-side').hidden = sides[0].name.hidden = scene.labs.length === 1;
  scene.labs.forEach(({ run }, i) => write(sides[i].name, run.label));
});
on(['air'], (scene) => {
  if (!view.isFast(scene) || performance.now() - paintedAt >= stillEveryMs) repaint();
});
on(['frame'], (scene) => view.reveal(scene));
on(['choice', 'frame'], repaint);
