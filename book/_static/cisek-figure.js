// Two targets to drag, a cue and GO to give, and the layers' activity while they compete.
(() => {
  const RING = 100; // its radius, in the SVG's units
  const [WIDTH, ROW] = [270, 54]; // of a layer's plot
  const ROWS = [
    { name: "PPC", layers: [PPC] },
    { name: "PFC", layers: [RED, BLUE] },
    { name: "PMd1", layers: [PMD1] },
    { name: "PMd2", layers: [PMD2] },
    { name: "PMd3", layers: [PMD3] },
    { name: "M1", layers: [M1] },
  ];
  const { units } = CISEK;
  const chosenModel = () => CISEK.models[find("[name=preset]").value];
  let { task } = chosenModel();
  const targets = task.targets.map((target) => ({ ...target }));
  /** @type {ReachTrial} */ let trial;
  let until = 0; // s: the clock waits here for the reader
  let owed = 0; // s of the model's time

  /** @param {number} position */
  const degrees = (position) => Math.round((360 * position) / units);
  /** Anticlockwise from the right. @param {number} position */
  function onRing(position, radius = RING) {
    const angle = (2 * Math.PI * position) / units;
    return [radius * Math.cos(angle), -radius * Math.sin(angle)];
  }

  function describeReach() {
    if (!trial.reach) return trial.reached(until) ? "No reach: M1 stayed below its threshold." : "GO.";
    const { position, rt } = trial.reach;
    const misses = targets.map((target) => degrees(ringDistance(position, target.position)));
    const miss = Math.min(...misses);
    const { colour } = targets[misses.indexOf(miss)];
    return `A reach to ${degrees(position)}°, ${miss}° from the ${colour} target, ${Math.round(1000 * rt)} ms after GO.`;
  }

  function describe() {
    const waiting = trial.reached(until);
    if (trial.reached(trial.go)) return describeReach();
    if (trial.cue) return `The cue is ${trial.cue}.${waiting ? " Now give GO." : ""}`;
    return waiting ? "The targets have come and gone. Now give a cue." : "The targets appear, and vanish.";
  }

  function drawWorkspace() {
    for (const target of targets) {
      const handle = find(`.target.${target.colour}`);
      handle.setAttribute("transform", `translate(${onRing(target.position)})`);
      handle.setAttribute("aria-valuenow", `${degrees(target.position)}`);
      handle.setAttribute("aria-valuetext", `${degrees(target.position)} degrees`);
      handle.classList.toggle("lit", trial.visibleTargets.includes(target));
      const x = (WIDTH * target.position) / units;
      find(`.guide.${target.colour}`).setAttribute("d", `M${x} 0V${ROW * ROWS.length}`);
    }
    const going = trial.reached(trial.go);
    find(".cue").setAttribute("class", `cue ${going ? "" : trial.cue}`);
    find(".arm").setAttribute("d", trial.reach ? line([[0, 0], onRing(trial.reach.position, 82)]) : "");
    for (const name of ["red", "blue", "go"]) {
      const spent = going || (name !== "go" && trial.cue !== "");
      find(`button[name=${name}]`).setAttribute("aria-disabled", `${spent}`);
    }
  }

  function draw() {
    drawWorkspace();
    ROWS.forEach(({ layers }, row) => {
      for (const layer of layers) {
        const scale = (ROW - 8) / trial.model.layers[layer][1]; // β fills the row
        const points = [...trial.activity[layer]].map((x, unit) => [(WIDTH * unit) / units, ROW * (row + 1) - scale * x]);
        find(`.layer${layer}`).setAttribute("d", line(points));
      }
    });
    find(".clock").textContent = `${trial.time.toFixed(1)} s`;
    if (find(".summary").textContent !== describe()) find(".summary").textContent = describe();
  }

  function restart() {
    task = chosenModel().task;
    task.targets.forEach(({ on, off }, index) => Object.assign(targets[index], { on, off }));
    trial = new ReachTrial(chosenModel(), targets);
    [until, owed] = [task.cue_on, 0];
    draw();
  }

  /** @param {string} colour */
  function giveCue(colour) {
    if (trial.cue || trial.reached(trial.go)) return;
    trial.cue = colour;
    until = trial.time + task.go - task.cue_on;
    draw();
  }

  function giveGo() {
    if (trial.reached(trial.go)) return;
    trial.go = trial.time;
    until = trial.time + task.end - task.go;
    draw();
  }

  /** The handle whose centre is nearest, since close targets overlap. @param {PointerEvent} pointer */
  function nearestHandle({ clientX, clientY }) {
    const away = (/** @type {Element} */ handle) => {
      const { x, y, width, height } = handle.getBoundingClientRect();
      return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
    };
    return targets.map(({ colour }) => find(`.target.${colour}`)).sort((one, other) => away(one) - away(other))[0];
  }

  /** Returns its position, as a setting. @param {ReachTarget} target */
  function makeMovable(target) {
    const handle = find(`.target.${target.colour}`);
    const moveTo = (/** @type {number} */ position) => {
      const unit = ((Math.round(position) % units) + units) % units;
      if (unit === target.position) return;
      target.position = unit;
      restart();
    };
    handle.addEventListener("pointerdown", (pointer) => nearestHandle(pointer).setPointerCapture(pointer.pointerId));
    // Browsers ignore touch-action inside an SVG, and would scroll the page instead.
    handle.addEventListener("touchstart", (event) => event.preventDefault(), { passive: false });
    handle.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      if (!handle.hasPointerCapture(pointerId)) return;
      const { x, y, width, height } = find(".ring").getBoundingClientRect();
      moveTo((units * Math.atan2(y + height / 2 - clientY, clientX - x - width / 2)) / (2 * Math.PI));
    });
    handle.addEventListener("keydown", (event) => {
      const step = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 5, PageDown: -5 }[event.key];
      if (!step) return;
      event.preventDefault();
      event.stopPropagation(); // the theme turns the page on an arrow key
      moveTo(target.position + step);
    });
    return { get: () => target.position, set: moveTo };
  }

  ROWS.forEach(({ name, layers }, row) => {
    const floor = ROW * (row + 1);
    find(".layers").append(
      svg("path", { class: "axes", d: `M0 ${floor}H${WIDTH}` }),
      svg("text", { x: -8, y: floor - 10, "text-anchor": "end" }, name),
      ...layers.map((layer) => svg("path", { class: `layer layer${layer}` })),
    );
  });
  const positions = Object.fromEntries(targets.map((target) => [target.colour, makeMovable(target)]));
  find("[name=preset]").addEventListener("input", restart);
  find("[name=again]").addEventListener("click", restart);
  find("[name=red]").addEventListener("click", () => giveCue("red"));
  find("[name=blue]").addEventListener("click", () => giveCue("blue"));
  find("[name=go]").addEventListener("click", giveGo);
  restart();
  keepInAddress(positions);
  everyFrame((seconds) => {
    if (trial.reached(until)) return;
    for (owed += seconds; owed > 0 && !trial.reached(until); owed -= trial.model.parameters.dt) trial.advance();
    draw();
  });
})();
