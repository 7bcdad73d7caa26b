// One operand's parameter domain, with the features on one of its faces. Parameters come scaled to the unit square.

class Domain {
  constructor(figure, side, faces, onPick) {
    this.canvas = figure.querySelector("canvas");
    this.caption = figure.querySelector("figcaption");
    Object.assign(this, { side, faces, features: [], face: null, picked: null });
    this.canvas.addEventListener("click", ({ offsetX, offsetY }) =>
      onPick(nearestFeature(this.features, (feature) => this.paths(feature.on[side].paths), [offsetX, offsetY])),
    );
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  /** Flat lists of parameters as points of the canvas. A plane keeps its proportions. */
  paths(flats) {
    const [size, aspect] = [this.canvas.clientWidth, this.face?.aspect ?? 1];
    const [width, height] = [Math.min(aspect, 1), Math.min(1 / aspect, 1)].map((share) => share * (size - 10));
    const spot = ([u, v]) => [size / 2 + (u - 0.5) * width, size / 2 - (v - 0.5) * height];
    return flats.map((flat) => pointsOf(flat, 2).map(spot));
  }

  /** Shows the face of the picked feature, or else of the first one. */
  show(features, picked) {
    const index = (picked ?? features[0])?.on[this.side].index;
    this.face = this.faces[index];
    this.features = features.filter((feature) => feature.on[this.side].index === index);
    this.picked = picked;
    this.caption.textContent = this.face ? `${this.face.label}\n${this.face.ranges}` : "";
    this.draw();
  }

  draw() {
    this.canvas.width = this.canvas.height = this.canvas.clientWidth * devicePixelRatio;
    if (!this.face) return;
    const context = Object.assign(this.canvas.getContext("2d"), { lineCap: "round", lineJoin: "round" });
    context.scale(devicePixelRatio, devicePixelRatio);
    const trace = (paths) => {
      context.beginPath();
      for (const path of paths) {
        context.moveTo(path[0][0] + 0.01, path[0][1]);
        for (const spot of path) context.lineTo(...spot);
      }
    };
    const stroke = (flats, strokeStyle, lineWidth) => {
      trace(this.paths(flats));
      Object.assign(context, { strokeStyle, lineWidth }).stroke();
    };
    stroke([new Float32Array([0, 0, 1, 0, 1, 1, 0, 1, 0, 0])], "#b8c0cc", 1);
    Object.assign(context, { fillStyle: `${[COLOURS.a, COLOURS.b][this.side]}1f` }).fill();
    stroke(pointsOf(unpack(this.face.outline), 4), "#7c8798", 1);
    if (this.picked) stroke(this.picked.on[this.side].paths, COLOURS.picked, this.picked.look === "vertex" ? 14 : 8);
    const dot = this.features.length > 60 ? 3 : 6;
    for (const { look, on } of this.features) stroke(on[this.side].paths, COLOURS[look], look === "vertex" ? dot : 2);
  }
}
