// sessionStorage belongs to one tab, and outlasts a reload and a restart of the server.
export function render({ model }) {
  const keep = (kept) => sessionStorage.setItem("kept", JSON.stringify(kept));
  model.on("kept", () => {
    try {
      keep(model.kept);
    } catch {
      keep({ ...model.kept, pins: [] }); // Four of the largest cases would not fit, and the rig matters most.
    }
  });
  const restore = () => model.send_msg({ action: "restore", arguments: [JSON.parse(sessionStorage.getItem("kept"))] });
  // Panel sends no change until the whole page has told it that it is ready.
  const page = Bokeh.documents[0];
  if (page.is_idle) restore();
  else page.idle.connect(() => setTimeout(restore));
}
