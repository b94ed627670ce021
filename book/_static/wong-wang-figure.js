// Trials crossing the phase plane, and the psychometric curve that more of them build up.
(() => {
  const SIDE = 300; // of a panel, in the SVG's units
  const MOST_S = 0.8;
  const SHOWN_TRIALS = 8;
  const SPEED = 0.4; // of real time
  const AFTERMATH = 0.4; // s for which a trial is followed after its choice
  const CURVE_TRIALS = 1000; // at each level
  const CURVE_BUDGET = 5; // ms a frame
  const { levels } = WONG_WANG;

  /** @param {string} name */
  const setting = (name) => Number(find(`[name=${name}]`).value);
  /** @param {number[]} state */
  const onPlane = ([s1, s2]) => [(SIDE * s1) / MOST_S, SIDE * (1 - s2 / MOST_S)];
  /** @param {number} accuracy @param {number} level its index */
  const onCurve = (accuracy, level) => [20 + 54 * level, (SIDE * (1 - accuracy)) / 0.7];

  class Tally {
    /** @param {Circuit} circuit */
    constructor(circuit) {
      this.circuit = circuit;
      this.trials = this.decided = this.correct = this.early = this.time = 0;
    }

    /** @param {DecisionTrial} trial */
    add({ choice, decisionTime, choseEarly }) {
      this.trials++;
      if (!choice) return;
      this.decided++;
      this.early += Number(choseEarly);
      this.correct += Number(choice === 1);
      this.time += decisionTime;
    }
  }

  /** @type {Tally} */ let watched;
  /** @type {Tally[]} */ let curve;
  /** @type {{trial: DecisionTrial, path: number[][], element: SVGElement}[]} */ let running;
  let owed = 0; // s of the model's time
  let clock = 0; // s of it since the last trial was started
  let paused = matchMedia("(prefers-reduced-motion: reduce)").matches;

  /** @returns {Record<string, number>} */
  function parameters() {
    const preset = WONG_WANG.presets[find("[name=preset]").value];
    const j_self = (preset.j_self * setting("recurrence")) / 100;
    return { ...preset, mu0: setting("mu0"), sigma: setting("sigma"), j_self };
  }

  function labelSliders() {
    const p = parameters();
    const texts = {
      coherence: `${setting("coherence")}%`,
      mu0: `${p.mu0} Hz`,
      sigma: `${p.sigma.toFixed(3)} nA`,
      recurrence: `${p.j_self.toFixed(3)} nA`,
    };
    for (const [name, text] of Object.entries(texts)) {
      find(`[name=${name}]`).setAttribute("aria-valuetext", text);
      find(`[name=${name}] + span`).textContent = text;
    }
  }

  /** @param {Circuit} circuit @param {number[]} state */
  function arrow(circuit, state) {
    const [d1, d2] = circuit.flow(state);
    const turn = (-180 / Math.PI) * Math.atan2(d2, d1);
    const transform = `translate(${onPlane(state)}) rotate(${turn})`;
    return svg("path", { d: "M-5 0H5M2 -2L5 0L2 2", transform });
  }

  /** @param {Circuit} circuit */
  function drawPlane(circuit) {
    const ticks = range(12).map((index) => (MOST_S * (index + 0.5)) / 12);
    find(".flow").replaceChildren(...ticks.flatMap((s1) => ticks.map((s2) => arrow(circuit, [s1, s2]))));
    for (const pool of [0, 1]) {
      const [low, high] = circuit.currents(pool);
      const states = range(301).map((i) => circuit.onNullcline(pool, low + ((high - low) * i) / 300));
      find(`.nullcline.pool${pool + 1}`).setAttribute("d", line(states.map(onPlane)));
    }
    const points = circuit.fixedPoints();
    find(".points").replaceChildren(
      ...points.map(({ state, kind }) => {
        const [cx, cy] = onPlane(state);
        return svg("circle", { cx, cy, r: 5, class: kind });
      }),
    );
    const attractors = points.filter(({ kind }) => kind === "attractor").map(({ state }) => state);
    const stuck = " This circuit rests above its threshold, so no trial can start.";
    find(".summary").textContent =
      `Fixed points: ${points.length}. Attractors: ${attractors.length}.${missing(attractors)}` +
      (circuit.restsAboveThreshold ? stuck : "");
  }

  /** Which of the choices have lost their attractor. @param {number[][]} attractors */
  function missing(attractors) {
    const [first, second] = [1, -1].map((side) => attractors.some(([s1, s2]) => side * (s1 - s2) > 0.1));
    if (second) return "";
    return first ? " The wrong choice's attractor has vanished." : " Neither choice has an attractor.";
  }

  function drawResults() {
    const known = range(levels.length).filter((level) => curve[level].decided >= 10);
    const points = known.map((level) => onCurve(curve[level].correct / curve[level].decided, level));
    find(".accuracy").setAttribute("d", line(points));
    find(".dots").replaceChildren(...points.map(([cx, cy]) => svg("circle", { cx, cy, r: 4 })));
    const trials = curve.reduce((sum, tally) => sum + tally.trials, 0);
    const undecided = curve.reduce((sum, tally) => sum + tally.trials - tally.decided, 0);
    find(".curve-count").textContent = `${trials} trials, ${undecided} undecided`;
    const { decided, correct, early, time } = watched;
    const speed = decided ? `, in ${Math.round((1000 * time) / decided)} ms on average` : "";
    const waiting = watched.trials - decided;
    find(".tally").textContent =
      `Of ${watched.trials} trials drawn, pool 1 won ${correct} and pool 2 won ${decided - correct}${speed}.` +
      (early ? ` In ${early}, noise had made the choice before the motion began.` : "") +
      (waiting ? ` Still undecided after ${WONG_WANG.timeout} s: ${waiting}.` : "");
  }

  /** Coherence alone leaves the curve as it is. @param {string} changed a control's name */
  function restart(changed) {
    const preset = find("[name=preset]").value;
    if (changed === "preset") {
      const { mu0, sigma } = WONG_WANG.presets[preset];
      for (const [name, value] of Object.entries({ mu0, sigma, recurrence: 100 })) {
        find(`[name=${name}]`).value = `${value}`;
      }
      find(".published").setAttribute("d", line(WONG_WANG.accuracy[preset].map(onCurve)));
    }
    const p = parameters();
    if (changed !== "coherence") curve = levels.map((level) => new Tally(new Circuit(p, level)));
    watched = new Tally(new Circuit(p, setting("coherence") / 100));
    [running, clock] = [[], Infinity];
    find(".trials").replaceChildren();
    labelSliders();
    drawPlane(watched.circuit);
    drawResults();
  }

  function advanceShownTrials() {
    clock += watched.circuit.p.slide;
    if (running.length < SHOWN_TRIALS && clock > 0.12) {
      const [trial, element] = [new DecisionTrial(watched.circuit), svg("path", {})];
      running.push({ trial, path: [onPlane(trial.state)], element });
      find(".trials").append(element);
      clock = 0;
    }
    running = running.filter(({ trial, path, element }) => {
      trial.advance();
      path.push(onPlane(trial.state));
      if (trial.timedOut || trial.time === trial.decisionTime) watched.add(trial);
      if (trial.choice) element.setAttribute("class", trial.choice > 0 ? "won1" : "won2");
      const over = trial.timedOut || trial.time > trial.decisionTime + AFTERMATH;
      if (over) element.remove();
      return !over;
    });
  }

  function growCurve() {
    const until = performance.now() + CURVE_BUDGET;
    for (const tally of [...curve].sort((one, other) => one.trials - other.trials)) {
      if (tally.trials >= CURVE_TRIALS || performance.now() > until) return;
      tally.add(new DecisionTrial(tally.circuit).finish());
    }
  }

  /** @param {boolean} value */
  function pause(value) {
    paused = value;
    find("[name=pause]").textContent = paused ? "Run" : "Pause";
  }

  find(".levels").append(
    ...levels.map((level, index) => svg("text", { x: onCurve(1, index)[0], y: 320 }, `${+(100 * level).toFixed(1)}`)),
  );
  find(".controls").addEventListener("input", ({ target }) => restart(/** @type {HTMLInputElement} */ (target).name));
  find("[name=pause]").addEventListener("click", () => pause(!paused));
  find("[name=reset]").addEventListener("click", () => restart("preset"));
  restart("preset");
  keepInAddress();
  pause(paused);
  everyFrame((seconds) => {
    if (paused || watched.circuit.restsAboveThreshold) return;
    for (owed += SPEED * seconds; owed > 0; owed -= watched.circuit.p.slide) advanceShownTrials();
    for (const { path, element } of running) element.setAttribute("d", line(path));
    growCurve();
    drawResults();
  });
})();
