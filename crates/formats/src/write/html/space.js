// The view in space. The scene's coordinates are centred, and scaled so that its box has a diagonal of 2.

const COLOURS = {
  a: "#62a0ea", b: "#f5c96b", crossing: "#d6246e", tangent: "#7a3ff2", coincident: "#08936a",
  vertex: "#1f2733", overlap: "#12b886", unresolved: "#f03e1e", picked: "#ffd43b",
};

/** The typed array that a Base64 string holds. */
function unpack(text, Type = Float32Array) {
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return new Type(bytes.buffer);
}

/** The feature that comes nearest to a spot on screen, within some pixels. `paths` gives a feature's points there. */
function nearestFeature(features, paths, [x, y]) {
  let [best, least] = [null, 9];
  for (const feature of features) {
    for (const path of paths(feature)) {
      path.forEach(([x1, y1], i) => {
        const [x0, y0] = path[Math.max(i - 1, 0)];
        const along = ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1);
        const t = Math.min(Math.max(along, 0), 1);
        // A vertex wins over the curves that end at it.
        const distance = Math.hypot(x0 + t * (x1 - x0) - x, y0 + t * (y1 - y0) - y) - (path.length === 1 ? 4 : 0);
        if (distance < least) [best, least] = [feature, distance];
      });
    }
  }
  return best;
}

/** Splits a flat list of coordinates into points. */
function pointsOf(flat, dimension) {
  return Array.from({ length: flat.length / dimension }, (_, i) => flat.subarray(i * dimension, (i + 1) * dimension));
}

function geometryOf(positions, index) {
  const geometry = new THREE.BufferGeometry().setAttribute("position", new THREE.BufferAttribute(positions, 3));
  return index ? geometry.setIndex(new THREE.BufferAttribute(index, 1)) : geometry;
}

function roundDot() {
  const canvas = Object.assign(document.createElement("canvas"), { width: 64, height: 64 });
  const context = Object.assign(canvas.getContext("2d"), { fillStyle: "#fff" });
  context.arc(32, 32, 30, 0, 2 * Math.PI);
  context.fill();
  return new THREE.CanvasTexture(canvas);
}

/** An object twice over: faintly wherever it is, and then more strongly where no surface is in front of it. */
function layers(make, behind, inFront, renderOrder) {
  return [behind, inFront].map((opacity, i) => {
    const object = make({ opacity, depthTest: i === 1, transparent: true, depthWrite: false });
    return Object.assign(object, { renderOrder: renderOrder + i });
  });
}

class Space {
  constructor(canvas, operands) {
    this.canvas = canvas;
    this.renderer = new THREE.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.camera = new THREE.OrthographicCamera(-1, 1, 1, -1, 0, 20);
    this.camera.up.set(0, 0, 1);
    this.camera.position.set(3.2, -7.4, 4.9);
    const lamp = new THREE.DirectionalLight("#fff", 2.1);
    lamp.position.set(-0.5, 0.7, 1);
    this.camera.add(lamp, lamp.target);
    this.dot = roundDot();
    this.marks = new THREE.Group();
    this.shapes = operands.map((operand, side) => this.addOperand(operand, [COLOURS.a, COLOURS.b][side]));
    const sky = new THREE.HemisphereLight("#fff", "#8791a6", 1.5);
    sky.position.set(0, 0, 1);
    this.scene = new THREE.Scene().add(this.camera, sky, this.marks, ...this.shapes);
    this.controls = new THREE.OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    this.controls.addEventListener("change", () => this.redraw());
    this.measure(this.shapes.map((all) => all.children[0].geometry.attributes.position.array));
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  addOperand({ points, normals, triangles, edges, wires }, color) {
    const positions = unpack(points);
    const faces = geometryOf(positions, unpack(triangles, Uint32Array));
    faces.setAttribute("normal", new THREE.BufferAttribute(unpack(normals), 3));
    const side = THREE.DoubleSide;
    const skin = (look) => new THREE.Mesh(faces, new THREE.MeshPhongMaterial({ ...look, color, side, shininess: 50 }));
    const lines = (index) => (look) => {
      const material = new THREE.LineBasicMaterial({ ...look, color: "#26344d" });
      return new THREE.LineSegments(geometryOf(positions, unpack(index, Uint32Array)), material);
    };
    // Drawn first and without colour, to tell which parts of everything else are in front.
    const depth = { colorWrite: false, side, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 4 };
    return new THREE.Group().add(
      new THREE.Mesh(faces, new THREE.MeshBasicMaterial(depth)),
      ...layers(skin, 0.22, 0.6, 0),
      ...layers(lines(edges), 0.12, 0.45, 2),
      ...layers(lines(wires), 0.4, 1, 2),
    );
  }

  /** Finds how much of the first view the shapes fill. */
  measure(arrays) {
    this.camera.updateMatrixWorld();
    this.reach = [0, 1].map((axis) => {
      const along = new THREE.Vector3().setFromMatrixColumn(this.camera.matrixWorld, axis);
      let most = 0;
      for (const p of arrays) {
        for (let i = 0; i < p.length; i += 3) {
          most = Math.max(most, Math.abs(p[i] * along.x + p[i + 1] * along.y + p[i + 2] * along.z));
        }
      }
      return most || 1;
    });
  }

  showOperand(side, visible) {
    this.shapes[side].visible = visible;
    this.redraw();
  }

  addLines(features, color, linewidth, opacity, renderOrder) {
    const ends = [];
    for (const path of features.flatMap((feature) => feature.paths)) {
      for (let i = 3; i < path.length; i += 3) ends.push(...path.subarray(i - 3, i + 3));
    }
    if (!ends.length) return;
    const geometry = new THREE.LineSegmentsGeometry().setPositions(ends);
    const line = (look) => new THREE.LineSegments2(geometry, new THREE.LineMaterial({ ...look, color, linewidth }));
    this.marks.add(...layers(line, 0.25 * opacity, opacity, renderOrder));
  }

  addDots(features, color, size, renderOrder) {
    const positions = features.flatMap(({ paths }) => paths.filter((path) => path.length === 3).flatMap((p) => [...p]));
    const look = { color, size, map: this.dot, sizeAttenuation: false, transparent: true, depthTest: false };
    const dots = new THREE.Points(geometryOf(new Float32Array(positions)), new THREE.PointsMaterial(look));
    if (positions.length) this.marks.add(Object.assign(dots, { renderOrder }));
  }

  /** Draws the `shown` features in full, the `dimmed` ones faintly, and a halo around the `picked` one. */
  show(shown, dimmed, picked) {
    for (const mark of this.marks.children) [mark.geometry, mark.material].forEach((part) => part.dispose());
    this.marks.clear();
    const width = shown.length > 60 ? 1.6 : 3;
    this.addLines(dimmed, "#5b6675", 1, 0.25, 4);
    for (const { fill } of shown.filter((feature) => feature.fill)) {
      const material = (look) => new THREE.MeshBasicMaterial({ ...look, color: COLOURS.overlap, side: THREE.DoubleSide });
      this.marks.add(...layers((look) => new THREE.Mesh(geometryOf(fill), material(look)), 0.15, 0.7, 4));
    }
    this.addLines(picked ? [picked] : [], COLOURS.picked, 10, 1, 6);
    this.addDots(picked ? [picked] : [], COLOURS.picked, 20, 6);
    for (const look of ["crossing", "tangent", "coincident", "unresolved"]) {
      this.addLines(shown.filter((feature) => feature.look === look), COLOURS[look], width, 1, 8);
    }
    const notable = shown.filter((feature) => !feature.minor || shown.length <= 200 || feature === picked);
    this.addDots(notable, COLOURS.vertex, 3 * width, 10);
    this.redraw();
  }

  /** The feature under a spot of the canvas. */
  pick(features, spot) {
    const point = new THREE.Vector3();
    const onScreen = (xyz) => {
      point.fromArray(xyz).project(this.camera);
      return [((1 + point.x) * this.canvas.clientWidth) / 2, ((1 - point.y) * this.canvas.clientHeight) / 2];
    };
    return nearestFeature(features, ({ paths }) => paths.map((path) => pointsOf(path, 3).map(onScreen)), spot);
  }

  redraw() {
    this.pending ??= requestAnimationFrame(() => {
      this.pending = null;
      const [width, height] = [this.canvas.clientWidth || 1, this.canvas.clientHeight || 1];
      const top = Math.max(1.25 * this.reach[1], (1.1 * this.reach[0] * height) / width);
      Object.assign(this.camera, { top, bottom: -top, right: (top * width) / height, left: (-top * width) / height });
      this.camera.updateProjectionMatrix();
      // Features lie on the true surfaces and not on their triangles, so they are brought forward a little.
      this.camera.getWorldDirection(this.marks.position).multiplyScalar(-0.012);
      this.renderer.setDrawingBufferSize(width, height, devicePixelRatio);
      this.renderer.render(this.scene, this.camera);
      this.canvas.dataset.drawn = "true";
    });
  }
}
