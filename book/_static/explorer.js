// Draws the frame that the controls select. PHASE_PLANE_FRAMES is computed by the package.
(() => {
  const root = document.getElementById("explorer");
  const control = (name) => root.querySelector(`[name=${name}]`);

  function marker([s1, s2, kind]) {
    const circle = document.createElementNS(root.querySelector("svg").namespaceURI, "circle");
    const attributes = { cx: 1000 * s1, cy: 1000 * s2, r: 13, class: kind };
    Object.entries(attributes).forEach(([name, value]) => circle.setAttribute(name, value));
    return circle;
  }

  function draw() {
    const [preset, coherence, mu0] = ["preset", "coherence", "mu0"].map((name) => control(name).value);
    const { nullclines, points } = PHASE_PLANE_FRAMES[`${preset} ${coherence} ${mu0}`];
    root.querySelectorAll(".nullcline").forEach((path, pool) => path.setAttribute("d", nullclines[pool]));
    root.querySelector(".points").replaceChildren(...points.map(marker));
    const stable = points.filter(([, , kind]) => kind === "attractor").length;
    control("coherence-value").value = `${coherence}%`;
    control("mu0-value").value = `${mu0} Hz`;
    control("count").value = `Fixed points: ${points.length}. Attractors: ${stable}.`;
  }

  root.addEventListener("input", draw);
  draw();
})();
