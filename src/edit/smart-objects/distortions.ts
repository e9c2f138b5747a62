import { heightOf, translate, widthOf } from "../../base/rect.js";
import type { Descriptor } from "../../psd/descriptor.js";
import { displaced } from "../../raster/convolve.js";
import { cropRaster, type Raster } from "../../raster/raster.js";
import { type Filter, setting, spreading } from "./filter-parts.js";

// Filters that move pixels. They work on the whole canvas, not on the layer's part of it.

type Place = [number, number];

/** `sourceOf` works in the ellipse that touches the canvas's sides, less `margin`, as a circle of radius 1. */
function aboutCentre(sourceOf: (u: number, v: number) => Place, margin: number = 0): Filter {
  return spreading(Infinity, (source) => {
    const [cx, cy] = [widthOf(source.bounds) / 2, heightOf(source.bounds) / 2];
    const [rx, ry] = [cx, cy].map((half) => Math.max(0.5, half - margin));
    const inPixels = (x: number, y: number): Place => {
      const [u, v] = sourceOf((x - cx) / rx, (y - cy) / ry);
      return [cx + u * rx, cy + v * ry];
    };
    return displaced(source, inPixels, false);
  });
}

/** Moves points towards or away from the centre. */
function radially(radiusOf: (radius: number) => number): (u: number, v: number) => Place {
  return (u, v) => {
    const radius = Math.hypot(u, v);
    const scale = radius > 0 && radius < 1 ? radiusOf(radius) / radius : 1;
    return [u * scale, v * scale];
  };
}

function twirl(options: Descriptor): Filter {
  const most = (setting(options, "Angl", -999, 999) * Math.PI) / 180;
  return aboutCentre((u, v) => {
    const angle = -most * Math.max(0, 1 - Math.hypot(u, v)) ** 2;
    return [u * Math.cos(angle) - v * Math.sin(angle), u * Math.sin(angle) + v * Math.cos(angle)];
  });
}

function pinch(options: Descriptor): Filter {
  const amount = setting(options, "Amnt", -100, 100) / 128;
  return aboutCentre(radially((radius) => radius * (1 + amount * (1 - radius * radius) ** 2)));
}

function spherize(options: Descriptor): Filter {
  const [amount, mode] = [setting(options, "Amnt", -100, 100) / 100, options.enum("SphM")];
  const bent = (place: number): number => {
    if (Math.abs(place) >= 1) return place;
    const full = amount > 0 ? (2 / Math.PI) * Math.asin(place) : Math.sin((Math.PI / 2) * place);
    return place + Math.abs(amount) * (full - place);
  };
  if (mode === "HrzO") return aboutCentre((u, v) => [bent(u), v], 1);
  return aboutCentre(mode === "VrtO" ? (u, v) => [u, bent(v)] : radially(bent), 1);
}

function offset(options: Descriptor): Filter {
  const [dx, dy] = ["Hrzn", "Vrtc"].map((key) => Math.round(setting(options, key, -300_000, 300_000)));
  const fill = options.enum("Fl  ");
  if (fill === "Wrp " || fill === "Rpt ")
    return spreading(Infinity, (source) => displaced(source, (x, y) => [x - dx, y - dy], fill === "Wrp "));
  const apply = (raster: Raster): Raster =>
    cropRaster({ ...raster, bounds: translate(raster.bounds, dx, dy) }, raster.bounds);
  return { reach: Infinity, apply };
}

export const DISTORTIONS = { Twrl: twirl, Pnch: pinch, Sphr: spherize, Ofst: offset };
