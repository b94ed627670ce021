// The circuit of models/wong_wang, in s, Hz and nA. Browser tests hold it to the package.
/* exported Circuit, DecisionTrial */

/** The roots of `f` at which it changes sign. @param {(x: number) => number} f @param {number} low @param {number} high */
function roots(f, low, high, points = 4000) {
  const grid = range(points + 1).map((index) => low + ((high - low) * index) / points);
  const above = grid.map((x) => f(x) > 0);
  const crossings = range(points).filter((index) => above[index] !== above[index + 1]);
  return crossings.map((index) => {
    let [left, right] = [grid[index], grid[index + 1]];
    while (right - left > 1e-13) {
      const middle = (left + right) / 2;
      if (f(middle) > 0 === above[index]) left = middle;
      else right = middle;
    }
    return left;
  });
}

class Circuit {
  /** @param {Record<string, number>} p @param {number} coherence a fraction */
  constructor(p, coherence) {
    this.p = p;
    const bias = p.coherence_gain * coherence;
    this.drive = [1 + bias, 1 - bias].map((share) => p.i0 + p.j_ext * p.mu0 * share);
    const balance = (/** @type {number} */ x) => (p.j_self - p.j_cross) * this.steady(x) + p.i0 - x;
    this.restingCurrent = roots(balance, p.i0 - p.j_cross - 0.01, p.i0 + p.j_self + 0.01)[0];
    this.restsAboveThreshold = this.rate(this.restingCurrent) >= p.threshold;
  }

  /** @param {number} current */
  rate(current) {
    return 1 / (this.p.d * exprel(-this.p.d * (this.p.a * current - this.p.b)));
  }

  /** The S that a constant current holds. @param {number} current */
  steady(current) {
    const opening = this.p.gamma * this.p.tau_s * this.rate(current);
    return opening / (1 + opening);
  }

  /** @param {number} pool @param {number} own @param {number} other */
  current(pool, own, other) {
    return this.p.j_self * own - this.p.j_cross * other + this.drive[pool];
  }

  /** dS/dt of one pool. @param {number} own @param {number} rate */
  change(own, rate) {
    return -own / this.p.tau_s + (1 - own) * this.p.gamma * rate;
  }

  /** @param {number[]} state */
  flow(state) {
    return state.map((own, pool) =>
      this.change(own, this.rate(this.current(pool, own, state[1 - pool]))),
    );
  }

  /** The state at which a pool stands still under this current. @param {number} pool @param {number} current */
  onNullcline(pool, current) {
    const own = this.steady(current);
    const other = (this.current(pool, own, 0) - current) / this.p.j_cross;
    return pool ? [other, own] : [own, other];
  }

  /** The least and the most current that a pool can get. @param {number} pool @returns {[number, number]} */
  currents(pool) {
    return [this.current(pool, 0, 1), this.current(pool, 1, 0)];
  }

  fixedPoints() {
    const imbalance = (/** @type {number} */ x) => {
      const [s1, s2] = this.onNullcline(0, x);
      return this.steady(this.current(1, s2, s1)) - s2;
    };
    const states = roots(imbalance, ...this.currents(0)).map((x) => this.onNullcline(0, x));
    return states.map((state) => ({ state, kind: this.kind(state) }));
  }

  /** From the Jacobian's determinant and trace. @param {number[]} state a fixed point */
  kind([s1, s2]) {
    const [[a, c], [b, d]] = [this.flow([s1 + 1e-6, s2]), this.flow([s1, s2 + 1e-6])];
    if (a * d - b * c < 0) return "saddle";
    return a + d < 0 ? "attractor" : "repeller";
  }
}

class DecisionTrial {
  /** @param {Circuit} circuit */
  constructor(circuit) {
    const { p, restingCurrent } = circuit;
    this.circuit = circuit;
    this.state = range(2).map(() => circuit.steady(restingCurrent));
    this.noise = range(2).map(() => (normal() * p.sigma) / Math.SQRT2);
    const atRest = range(2).map(() => circuit.rate(restingCurrent));
    this.window = range(Math.round(p.window / p.slide)).map(() => atRest);
    const withoutMotion = circuit.drive.map((drive) => p.i0 - drive);
    for (let n = Math.round(WONG_WANG.lead / p.slide); n > 0; n--) this.slide(withoutMotion);
    /** Noise alone took a pool over the threshold, so the motion has no say. */
    this.choseEarly = Math.max(...this.rates) >= p.threshold;
    this.time = 0;
    this.choice = 0; // +1 for pool 1, −1 for pool 2
    this.decisionTime = NaN;
  }

  /** Both pools' means over the window. */
  get rates() {
    return [0, 1].map((pool) => this.window.reduce((sum, rates) => sum + rates[pool], 0) / this.window.length);
  }

  get timedOut() {
    return !this.choice && this.time > WONG_WANG.timeout - 1e-9;
  }

  /** Run until the next reading of the rates, and choose if one is over the threshold. */
  advance() {
    const { p } = this.circuit;
    this.slide([0, 0]);
    this.time += p.slide;
    const [r1, r2] = this.rates;
    if (!this.choice && Math.max(r1, r2) >= p.threshold && r1 !== r2) {
      this.choice = Math.sign(r1 - r2);
      this.decisionTime = this.time;
    }
  }

  /** @param {number[]} offset nA added to each pool's current */
  slide(offset) {
    const { p } = this.circuit;
    this.window = [...this.window.slice(1), this.meanRates(Math.round(p.slide / p.dt), offset)];
  }

  /** Take Euler steps for S, and exact ones for the noise. @param {number} steps @param {number[]} offset */
  meanRates(steps, offset) {
    const { circuit, state, noise } = this;
    const { dt, sigma, tau_noise } = circuit.p;
    const kept = Math.exp(-dt / tau_noise);
    const kick = sigma * Math.sqrt((1 - kept * kept) / 2);
    const means = [0, 0];
    for (let step = 0; step < steps; step++) {
      const [s1, s2] = state;
      for (let pool = 0; pool < 2; pool++) {
        const own = pool ? s2 : s1;
        const rate = circuit.rate(circuit.current(pool, own, pool ? s1 : s2) + offset[pool] + noise[pool]);
        state[pool] += dt * circuit.change(own, rate);
        noise[pool] = kept * noise[pool] + kick * normal();
        means[pool] += rate / steps;
      }
    }
    return means;
  }

  finish() {
    while (!this.choice && !this.timedOut) this.advance();
    return this;
  }
}
