// The last few seconds of the cue, of some neurons' spikes and of the choice, as the reader changes the inputs.
(() => {
  const { dt } = SHARMA.parameters;
  const [WIDTH, SECONDS, EACH, ROW] = [400, 4, 6, 3.2]; // EACH neurons are shown for each preference
  const [RASTER, MIDDLE, SWING] = [24, 258, 46]; // in the SVG's units
  const STEPS = 10; // a frame
  const FRAMES = SECONDS / (STEPS * dt);

  /** Those whose encoders point most along a dimension, and most against it. @param {number} dimension */
  function preferring(dimension) {
    const share = SHARMA.pfc.encoders.map((encoders) => encoders[dimension] / Math.hypot(...encoders));
    const ranked = range(share.length)
      .filter((n) => Math.abs(SHARMA.pfc.bias[n] - 1) < 0.25 * Math.hypot(...SHARMA.pfc.encoders[n]))
      .sort((one, other) => share[other] - share[one]);
    return [...ranked.slice(0, EACH), ...ranked.slice(-EACH)];
  }
  const rows = new Map(range(4).flatMap(preferring).map((neuron, row) => [neuron, row]));

  let network = new ContextNetwork(find("[name=preset]").value);
  /** @type {{context: number, choice: number, spikes: number[]}[]} */ let frames = [];
  let [context, owed] = [1, 0];
  let paused = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const coherence = (/** @type {string} */ name) => Number(find(`[name=${name}]`).value) / 100;

  function advance() {
    const spikes = [];
    const inputs = [coherence("motion"), coherence("colour")];
    let choice = 0;
    for (let step = 0; step < STEPS; step++) {
      spikes.push(...network.advance(context, inputs[0], inputs[1]).flatMap((n) => rows.get(n) ?? []));
      choice += network.readout / STEPS;
    }
    frames = [...frames.slice(1 - FRAMES), { context, choice, spikes }];
  }

  /** While paused, a change still shows its effect, in one jump. */
  function catchUp() {
    range(paused ? FRAMES / 4 : 0).forEach(advance);
  }

  function describe() {
    const recent = frames.slice(-20).reduce((sum, { choice }) => sum + choice / 20, 0);
    const [feature, minus, plus] = context > 0 ? ["motion", "left", "right"] : ["colour", "red", "green"];
    const answer = Math.abs(recent) < 0.05 ? "is undecided" : `answers ${recent > 0 ? plus : minus}`;
    return `${paused ? "Paused. " : ""}The cue asks for the ${feature}, and the network ${answer}.`;
  }

  function draw() {
    const x = (/** @type {number} */ index) => (WIDTH * (FRAMES - frames.length + index)) / FRAMES;
    const marks = frames.flatMap(({ spikes }, index) =>
      spikes.map((row) => `M${x(index)} ${(RASTER + ROW * row + 4 * Math.floor(row / (2 * EACH))).toFixed(1)}v2.6`),
    );
    find(".spikes").setAttribute("d", marks.join(""));
    for (const [name, sign] of /** @type {const} */ ([["motion", 1], ["colour", -1]])) {
      const band = frames.map((frame, index) => (frame.context === sign ? `M${x(index)} 8h1.2` : ""));
      find(`.cued.${name}`).setAttribute("d", band.join(""));
    }
    const height = (/** @type {number} */ choice) => MIDDLE - SWING * Math.min(Math.max(choice, -1.2), 1.2);
    find(".choice").setAttribute("d", line(frames.map(({ choice }, index) => [x(index), height(choice)])));
    find("[name=pause]").textContent = paused ? "Play" : "Pause";
    find("[name=flip]").textContent = `Ask for the ${context > 0 ? "colour" : "motion"}`;
    if (find(".summary").textContent !== describe()) find(".summary").textContent = describe();
  }

  for (const [name, minus, plus] of [["motion", "left", "right"], ["colour", "red", "green"]]) {
    const slider = find(`[name=${name}]`);
    const label = () => {
      const value = Number(slider.value);
      const words = value ? `${Math.abs(value)}% ${value > 0 ? plus : minus}` : "none";
      slider.setAttribute("aria-valuetext", words);
      find(`[name=${name}] + span`).textContent = words;
    };
    slider.addEventListener("input", label);
    on(name, "input", catchUp);
    label();
  }
  /** @param {string} name @param {string} event @param {() => void} change */
  function on(name, event, change) {
    find(`[name=${name}]`).addEventListener(event, () => {
      change();
      draw();
    });
  }
  on("flip", "click", () => ([context, paused] = [-context, false]));
  on("pause", "click", () => (paused = !paused));
  on("preset", "input", () => {
    [network, frames] = [new ContextNetwork(find("[name=preset]").value), []];
    catchUp();
  });
  keepInAddress({ context: { get: () => context, set: (value) => (context = value < 0 ? -1 : 1) } });
  catchUp();
  draw();
  everyFrame((seconds) => {
    if (paused) return;
    for (owed += seconds; owed > 0; owed -= STEPS * dt) advance();
    draw();
  });
})();
