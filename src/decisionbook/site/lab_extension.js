// A JupyterLab extension that shows a live figure, running, where its Markdown or HTML is opened.
// JupyterLab's viewer runs no script unless the file is trusted, and then gives it the server's
// origin. In this frame a script runs with no origin, and so can reach neither files nor kernels.
(() => {
  const { baseUrl, livePages } = JSON.parse(
    document.getElementById("jupyter-config-data")?.textContent ?? "{}",
  );

  /** Whether the file is there within two minutes: the first `lab` writes it after it has started.
   * @param {any} app @param {any} viewer @param {string} path */
  async function appears(app, viewer, path) {
    for (let tries = 0; tries < 60 && !viewer.isDisposed; tries++) {
      try {
        return await app.serviceManager.contents.get(path, { content: false });
      } catch {
        await new Promise((resolve) => setTimeout(resolve, 2000));
      }
    }
    return false;
  }

  /** @param {any} app @param {any} viewer @param {string} path */
  async function showIfLive(app, viewer, path) {
    const page = path.replace(/\.md$/, ".html");
    if (!livePages.includes(page) || !(await appears(app, viewer, page))) return;
    const frame = document.createElement("iframe");
    frame.className = "decisionbook-live";
    frame.title = "A live figure";
    frame.sandbox.add("allow-scripts");
    frame.referrerPolicy = "origin"; // the address itself may hold the token
    frame.src = `${baseUrl}files/${page}`;
    frame.style.cssText = "position: absolute; inset: 0; width: 100%; height: 100%; border: 0";
    viewer.toolbar.hide();
    viewer.content.hide();
    viewer.node.append(frame);
  }

  /** @param {any} app */
  function activate(app) {
    for (const kind of ["HTML Viewer", "Markdown Preview"]) {
      app.docRegistry.addWidgetExtension(kind, {
        /** @param {any} viewer @param {any} context */
        createNew: (viewer, context) => void showIfLive(app, viewer, context.path),
      });
    }
  }

  // What JupyterLab asks of a prebuilt extension. This one shares no modules, so needs no bundler.
  const plugin = { id: "decisionbook:live", autoStart: true, activate };
  const page = /** @type {any} */ (window);
  page._JUPYTERLAB ??= {};
  page._JUPYTERLAB.decisionbook = { init: async () => {}, get: async () => () => plugin };
})();
