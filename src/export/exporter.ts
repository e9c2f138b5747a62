import { JobError } from "../base/errors.js";
import { areaOf, heightOf, type Rect, rectAt, sameRect, widthOf } from "../base/rect.js";
import { type ColorSpace, colorSpace, type Picture } from "../color/color-space.js";
import { convertPicture } from "../color/convert.js";
import type { PsdDocument } from "../document/document.js";
import { convertDocument, reframe, resizeDocument } from "../edit/canvas/index.js";
import type { EditContext } from "../edit/context.js";
import { loadSharp } from "../images/sharp.js";
import type { ByteWriter } from "../psd/byte-writer.js";
import { resizeRaster } from "../raster/resample.js";
import { renderDocument, renderReduced } from "../render/render.js";
import { savePsd } from "../saving/save-psd.js";
import { MediaType } from "../schema/outputs.js";
import type { OwnOutput } from "../schema/own-outputs.js";
import { type Capacity, encodePicture, spaceWithin } from "./formats.js";
import { asPrinted } from "./inks.js";
import { loadProfile } from "./profiles.js";
import { renderSelection, type Selection, select, visibleCanvas } from "./selection.js";

export type OutputSpec = Omit<OwnOutput, "destination" | "shouldOverwrite">;

/** In pixels. Up to here a canvas is drawn whole, on several cores and once for all outputs, before it is reduced. */
const LARGEST_WHOLE_PICTURE = 50e6;

const ONE_LAYER_PSD: Capacity = { depths: [8, 16], models: ["rgb", "grayscale", "cmyk"] };

/** The size that an output asks for. A field of 0 counts as absent. */
function outputFrame(bounds: Rect, { width, height, maxWidth }: OutputSpec, { warn }: EditContext): Rect {
  const ratio = heightOf(bounds) / widthOf(bounds);
  const wanted = width || (height ? height / ratio : widthOf(bounds));
  const across = Math.min(wanted, maxWidth || wanted);
  const frame = rectAt(0, 0, Math.max(1, Math.round(across)), Math.max(1, Math.round(across * ratio)));
  if (width && height && height !== frame.bottom)
    warn("field_ignored", `An output's height of ${height} is ignored beside its width, which gives ${frame.bottom}`);
  return frame;
}

function selectionKey({ layers = [], cropMode }: OutputSpec): string {
  return JSON.stringify([layers, cropMode]);
}

/** Encodes any number of outputs of one document, and composites each selection of layers once. */
export class Exporter {
  private readonly pictures = new Map<string, Picture>();

  constructor(
    private readonly document: PsdDocument,
    private readonly context: EditContext,
  ) {}

  /** `path` is where the file will go, if that is on this machine. */
  async encode(spec: OutputSpec, path?: string): Promise<{ bytes: Uint8Array; mediaType: string }> {
    const { mediaType = MediaType.jpeg } = spec;
    if (mediaType.startsWith("document/")) {
      throw new JobError(
        "unsupported_mimetype",
        `Cloud PSD (PSDC, ${mediaType}) cannot be written, since its format is not documented: use ${MediaType.psd}`,
      );
    }
    if (mediaType === MediaType.psd) return { mediaType, bytes: (await this.layered(spec, path)).toBytes() };
    return { mediaType, bytes: await encodePicture(await this.picture(spec), spec, this.document, this.context.warn) };
  }

  /** The output's picture, cropped, sized and converted, but not yet encoded. */
  async picture(spec: OutputSpec): Promise<Picture> {
    const picture = this.reducedAsDrawn(spec) ?? (await this.sized(spec));
    const space = await this.profileSpace(spec);
    if (space?.model === "cmyk" && spec.mediaType === MediaType.png)
      this.context.warn("mode_changed", "iccProfile: a PNG cannot hold CMYK, so it shows the result in sRGB");
    return space ? convertPicture(picture, space) : picture;
  }

  /** The part of the canvas that an output shows, once it has been encoded. */
  areaShown(spec: OutputSpec): Rect {
    return this.pictures.get(selectionKey(spec))?.raster.bounds ?? this.document.canvas;
  }

  private async sized(spec: OutputSpec): Promise<Picture> {
    const whole = asPrinted(await this.composite(spec), this.document, this.context.warn);
    const { bounds } = whole.raster;
    const frame = outputFrame(bounds, spec, this.context);
    if (frame.right === widthOf(bounds) && frame.bottom === heightOf(bounds)) return whole;
    return { ...whole, raster: resizeRaster(whole.raster, frame, spec.resample ?? "bicubic_sharper") };
  }

  /** A small picture of a huge canvas. Undefined for any other output. */
  private reducedAsDrawn(spec: OutputSpec): Picture | undefined {
    const { canvas } = this.document;
    if (areaOf(canvas) <= LARGEST_WHOLE_PICTURE) return undefined;
    const selection = select(this.document, spec);
    if (selection.cropMode !== "document_bounds" || !sameRect(visibleCanvas(selection), canvas)) return undefined;
    const frame = outputFrame(canvas, spec, this.context);
    if (areaOf(frame) > areaOf(canvas) / 2) return undefined;
    const picture = renderReduced(selection.document, frame, spec.resample ?? "bicubic_sharper", this.context);
    return asPrinted(picture, this.document, this.context.warn);
  }

  private async composite(spec: OutputSpec, selection?: Selection): Promise<Picture> {
    const key = selectionKey(spec);
    let picture = this.pictures.get(key);
    if (!picture) {
      const selected = selection ?? select(this.document, spec);
      const needsSharp = spec.mediaType !== MediaType.png && spec.mediaType !== MediaType.tiff;
      picture = await renderSelection(selected, this.context, needsSharp ? loadSharp : undefined);
      if (!picture)
        this.context.warn(
          "empty_output",
          "There are no pixels to crop the output to, so it has the size of the canvas",
          selected.listed[0]?.name,
        );
      picture ??= renderDocument(selected.document, this.context);
      this.pictures.set(key, picture);
    }
    return picture;
  }

  private async profileSpace({ iccProfile, mediaType }: OutputSpec): Promise<ColorSpace | undefined> {
    if (!iccProfile) return undefined;
    const { model, profile } = await loadProfile(iccProfile, this.context);
    if (this.document.space.depth === 32 && (mediaType === MediaType.tiff || mediaType === MediaType.psd))
      this.context.warn(
        "mode_changed",
        "iccProfile: a 32-bit document is converted to 16 bits, so what is brighter than white is clipped",
      );
    return colorSpace(model, this.document.space.depth === 8 ? 8 : 16, profile);
  }

  /** The output as a PSD or PSB. */
  async layered(spec: OutputSpec, path?: string): Promise<ByteWriter> {
    const { context } = this;
    const selection = select(this.document, spec);
    const { listed } = selection;
    if (listed.length === 1 && listed[0].kind === "group" && selection.cropMode === "trim_to_transparency")
      selection.cropMode = "layer_bounds";
    const area =
      selection.cropMode === "document_bounds"
        ? this.document.canvas
        : (await this.composite({ ...spec, cropMode: selection.cropMode }, selection)).raster.bounds;
    const document = selection.document.clone();
    if (!sameRect(area, document.canvas)) await reframe(document, area, context);
    if (spec.width || spec.height || spec.maxWidth) {
      const frame = outputFrame(document.canvas, spec, context);
      await resizeDocument(
        document,
        frame.right,
        frame.bottom,
        { resample: spec.resample ?? "bicubic_sharper", scaleStyles: true },
        context,
      );
    }
    const fallback = listed.length === 1 ? spaceWithin(document.space, ONE_LAYER_PSD) : undefined;
    const fallsBack = fallback && (fallback.model !== document.space.model || fallback.depth !== document.space.depth);
    const space = (await this.profileSpace(spec)) ?? (fallsBack ? fallback : undefined);
    if (space) convertDocument(document, space, context);
    const isWhole =
      listed.length === 0 &&
      document.file === this.document.file &&
      document.layers.every((layer) => layer.visible || !layer.isArtboard);
    const draw = async (): Promise<Picture> => (isWhole ? this.composite({}) : renderDocument(document, context));
    return savePsd(document, draw, context, path);
  }
}
