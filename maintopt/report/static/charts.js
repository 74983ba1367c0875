// Draws the descriptions of charts.py with Plotly, and adds what depends on the pointer or the width.

const INK = "#1c2733";
const CHART_HEIGHT = 330;
const PRINT_WIDTH = 680;
const MOST_NAMED_TICKS = 40;

// Plotly reads a few HTML tags in any text it is given.
function plain(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

function valueText(value, axis) {
  if (value === null) return "";
  if (axis.names) return plain(axis.names[value]);
  if (axis.kind === "date") return value.replace("T00:00:00", "").replace("T", " ");
  const shown = axis.kind === "share" ? value * 100 : value;
  const nearOne = ["share", "probability"].includes(axis.kind) && value > 0.99;
  const digits = nearOne ? 8 : Math.max(4, Math.ceil(Math.log10(Math.abs(shown) + 1)));
  const text =
    shown && Math.abs(shown) < 1e-4
      ? shown.toExponential(2)
      : shown.toLocaleString("en-US", { maximumSignificantDigits: Math.min(digits, 15) });
  const years = axis.kind === "time" && !axis.title.includes("a year") && value / 8760;
  const long = years >= 5 ? ` (${years.toLocaleString("en-US", { maximumSignificantDigits: 3 })} years)` : "";
  return text + ({ share: "%", time: " h" }[axis.kind] ?? "") + long;
}

function hoverText(series, point, { x, y }) {
  // On probability paper the plotted numbers are not the ones that the axis shows.
  const parts = [[series.x[point], x], [series.y[point], y]]
    .filter(([, axis]) => !axis.ticks.length || axis.log)
    .map(([value, axis]) => `${plain(axis.title)}: ${valueText(value, axis)}`);
  return [plain(series.name), ...parts].filter(Boolean).join("<br>");
}

function trace(series, spec) {
  const scaled = (values, { scale }) => values.map((value) => (typeof value === "number" ? value * scale : value));
  const hovertext = series.x.map((_, point) => hoverText(series, point, spec));
  return { ...series.trace, x: scaled(series.x, spec.x), y: scaled(series.y, spec.y), hovertext, hoverinfo: "text" };
}

// Bars with long names read better lying down.
function laidDown(traces, layout, names) {
  const lines = names.some((name) => name.length > 28) ? 2 : 1;
  const bars = layout.barmode === "group" ? traces.filter(({ type }) => type === "bar").length : 1;
  const height = layout.height - CHART_HEIGHT + 110 + names.length * Math.max(8 + 14 * lines, 12 * bars + 8);
  return [
    traces.map((one) => ({ ...one, x: one.y, y: one.x, orientation: "h" })),
    {
      ...layout,
      height: Math.max(height, layout.height),
      xaxis: layout.yaxis,
      yaxis: { ...layout.xaxis, title: {}, range: [names.length - 0.5, -0.5], ticklabelstandoff: 6 },
    },
  ];
}

// A legend too long for one row is laid out in columns, each as wide as its longest name.
function legendRows(named, width) {
  const widths = named.map(({ name }) => name.length * 6 + 45);
  const room = width - 90;
  if (widths.reduce((a, b) => a + b) <= room) return 1;
  return Math.ceil(named.length / Math.max(1, Math.floor(room / Math.max(...widths))));
}

function drawChart(canvas, spec, width) {
  const traces = spec.series.map((series) => trace(series, spec));
  const named = traces.filter(({ showlegend }) => showlegend);
  // Plotly would make room for the legend only after the page has gone to the printer.
  const legend = named.length > 1 ? 20 * Math.min(legendRows(named, width), 10) : 0;
  const layout = {
    width,
    height: CHART_HEIGHT + Math.max(legend - 20, 0),
    margin: { l: 10, r: 24, t: legend + 26, b: 10 },
    font: { family: getComputedStyle(canvas).fontFamily, size: 12, color: INK },
    ...structuredClone(spec.layout), // Plotly writes its ranges into the axes
    showlegend: named.length > 1,
    legend: { orientation: "h", x: 0, y: 1, yref: "container", yanchor: "top", bgcolor: "transparent", traceorder: "normal" },
    hoverlabel: { bgcolor: "#fff", bordercolor: "#9aa5b1", font: { color: INK }, align: "left" },
    // On a touch screen a drag must scroll the page.
    dragmode: matchMedia("(pointer: fine)").matches ? "zoom" : false,
  };
  const names = spec.x.names ?? [];
  const crowded = names.some((name) => name.length * 7 > (width - 90) / names.length);
  const turned = crowded && names.length <= MOST_NAMED_TICKS && traces.some(({ type }) => type === "bar");
  Plotly.react(canvas, ...(turned ? laidDown(traces, layout, names) : [traces, layout]), { displayModeBar: false, showTips: false });
}

async function enhanceChart(figure) {
  const canvas = figure.querySelector(".canvas");
  const spec = await unpack(payloadsOf(figure)[0]);
  let drawn = 0;
  let onPaper = false;

  function fit() {
    if (!figure.isConnected) return watcher.disconnect();
    const width = onPaper ? PRINT_WIDTH : canvas.clientWidth;
    if (width && width !== drawn) drawChart(canvas, spec, (drawn = width));
  }

  const watcher = new ResizeObserver(() => requestAnimationFrame(fit));
  watcher.observe(figure);
  printing.set(figure, (on) => {
    onPaper = on;
    fit();
  });
  fit();
}
