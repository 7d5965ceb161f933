// Draws one Plotly figure, and updates it in place: a zoom, a hidden line or a turned surface outlives a new input.

// In pixels.
const NARROW = 520;
const BELOW_TITLE = 76;
const BAR_ROOM = 70;
const CORNERS = { width: 24, height: 24, path: "M2 2h8v3H5v5H2zM14 2h8v8h-3V5h-5zM2 14h3v5h5v3H2zM19 14h3v8h-8v-3h5z" };
const FULL_SCREEN = {
  name: "Full screen",
  icon: CORNERS,
  click: (plot) => (document.fullscreenElement ? document.exitFullscreen() : plot.parentElement.requestFullscreen()),
};
const CONFIG = {
  displaylogo: false,
  // Plotly's own button of this name would upload the chart to its service.
  showSendToCloud: false,
  modeBarButtons: [["toImage", "resetViews", ...(document.fullscreenEnabled ? [FULL_SCREEN] : [])]],
};

let library;

function load(url) {
  library ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: url, onload: resolve, onerror: reject });
    document.head.append(script);
  });
  return library;
}

function themeOf(element) {
  const style = getComputedStyle(element);
  const read = (name) => style.getPropertyValue(`--st-${name}`).trim();
  return { ink: read("text-color"), paper: read("background-color"), family: read("font") };
}

function template({ ink, paper, family }, size, dated) {
  const rule = "rgba(128, 128, 128, 0.25)";
  const axis = {
    gridcolor: rule,
    zerolinecolor: rule,
    tickcolor: rule,
    title: { font: { size: size + 1 }, standoff: 12 },
    // The margins grow to hold every label, and the check for one that overflows lays out the page again for each.
    ticklabeloverflow: "allow",
    hoverformat: ".5~g",
  };
  const wall = { gridcolor: "#999", showbackground: false, tickfont: { size: size - 2 }, title: { font: { size } } };
  return {
    font: { color: ink, family, size },
    paper_bgcolor: paper,
    plot_bgcolor: paper,
    margin: { pad: 4 },
    // As in the pages' text, where a comma could be taken for a decimal point.
    separators: ".\u00a0",
    hoverlabel: { bgcolor: paper, bordercolor: ink, font: { color: ink, family, size }, namelength: -1 },
    legend: { font: { size } },
    xaxis: { ...axis, showgrid: false, zeroline: false, ...(dated && { hoverformat: "" }) },
    yaxis: axis,
    scene: { xaxis: wall, yaxis: wall, zaxis: wall },
  };
}

// Plotly never breaks a line by itself, and cuts off what does not fit.
function wrapped(words, letters) {
  const breaks = new RegExp(`(\\S.{0,${Math.max(letters, 8) - 1}}|\\S+)(?: +|$)`, "g");
  return words.split("<br>").flatMap((line) => [...line.matchAll(breaks)].map((found) => found[1])).join("<br>");
}

// A phone has no width to spare for margins, long names of rows or a colour bar at the side.
function narrow({ data, layout }, width) {
  layout.margin = { ...layout.margin, l: Math.min(layout.margin.l, 40), r: Math.min(layout.margin.r, 8) };
  // A solid is drawn to the height of its chart.
  if (layout.scene) layout.height = Math.min(layout.height, 0.8 * width);
  const named = data.filter((trace) => !trace.yaxis).flatMap((trace) => trace.y ?? []);
  const rows = [...new Set(layout.yaxis.ticktext ?? named.filter((name) => typeof name === "string"))];
  if (rows.length && layout.height - layout.margin.t - layout.margin.b >= 30 * rows.length) {
    const inTwo = (name) => [12, 15, 18, 22, 30].map((most) => wrapped(name, most)).find((lines) => lines.split("<br>").length <= 2);
    // Plotly looks up no alias for a label that was given to it.
    if (layout.yaxis.ticktext) layout.yaxis.ticktext = layout.yaxis.ticktext.map((name) => inTwo(name) ?? name);
    else layout.yaxis.labelalias = Object.fromEntries(rows.map((name) => [name, inTwo(name) ?? name]));
  }
  for (const { colorbar: bar, showscale } of [...data, layout.coloraxis ?? {}]) {
    if (!bar || showscale === false) continue;
    const y = -BELOW_TITLE / (layout.height - layout.margin.t - BELOW_TITLE);
    layout.height += BAR_ROOM;
    layout.margin.b = BELOW_TITLE + BAR_ROOM;
    Object.assign(bar, { orientation: "h", y, yanchor: "top", thickness: 12, ypad: 2 });
    bar.title = { text: bar.title?.text.replaceAll("<br>", " "), side: "top", font: { size: 13 } };
  }
}

function breakLines({ data, layout }, width, size) {
  const letter = 0.47 * (size + 1);
  const labelled = data.some((trace) => typeof trace.y?.[0] === "string");
  // A title is centred on the plot, which the labels of rows push to the right.
  const across = width - (labelled ? Math.min(0.45 * width, 200) : layout.margin.l);
  for (const [name, axis] of Object.entries(layout)) {
    const room = name.startsWith("xaxis") ? across : name.startsWith("yaxis") ? layout.height - 70 : 0;
    if (room && axis.title?.text) axis.title.text = wrapped(axis.title.text, Math.floor(room / letter));
  }
  for (const item of [...data, ...(layout.shapes ?? [])]) {
    if (item.name) item.name = wrapped(item.name, Math.floor((width - 110) / letter));
  }
}

class Chart {
  constructor(frame) {
    this.frame = frame;
    this.plot = frame.appendChild(document.createElement("div"));
    this.added = 0;
    this.sizes = new ResizeObserver(([{ contentRect }]) => {
      const width = Math.floor(contentRect.width);
      // Plotly cannot move a colour bar to another side in place.
      if (width < NARROW !== this.width < NARROW) {
        Plotly.purge(this.plot);
        this.drawn = null;
      }
      this.width = width;
      this.draw();
    });
  }

  async show({ figure, description, library: url }) {
    this.figure = figure;
    this.frame.ariaLabel = description;
    if (!window.Plotly) {
      // The room is kept, so that the page does not jump when the chart comes.
      this.frame.style.minHeight = `${JSON.parse(figure).layout.height}px`;
      try {
        await load(url);
      } catch {
        library = undefined;
        this.plot.textContent = "The chart could not be loaded. Reload the page.";
        return;
      }
      // An earlier failure's message goes, but not a chart that a later figure has drawn meanwhile.
      if (!this.drawn) this.plot.textContent = "";
      this.frame.style.minHeight = "";
    }
    if (this.width === undefined) {
      this.width = this.frame.clientWidth;
      this.sizes.observe(this.frame);
    }
    this.draw();
  }

  draw() {
    const theme = themeOf(this.frame);
    const full = document.fullscreenElement === this.frame;
    const inputs = [this.figure, this.width, full, ...Object.values(theme)].join();
    if (!this.width || inputs === this.drawn) return;
    this.drawn = inputs;
    const figure = JSON.parse(this.figure);
    const { data, layout } = figure;
    if (full) layout.height = window.innerHeight;
    if (this.width < NARROW) narrow(figure, this.width);
    const size = this.width < NARROW ? 13 : full ? 22 : 15;
    const asked = layout.height;
    const planned = layout.margin.t + layout.margin.b;
    // A finger that lands on a chart must scroll the page, not zoom.
    if (!layout.scene && matchMedia("(pointer: coarse)").matches) layout.dragmode = false;
    layout.template = { layout: template(theme, size, data.some((trace) => typeof trace.x?.[0] === "string")) };
    breakLines(figure, this.width, size);
    Object.assign(layout, { width: this.width, height: asked + (full ? 0 : this.added) });
    Plotly.react(this.plot, data, layout, CONFIG).then(() => {
      if (full || inputs !== this.drawn) return;
      // A legend or a title of several lines makes the chart taller, and not its plot flatter.
      const { t, b } = this.plot._fullLayout._size;
      const added = Math.max(0, Math.round(t + b - planned));
      if (Math.abs(added - this.added) > 20) Plotly.relayout(this.plot, { height: asked + (this.added = added) });
    });
  }

  remove() {
    this.sizes.disconnect();
    this.width = 0;
    window.Plotly?.purge(this.plot);
  }
}

export default function ({ data, parentElement }) {
  if (!parentElement.chart) {
    const frame = Object.assign(document.createElement("div"), { className: "tertile-chart", role: "figure" });
    parentElement.chart = new Chart(parentElement.appendChild(frame));
  }
  parentElement.chart.show(data);
  // Streamlit calls this only once the chart has left the page.
  return () => parentElement.chart.remove();
}
