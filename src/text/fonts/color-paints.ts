import type { Font } from "fontkit";
import { tableOf } from "./tables.js";

// The COLR table as SVG: version 0's layers of plain colour, and version 1's graph of paints.

const FOREGROUND = 0xffff;
const MOST_PAINTS = 20_000;
const DEEPEST_PAINT = 64;
/** A paint fills whatever clips it. */
const EVERYWHERE = 'x="-32768" y="-32768" width="65536" height="65536"';
const SPREADS = ["pad", "repeat", "reflect"];
/** The composite modes from 13 on, as CSS names them. */
const BLEND_MODES =
  "screen overlay darken lighten color-dodge color-burn hard-light soft-light difference exclusion multiply hue saturation color luminosity".split(
    " ",
  );
const [FIRST_BLEND_MODE, SOURCE, BACKDROP, BACKDROP_OVER, SOURCE_IN, BACKDROP_IN] = [13, 1, 2, 4, 5, 6];

/** The formats of paints. From `solid` to `skewAbout` the next number is the same paint in a variable font. */
const FORMAT = {
  layers: 1,
  solid: 2,
  linear: 4,
  radial: 6,
  sweep: 8,
  glyph: 10,
  colorGlyph: 11,
  transform: 12,
  translate: 14,
  scale: 16,
  uniformScale: 20,
  rotate: 24,
  skew: 28,
  composite: 32,
};

class Painter {
  private count = 0;
  private readonly palettes: Buffer;

  constructor(
    private readonly table: Buffer,
    private readonly font: Font,
  ) {
    this.palettes = tableOf(font, "CPAL") as Buffer;
  }

  /** Draws a glyph with y pointing up. Undefined if the table has nothing for it. */
  glyph(id: number, depth: number = 0): (() => string) | undefined {
    const { table } = this;
    const list = table.readUInt16BE(0) > 0 ? table.readUInt32BE(14) : 0;
    const painted = list > 0 ? this.recordOf(id, list + 4, table.readUInt32BE(list)) : undefined;
    if (painted) return () => this.paint(list + table.readUInt32BE(painted + 2), depth + 1);
    const layered = this.recordOf(id, table.readUInt32BE(4), table.readUInt16BE(2));
    if (!layered) return undefined;
    const first = table.readUInt32BE(8) + 4 * table.readUInt16BE(layered + 2);
    const layers = Array.from({ length: table.readUInt16BE(layered + 4) }, (_, i) => first + 4 * i);
    const layerAt = (at: number): string => `<path d="${this.outline(at)}" ${this.color("fill", at + 2, 1)}/>`;
    return () => layers.map(layerAt).join("");
  }

  /** Both versions list their glyphs in records of six bytes. */
  private recordOf(id: number, start: number, count: number): number | undefined {
    for (let at = start; at < start + 6 * count; at += 6) if (this.table.readUInt16BE(at) === id) return at;
    return undefined;
  }

  private outline(at: number): string {
    if (++this.count > MOST_PAINTS) throw new Error("a colour glyph has too many parts");
    return this.font.getGlyph(this.table.readUInt16BE(at)).path.toSVG();
  }

  private fraction(at: number): number {
    return this.table.readInt16BE(at) / 0x4000;
  }

  private numbers(at: number, count: number): number[] {
    return Array.from({ length: count }, (_, i) => this.table.readInt16BE(at + 2 * i));
  }

  private color(use: "fill" | "stop", at: number, alpha: number): string {
    const index = this.table.readUInt16BE(at);
    const name = use === "fill" ? "fill" : "stop-color";
    if (index === FOREGROUND) return `${name}="currentColor" ${use}-opacity="${alpha}"`;
    const record = this.palettes.readUInt32BE(8) + 4 * (this.palettes.readUInt16BE(12) + index);
    const [blue, green, red, opacity] = this.palettes.subarray(record, record + 4);
    return `${name}="rgb(${red},${green},${blue})" ${use}-opacity="${(alpha * opacity) / 255}"`;
  }

  /** The stops of the gradient at `paint`, in order. */
  private stops(paint: number): number[] {
    const line = paint + this.table.readUIntBE(paint + 1, 3);
    const size = this.table[paint] % 2 === 1 ? 10 : 6;
    const stops = Array.from({ length: this.table.readUInt16BE(line + 1) }, (_, i) => line + 3 + size * i);
    this.count += stops.length;
    return stops.sort((a, b) => this.fraction(a) - this.fraction(b));
  }

  private gradient(paint: number, element: string, geometry: string): string {
    const id = `p${this.count}`;
    const spread = SPREADS[this.table[paint + this.table.readUIntBE(paint + 1, 3)]] ?? SPREADS[0];
    const stops = this.stops(paint).map(
      (at) => `<stop offset="${this.fraction(at)}" ${this.color("stop", at + 2, this.fraction(at + 4))}/>`,
    );
    const attributes = `id="${id}" gradientUnits="userSpaceOnUse" spreadMethod="${spread}" ${geometry}`;
    return `<${element} ${attributes}>${stops.join("")}</${element}><rect ${EVERYWHERE} fill="url(#${id})"/>`;
  }

  /** The third point gives the direction along which the colour stays the same. */
  private linear(at: number): string {
    const [x0, y0, x1, y1, x2, y2] = this.numbers(at + 4, 6);
    const [acrossX, acrossY] = [y2 - y0, x0 - x2];
    const share = ((x1 - x0) * acrossX + (y1 - y0) * acrossY) / (acrossX ** 2 + acrossY ** 2 || 1);
    return this.gradient(
      at,
      "linearGradient",
      `x1="${x0}" y1="${y0}" x2="${x0 + share * acrossX}" y2="${y0 + share * acrossY}"`,
    );
  }

  private radial(at: number): string {
    const [fx, fy, fr, cx, cy, r] = this.numbers(at + 4, 6);
    return this.gradient(at, "radialGradient", `fx="${fx}" fy="${fy}" fr="${fr}" cx="${cx}" cy="${cy}" r="${r}"`);
  }

  private solid(at: number): string {
    return `<rect ${EVERYWHERE} ${this.color("fill", at, this.fraction(at + 2))}/>`;
  }

  private transform(at: number, format: number): string {
    const { table } = this;
    if (format === FORMAT.transform) {
      const matrix = at + table.readUIntBE(at + 4, 3);
      return `matrix(${[0, 1, 2, 3, 4, 5].map((i) => table.readInt32BE(matrix + 4 * i) / 0x10000)})`;
    }
    if (format === FORMAT.translate) return `translate(${this.numbers(at + 4, 2)})`;
    // Each of the others is followed, two formats on, by its form about a centre.
    const kind = format - (format % 4);
    const count = kind === FORMAT.scale || kind === FORMAT.skew ? 2 : 1;
    const [first, second = first] = this.numbers(at + 4, count).map((value) => value / 0x4000);
    const [x, y] = format === kind ? [0, 0] : this.numbers(at + 4 + 2 * count, 2);
    const turned =
      kind === FORMAT.rotate
        ? `rotate(${180 * first})`
        : `matrix(1 ${Math.tan(Math.PI * second)} ${-Math.tan(Math.PI * first)} 1 0 0)`;
    return `translate(${x} ${y}) ${kind < FORMAT.rotate ? `scale(${first} ${second})` : turned} translate(${-x} ${-y})`;
  }

  private composite(mode: number, source: string, backdrop: string): string {
    const id = `m${this.count++}`;
    const within = (content: string, mask: string): string =>
      `<mask id="${id}" mask-type="alpha" maskUnits="userSpaceOnUse" ${EVERYWHERE}>${mask}</mask><g mask="url(#${id})">${content}</g>`;
    if (mode === SOURCE || mode === BACKDROP) return mode === SOURCE ? source : backdrop;
    if (mode === SOURCE_IN || mode === BACKDROP_IN)
      return mode === SOURCE_IN ? within(source, backdrop) : within(backdrop, source);
    if (mode === BACKDROP_OVER) return source + backdrop;
    const blend = BLEND_MODES[mode - FIRST_BLEND_MODE] ?? "normal";
    return `<g style="isolation:isolate">${backdrop}<g style="mix-blend-mode:${blend}">${source}</g></g>`;
  }

  private paint(at: number, depth: number): string {
    if (depth > DEEPEST_PAINT || ++this.count > MOST_PAINTS) throw new Error("a colour glyph has too many parts");
    const { table } = this;
    const stored = table[at];
    const child = (field: number): string => this.paint(at + table.readUIntBE(at + field, 3), depth + 1);
    if (stored === FORMAT.colorGlyph) return this.glyph(table.readUInt16BE(at + 1), depth)?.() ?? "";
    if (stored === FORMAT.layers) {
      const list = table.readUInt32BE(18);
      const first = list + 4 + 4 * table.readUInt32BE(at + 2);
      return Array.from({ length: table[at + 1] }, (_, i) =>
        this.paint(list + table.readUInt32BE(first + 4 * i), depth + 1),
      ).join("");
    }
    const format = stored & ~1;
    switch (format) {
      case FORMAT.solid:
        return this.solid(at + 1);
      case FORMAT.linear:
        return this.linear(at);
      case FORMAT.radial:
        return this.radial(at);
      case FORMAT.sweep: {
        // SVG has no such gradient.
        const stops = this.stops(at);
        return this.solid(stops[stops.length >> 1] + 2);
      }
      case FORMAT.glyph: {
        const id = `c${this.count}`;
        return `<clipPath id="${id}"><path d="${this.outline(at + 4)}"/></clipPath><g clip-path="url(#${id})">${child(1)}</g>`;
      }
      case FORMAT.composite:
        return this.composite(table[at + 4], child(1), child(5));
      default:
        return `<g transform="${this.transform(at, format)}">${child(1)}</g>`;
    }
  }
}

export function paintedGlyph(table: Buffer, id: number, font: Font): { svg(): string } | undefined {
  const painted = new Painter(table, font).glyph(id)?.();
  return painted === undefined ? undefined : { svg: () => `<g transform="scale(1 -1)">${painted}</g>` };
}
