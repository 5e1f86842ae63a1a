// One canvas over the map, which is painted again whenever the map moves.

import { blank } from "../../shared/canvas.js";
import { element, oncePerFrame } from "../../shared/dom.js";
import { MapView } from "./view.js";

const SETTLE_MS = 120;

export class MapLayer {
  /** A `heavy` layer slides its last picture along while the map moves, and paints when it rests. */
  constructor(map, name, paint, heavy = false) {
    this.canvas = element("canvas", { class: `map-canvas ${name}-layer`, "aria-hidden": "true" });
    map.getContainer().append(this.canvas);
    this.repaint = oncePerFrame(() => {
      this.painted = new MapView(map);
      this.canvas.style.transform = "";
      paint(blank(this.canvas, this.painted.width, this.painted.height), this.painted);
    });
    map.on("move zoom resize viewreset", () => {
      if (heavy && this.painted) this.slideTo(new MapView(map));
      else this.repaint();
    });
  }

  slideTo(view) {
    const { origin, scale } = this.painted;
    const [x, y] = view.pixel([origin.x / scale, origin.y / scale]);
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${view.scale / scale})`;
    clearTimeout(this.settling);
    this.settling = setTimeout(this.repaint, SETTLE_MS);
  }
}
