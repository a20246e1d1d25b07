const [INK, GREY, CUT_OFF, UNDER, OVER] = ["#22282e", "#9aa3ab", "#d62728", "#f25cd4", "#ff8c1a"];
const ROUNDING = 1e-3; // the share of the scale by which a rounded value may pass its end
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];

class LiveMap {
  constructor(data) {
    const quantity = data.quantities.find(({ name }) => name === data.colouredBy) ?? data.quantities[0];
    Object.assign(this, { data, canvas: byId("canvas"), time: data.first, quantity });
    this.pen = this.canvas.getContext("2d");
    this.flow = data.quantities.find((quantity) => quantity.name === "flow");
    this.addControls();
    this.addPointer();
    this.addLegend();
    const [low, high] = this.bounds();
    this.canvas.style.aspectRatio = Math.min(Math.max((high[0] - low[0]) / (1.25 * (high[1] - low[1])) || 0, 1.6), 4);
    new ResizeObserver(() => this.fit()).observe(this.canvas);
  }

  addControls() {
    const { quantities, times, colours } = this.data;
    byId("colour").append(...quantities.map((quantity) => new Option(quantity.name)));
    byId("colour").value = this.quantity.name;
    byId("colour").onchange = (event) => this.draw({ quantity: quantities[event.target.selectedIndex] });
    Object.assign(byId("time"), { max: times.length - 1, value: this.time });
    byId("time").oninput = (event) => this.draw({ time: Number(event.target.value) });
    byId("in").onclick = () => this.zoom(1.6, [this.width / 2, this.height / 2]);
    byId("out").onclick = () => this.zoom(1 / 1.6, [this.width / 2, this.height / 2]);
    byId("fit").onclick = () => this.fit();
    byId("ramp").style.background = `linear-gradient(to right, ${colours})`;
  }

  addLegend() {
    const { nodes, links, closed, cutOff } = this.data;
    const symbols = new Set([...nodes, ...links].map((item) => item.symbol).filter(Boolean));
    const entries = [...symbols].map((symbol) => [symbol, (pen) => this.stamp(pen, symbol, [16, 10], [1, 0], 7, "white", INK)]);
    const line = (colour, dashes) => (pen) => this.stroke(pen, [[2, 10], [30, 10]], colour, 3, dashes);
    if (closed.some((some) => some.length)) entries.push(["closed", line(INK, [2, 4])]);
    if (cutOff.some((some) => some.length)) entries.push(["cut off from every source", line(CUT_OFF, [])]);
    for (const [text, draw] of entries) {
      const sample = Object.assign(document.createElement("canvas"), { width: 96, height: 60 });
      sample.getContext("2d").scale(3, 3);
      draw(sample.getContext("2d"));
      byId("legend").appendChild(document.createElement("span")).append(sample, text);
    }
  }

  addPointer() {
    const canvas = this.canvas;
    let held = null;
    canvas.onpointerdown = (event) => {
      held = [event.offsetX - this.shift[0], event.offsetY - this.shift[1]];
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointerup = canvas.onpointercancel = () => (held = null);
    canvas.onpointerleave = () => (byId("tip").hidden = true);
    canvas.onpointermove = ({ offsetX: x, offsetY: y }) =>
      held ? this.draw({ shift: [x - held[0], y - held[1]] }) : this.describe([x, y]);
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, [event.offsetX, event.offsetY]);
    };
  }

  bounds() {
    const points = [...this.data.nodes.map((node) => node.at), ...this.data.links.flatMap((link) => link.path)];
    return [Math.min, Math.max].map((pick) => points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1])]));
  }

  fit() {
    const [low, high] = this.bounds();
    const room = ([this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight]);
    this.sharpness = Math.max(devicePixelRatio, 2); // enough for print
    [this.canvas.width, this.canvas.height] = room.map((side) => side * this.sharpness);
    const scale = Math.min(...room.map((side, k) => (0.84 * side) / (high[k] - low[k] || 1e-3)));
    this.draw({ scale, shift: room.map((side, k) => (side - scale * (low[k] + high[k])) / 2) });
  }

  zoom(factor, about) {
    this.draw({ scale: this.scale * factor, shift: about.map((at, k) => at + factor * (this.shift[k] - at)) });
  }

  onScreen([x, y]) {
    return [this.shift[0] + this.scale * x, this.shift[1] + this.scale * y];
  }

  own(quantity, group, index) {
    if (quantity.peaks) return quantity.peaks[group][index];
    if (quantity.ofLinks && group === "links") return quantity.ofLinks[this.time][index];
    return quantity.group === group ? quantity.values[this.time][index] : null;
  }

  // A link takes the mean of its ends' pressures or heads; but not in a surge, where waves lie between them.
  // It has a quality of its own.
  value(group, index) {
    const { values, name, ofLinks } = this.quantity;
    if (this.quantity.group === group || ofLinks || this.data.isSurge) return this.own(this.quantity, group, index);
    if (group === "nodes" || name === "level") return null;
    const [start, end] = this.data.links[index].ends.map((node) => values[this.time][node]);
    return start === null || end === null ? (start ?? end) : (start + end) / 2;
  }

  colour(group, index, otherwise) {
    const { range: [low, high], unsigned } = this.quantity;
    const value = this.value(group, index);
    if (value === null) return otherwise;
    const share = ((unsigned ? Math.abs(value) : value) - low) / (high - low);
    if (share < -ROUNDING || share > 1 + ROUNDING) return share < 0 ? UNDER : OVER;
    return this.data.colours[Math.round(Math.min(Math.max(share, 0), 1) * (this.data.colours.length - 1))];
  }

  draw(changes) {
    Object.assign(this, changes);
    const { pen, data, quantity } = this;
    const visible = (item) => this.onScreen(item.at).every((at, k) => at > 0 && at < [this.width, this.height][k]);
    const [nodes, links] = [data.nodes.filter(visible), data.links.filter(visible)];
    const size = nodes.length > 1000 ? 0.5 : nodes.length > 150 ? 0.7 : 1;
    const dot = size * size * (quantity.group === "links" ? 2.5 : 6);
    const cutOff = new Set(quantity.peaks ? [] : data.cutOff[this.time]);
    pen.setTransform(this.sharpness, 0, 0, this.sharpness, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    this.drawLinks(size, cutOff);
    data.nodes.forEach((node, index) => {
      pen.fillStyle = cutOff.has(index) ? CUT_OFF : this.colour("nodes", index, INK);
      pen.beginPath();
      pen.arc(...this.onScreen(node.at), cutOff.has(index) ? Math.max(dot, 4 * size) : dot, 0, 7);
      pen.fill();
    });
    const marked = [...nodes, ...links].filter((item) => item.symbol);
    for (const item of marked) {
      const fill = item.path ? "white" : this.colour("nodes", data.nodes.indexOf(item), "white");
      this.stamp(pen, item.symbol, this.onScreen(item.at), item.span ?? [1, 0], 9 * size, fill, INK);
    }
    this.drawNames(nodes, links, marked, dot, 11 * size);
    this.showScale();
    byId("tip").hidden = true;
    byId("when").hidden = !data.times.length || Boolean(quantity.peaks);
    byId("clock").textContent = data.times[this.time] ?? "";
  }

  showScale() {
    const { range: [low, high], extremes: [least, most], unit, name } = this.quantity;
    const text = (value) => `${Number(value.toPrecision(4))} ${unit}`;
    const margin = ROUNDING * (high - low);
    [byId("low").textContent, byId("high").textContent, byId("shown").textContent] = [text(low), text(high), name];
    Object.assign(byId("under"), { hidden: least >= low - margin, textContent: `under, to ${text(least)}` });
    Object.assign(byId("over"), { hidden: most <= high + margin, textContent: `over, to ${text(most)}` });
    [byId("under").style.borderColor, byId("over").style.borderColor] = [UNDER, OVER];
  }

  drawLinks(size, cutOff) {
    const { peaks } = this.quantity; // they are of no one time, so no state or arrow goes with them
    const closed = new Set(peaks ? [] : this.data.closed[this.time]);
    this.data.links.forEach((link, index) => {
      const isCutOff = link.ends.some((node) => cutOff.has(node));
      const colour = closed.has(index) ? INK : isCutOff ? CUT_OFF : this.colour("links", index, GREY);
      const path = link.path.map((point) => this.onScreen(point));
      this.stroke(this.pen, path, colour, 3 * size, closed.has(index) ? [2, 4] : []);
      const flow = this.flow.values[this.time][index];
      if (flow && !peaks && !link.symbol && this.scale * Math.hypot(...link.span) > 30) {
        this.stamp(this.pen, "arrow", this.onScreen(link.at), link.span, 8 * size * Math.sign(flow), colour);
      }
    });
  }

  stroke(pen, path, colour, width, dashes) {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: dashes.length ? "butt" : "round" });
    pen.setLineDash(dashes);
    pen.beginPath();
    for (const point of path) pen.lineTo(...point);
    pen.stroke();
    pen.setLineDash([]);
  }

  stamp(pen, symbol, at, [dx, dy], size, fill, edge) {
    pen.save();
    pen.translate(...at);
    pen.rotate(Math.atan2(dy, dx));
    Object.assign(pen, { fillStyle: fill, strokeStyle: edge ?? "transparent", lineWidth: 1.3 });
    for (const ring of this.data.outlines[symbol]) {
      pen.beginPath();
      for (const [x, y] of ring) pen.lineTo(size * x, -size * y);
      pen.closePath();
      pen.fill();
      pen.stroke();
    }
    pen.restore();
  }

  // The more there is in view, the fewer are named. Earlier ones choose their places first.
  drawNames(nodes, links, marked, dot, symbol) {
    const inView = new Set(links);
    const labels = this.data.labels.map(([index, name]) => ({ ...this.data.links[index], name, link: this.data.links[index] }));
    const [withSymbols, plain] = [true, false].map((has) => labels.filter((item) => inView.has(item.link) && !item.symbol !== has));
    const named = nodes.filter((node) => node.symbol);
    if (nodes.length <= 400) named.push(...withSymbols);
    if (nodes.length <= 60) named.push(...nodes.filter((node) => !node.symbol));
    if (nodes.length <= 25) named.push(...plain);
    const around = (item, reach) => this.onScreen(item.at).flatMap((at) => [at - reach, at + reach]);
    this.symbolBoxes = [...marked.map((item) => around(item, symbol)), ...(nodes.length <= 60 ? nodes : []).map((node) => around(node, dot))];
    const ink = (links.length <= 2000 ? links : []).flatMap((link) => this.pointsAlong(link.path));
    const pen = Object.assign(this.pen, { font: "12px system-ui", textAlign: "center", textBaseline: "middle" });
    Object.assign(pen, { fillStyle: INK, strokeStyle: "white", lineWidth: 3, lineJoin: "round" });
    this.labelBoxes = [];
    for (const item of named.slice(0, 150)) {
      const half = [pen.measureText(item.name).width / 2 + 2, 8];
      const box = this.placeFor(this.onScreen(item.at), half, (item.symbol ? symbol : Math.max(dot, 5)) + 1, ink);
      if (!box) continue;
      this.labelBoxes.push(box);
      pen.strokeText(item.name, box[0] + half[0], box[2] + half[1]);
      pen.fillText(item.name, box[0] + half[0], box[2] + half[1]);
    }
  }

  pointsAlong(path) {
    return path.slice(1).flatMap((end, k) => {
      const [[ax, ay], [bx, by]] = [this.onScreen(path[k]), this.onScreen(end)];
      const count = Math.min(Math.ceil(Math.hypot(bx - ax, by - ay) / 6), 200);
      return Array.from({ length: count }, (_, step) => [ax + ((bx - ax) * step) / count, ay + ((by - ay) * step) / count]);
    });
  }

  // A box is [left, right, top, bottom]. It covers no symbol and no other name, and as little pipe as it can.
  placeFor(point, half, gap, ink) {
    const overlaps = (a, b) => a[0] < b[1] && b[0] < a[1] && a[2] < b[3] && b[2] < a[3];
    const covered = (box) => ink.filter(([x, y]) => overlaps(box, [x, x, y, y])).length;
    return SIDES.map((side) => point.flatMap((at, k) => [-1, 1].map((end) => at + side[k] * (half[k] + gap) + end * half[k])))
      .filter((box) => box[0] >= 0 && box[1] <= this.width && box[2] >= 0 && box[3] <= this.height)
      .filter((box) => ![...this.symbolBoxes, ...this.labelBoxes].some((other) => overlaps(box, other)))
      .map((box) => ({ box, cost: covered(box) }))
      .sort((a, b) => a.cost - b.cost)[0]?.box;
  }

  nearest([x, y]) {
    const toStretch = (start, end) => {
      const [[ax, ay], [bx, by]] = [this.onScreen(start), this.onScreen(end)];
      const along = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / ((bx - ax) ** 2 + (by - ay) ** 2) || 0;
      const share = Math.min(Math.max(along, 0), 1);
      return Math.hypot(ax + share * (bx - ax) - x, ay + share * (by - ay) - y);
    };
    let best = { distance: 10 };
    for (const group of ["nodes", "links"]) {
      this.data[group].forEach(({ at, path = [at, at] }, index) => {
        const handicap = group === "links" ? 4 : 0; // or a node could never be picked from among its links
        const distance = handicap + Math.min(...path.slice(1).map((end, k) => toStretch(path[k], end)));
        if (distance < best.distance) best = { distance, group, index };
      });
    }
    return best;
  }

  describe([x, y]) {
    const { group, index } = this.nearest([x, y]);
    const tip = Object.assign(byId("tip"), { hidden: !group });
    if (!group) return;
    const { name, type } = this.data[group][index];
    const lines = this.data.quantities
      .filter((quantity) => !quantity.peaks === !this.quantity.peaks && this.own(quantity, group, index) !== null)
      .map((quantity) => `${quantity.name}: ${this.own(quantity, group, index)} ${quantity.unit}`);
    tip.textContent = [`${name} (${type})`, ...lines].join("\n");
    tip.style.left = `${x > this.width / 2 ? x - tip.offsetWidth - 12 : x + 12}px`;
    tip.style.top = `${Math.min(y + 12, this.height - tip.offsetHeight)}px`;
  }
}

const liveMap = new LiveMap(JSON.parse(byId("map-data").textContent));
