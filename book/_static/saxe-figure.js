// The threshold and the psychometric curve of two observers, as the reader changes the stakes.
(() => {
  const { samples } = SAXE.parameters;
  const [SIZE, ODDS, WIDEST] = [300, 4, 0.5]; // a panel's side, and the ends of two axes
  const value = (/** @type {string} */ name) => Number(find(`[name=${name}]`).value);
  const drops = (/** @type {number} */ count) => `${count.toFixed(1)} drops`;
  const percent = (/** @type {number} */ share) => `${+share.toFixed(1)}%`;
  const across = (/** @type {number} */ coherence) => (SIZE * (1 + coherence / WIDEST)) / 2;
  const LABELS = { right: drops, left: drops, prior: percent, block: percent };
  const height = (/** @type {number} */ odds) => (SIZE * (1 - odds / ODDS)) / 2;

  /** @param {RewardObserver} observer */
  function describe({ rule }) {
    const least = rule.indexOf(1);
    if (least <= 0) return `always goes ${least ? "left" : "right"}`;
    return `goes right on ${least} or more rightward samples of ${samples}`;
  }

  /** @param {string} name @param {RewardObserver} observer @param {(coherence: number) => number} curve */
  function drawObserver(name, { evidence, rule }, curve) {
    const points = evidence.map((odds, n) => [(SIZE * n) / samples, height(odds)]);
    find(`.evidence.${name}`).setAttribute("d", line(points));
    find(`.counts.${name}:not(.now)`).replaceChildren(
      ...points.map(([cx, cy], n) => svg("circle", { cx, cy, r: 4, class: rule[n] > 0.5 ? "chosen" : "" })),
    );
    const shares = range(SIZE + 1).map((x) => [x, SIZE * (1 - curve(WIDEST * ((2 * x) / SIZE - 1)))]);
    find(`.curve.${name}`).setAttribute("d", line(shares));
  }

  /** The strongest coherence at which no count changes the choice. @param {(c: number) => RewardObserver} told */
  function blindUpTo(told) {
    const coherences = range(1000 * WIDEST).map((step) => (step + 1) / 1000);
    return coherences.filter((coherence) => new Set(told(coherence).rule).size === 1).pop() ?? 0;
  }

  function draw() {
    for (const [name, label] of Object.entries(LABELS)) {
      find(`[name=${name}]`).setAttribute("aria-valuetext", label(value(name)));
      find(`[name=${name}] + span`).textContent = label(value(name));
    }
    const prior = Math.round(3 * value("prior")) / 300; // in thirds of a percent, so that 1/3 is exact
    const stakes = { right: value("right"), left: value("left"), prior };
    const told = (/** @type {number} */ coherence) => new RewardObserver([Math.abs(coherence)], stakes);
    const [known, mixed] = [told(value("block") / 100), new RewardObserver(SAXE.levels, stakes)];
    drawObserver("known", known, (coherence) => told(coherence).psychometric(coherence));
    drawObserver("mixed", mixed, (coherence) => mixed.psychometric(coherence));
    find(".threshold").setAttribute("d", `M0 ${height(mixed.threshold)}H${SIZE}`);
    const block = value("block") / 100;
    const dot = (/** @type {number} */ c) => svg("circle", { cx: across(c), cy: SIZE * (1 - known.psychometric(c)), r: 5 });
    find(".now").replaceChildren(dot(-block), dot(block));
    const blind = blindUpTo(told);
    find(".blind").setAttribute("d", blind ? `M${across(-blind)} 0V${SIZE}M${across(blind)} 0V${SIZE}` : "");
    find(".summary").textContent =
      `The threshold is at ${+mixed.threshold.toFixed(2)}. Told that the coherence is ${value("block")}%, the observer ${describe(known)}. ` +
      `Not told, it ${describe(mixed)}.` +
      (blind ? ` Told that it is ${percent(100 * blind)} or less, it ignores the samples.` : "");
  }

  for (const name of Object.keys(LABELS)) find(`[name=${name}]`).addEventListener("input", draw);
  draw();
  keepInAddress();
})();
