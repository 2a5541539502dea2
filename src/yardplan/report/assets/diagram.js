// The working diagram. Only the bars near the view are handed to Plotly, which keeps a long plan quick.
const diagram = byId("working_diagram");
const wholeDiagram = report.figures.working_diagram;
const barTimes = wholeDiagram.data.map((trace) =>
  (trace.base ?? []).map((base, n) => {
    const start = fromAxis(base);
    return [start, start + trace.x[n] * (yard.originMs === null ? DAY : 0.001)];
  }),
);
const PER_BAR = ["base", "x", "y", "width", "customdata", "hovertext"];
const view = { range: yard.firstView, trains: null, overlay: [], hidden: new Set() };

function visibleBars(trace, times) {
  const [from, to] = view.range;
  const margin = (to - from) / 2;
  const kept = [...times.keys()].filter((n) => times[n][1] >= from - margin && times[n][0] <= to + margin);
  // A trace with no bars would drop out of the legend.
  if (!kept.length && times.length) kept.push(0);
  const pixels = (n) => ((times[n][1] - times[n][0]) / (to - from)) * (diagram.clientWidth - 120);
  const fits = (n) => trace.width[n] >= 8 && pixels(n) >= trace.text[n].length * 6 + 4;
  const marker = { ...trace.marker };
  if (trace.meta === "collecting") marker.line = { color: "#fff", width: 0.5 };
  if (view.trains) marker.opacity = kept.map((n) => (view.trains.has(trace.customdata[n]) ? 1 : 0.16));
  const named = (n) => fits(n) && (!view.trains || view.trains.has(trace.customdata[n]));
  return {
    ...trace,
    ...Object.fromEntries(PER_BAR.map((key) => [key, kept.map((n) => trace[key][n])])),
    text: kept.map((n) => (named(n) ? trace.text[n] : "")),
    textposition: "inside",
    insidetextanchor: "middle",
    textangle: 0,
    constraintext: "none",
    textfont: { size: 9, color: ["working", "held"].includes(trace.meta) ? "#fff" : "#1c2733" },
    visible: view.hidden.has(trace.meta) ? "legendonly" : true,
    marker,
  };
}

function drawDiagram() {
  const first = !diagram.on;
  const { data, layout } = wholeDiagram;
  drawFigure(diagram, {
    data: [...data.map((trace, n) => visibleBars(trace, barTimes[n])), ...view.overlay],
    layout: { ...layout, xaxis: { ...layout.xaxis, range: view.range.map(toAxis), autorange: false } },
  });
  byId("diagram-span").textContent = `${clock(view.range[0])} to ${clock(view.range[1])}`;
  if (!first) return;
  diagram.on("plotly_relayout", (change) => {
    if (change["xaxis.autorange"]) showSpan(...yard.window);
    else if (Object.keys(change).some((key) => key.startsWith("xaxis.range"))) {
      showSpan(...diagram.layout.xaxis.range.map(fromAxis));
    }
  });
  diagram.on("plotly_restyle", () => {
    view.hidden = new Set(diagram.data.filter((trace) => trace.visible === "legendonly").map((trace) => trace.meta));
  });
  diagram.on("plotly_click", ({ points: [point] }) => point.customdata >= 0 && follow(point.customdata));
}

// Shows a span of that length, moved if need be to lie inside the plan.
function showSpan(from, to) {
  const [first, last] = yard.window;
  const length = Math.min(Math.max(to - from, 600), last - first);
  const start = Math.max(first, Math.min(from, last - length));
  view.range = [start, start + length];
  drawDiagram();
}

for (const button of document.querySelectorAll("[data-hours], [data-step]")) {
  button.addEventListener("click", () => {
    const [from, to] = view.range;
    const shift = (to - from) * Number(button.dataset.step ?? 0);
    showSpan(from + shift, button.dataset.hours ? from + Number(button.dataset.hours) * 3600 : to + shift);
  });
}
if (innerWidth < 600) view.range = yard.narrowView;
painters.working_diagram = drawDiagram;
