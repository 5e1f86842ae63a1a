// From the model's positions to the pixels of the map as it stands now.

import { upTo, whereabouts } from "./geometry.js";

const EDGE = { side: 24, top: 82, bottom: 50 };

export class MapView {
  constructor(map) {
    ({ x: this.width, y: this.height } = map.getSize());
    this.origin = map.getPixelBounds().min;
    this.scale = 2 ** map.getZoom();
  }

  pixel = (at) => [at[0] * this.scale - this.origin.x, at[1] * this.scale - this.origin.y];

  holds([x, y], margin = 0) {
    return x >= -margin && y >= -margin && x <= this.width + margin && y <= this.height + margin;
  }

  /** Zones lie far out. One that is beyond the map stands at its edge, in its direction. */
  isBeyond(site) {
    return site.kind === "zone" && !this.holds(this.pixel(site.at));
  }

  site(site) {
    if (!site.at) return null;
    const [x, y] = this.pixel(site.at);
    if (!this.isBeyond(site)) return [x, y];
    const [across, down] = [this.width / 2, this.height / 2];
    const share = Math.min(
      (across - EDGE.side) / Math.abs(x - across),
      (down - (y < down ? EDGE.top : EDGE.bottom)) / Math.abs(y - down),
    );
    return [across + (x - across) * share, down + (y - down) * share];
  }

  /** The drive that ends at a stop: along its road, or else straight from site to site. */
  drive(stop) {
    if (stop.road) return stop.road.map(this.pixel);
    const ends = [stop.previous && this.site(stop.previous.site), this.site(stop.site)];
    return ends.every(Boolean) ? ends : [];
  }

  /** The demands in view, or so near that their glow is. */
  demands(demands) {
    return demands.filter(({ at }) => at && this.holds(this.pixel(at), 60));
  }

  /** One of the demands at each pixel. From far away, most lie on top of each other. */
  onePerPixel(demands) {
    const top = new Map();
    for (const demand of demands) {
      const pixel = this.pixel(demand.at);
      top.set(Math.round(pixel[0]) * 16384 + Math.round(pixel[1]), demand);
    }
    return top.values();
  }

  /** The vehicles that are out at a time, each with its pixel. */
  vehicles(vehicles, time) {
    const parked = new Map();
    const place = ({ stop, share }) => {
      if (share < 1) return upTo(this.drive(stop), share).at(-1);
      const pixel = this.site(stop.site);
      if (!pixel || stop.kind === "customer") return pixel;
      // Vehicles that stand at one place gather round it, so that each can be seen.
      const turn = parked.get(stop.site) ?? 0;
      parked.set(stop.site, turn + 1);
      return [pixel[0] - 27 * Math.sin(turn * 0.9), pixel[1] - 22 * Math.cos(turn * 0.9)];
    };
    return vehicles
      .map((vehicle) => whereabouts(vehicle, time))
      .filter(Boolean)
      .map((now) => ({ ...now, pixel: place(now) }))
      .filter(({ pixel }) => pixel && this.holds(pixel, 20));
  }
}
