// What the live figures share.
/* exported normal, exprel, range, find, svg, line, everyFrame, keepInAddress */

/** A standard normal draw (Marsaglia's polar method). */
function normal() {
  for (;;) {
    const u = 2 * Math.random() - 1;
    const square = u * u + (2 * Math.random() - 1) ** 2;
    if (square > 0 && square < 1) return u * Math.sqrt((-2 * Math.log(square)) / square);
  }
}

/** (eᶻ − 1) / z. @param {number} z */
const exprel = (z) => (z === 0 ? 1 : Math.expm1(z) / z);

/** @param {number} length */
const range = (length) => Array.from({ length }, (_, index) => index);

/** A part of the figure, typed as an input for the sake of its `value`. @param {string} selector */
const find = (selector) =>
  /** @type {HTMLInputElement} */ (document.querySelector(`.live ${selector}`));

/** @param {string} tag @param {Record<string, string | number>} attributes */
function svg(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  element.textContent = text;
  return element;
}

/** An SVG path through points. @param {number[][]} points */
const line = (points) =>
  points.map(([x, y], index) => `${index ? "L" : "M"}${x.toFixed(1)} ${y.toFixed(1)}`).join("");

/** Call `draw` with the seconds since its last frame. @param {(seconds: number) => void} draw */
function everyFrame(draw, last = performance.now()) {
  requestAnimationFrame((now) => {
    draw(Math.min(Math.max(now - last, 0) / 1000, 0.1));
    everyFrame(draw, now);
  });
}

/**
 * Take the figure's settings from the page's address, and write them back as they change.
 * @param {Record<string, {get: () => number, set: (value: number) => void}>} others no control's
 */
function keepInAddress(others = {}) {
  // A menu comes first, since a preset resets the sliders.
  const controls = ["select", "input"].flatMap((tag) => [...document.querySelectorAll(`.live ${tag}`)])
    .map((control) => /** @type {HTMLInputElement} */ (control));
  const query = () => `${new URLSearchParams([
    ...controls.map(({ name, value }) => [name, value]),
    ...Object.entries(others).map(([name, { get }]) => [name, `${get()}`]),
  ])}`;
  const usual = query();
  const linked = new URLSearchParams(location.search);
  const number = (/** @type {string} */ name) => Number.parseFloat(linked.get(name) ?? "");

  for (const control of controls) {
    const options = [...control.querySelectorAll("option")].map(({ value }) => value);
    const value = options.length ? linked.get(control.name) ?? "" : `${number(control.name)}`;
    if (!(options.includes(value) || (!options.length && Number.isFinite(+value)))) continue;
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }
  for (const [name, { set }] of Object.entries(others)) if (Number.isFinite(number(name))) set(number(name));

  // Not on "input": Safari allows a page only a few new addresses a second.
  for (const event of ["change", "click", "pointerup", "keyup"]) {
    find("").addEventListener(event, () => {
      const search = query() === usual ? "" : `?${query()}`;
      if (search !== location.search) history.replaceState(null, "", location.pathname + search + location.hash);
    });
  }
}
