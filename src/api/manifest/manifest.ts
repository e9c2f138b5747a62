import { checkpoint } from "../../base/limits.js";
import { EMPTY_RECT, heightOf, intersect, isEmpty, type Rect, roundOut, translate, widthOf } from "../../base/rect.js";
import { profileName } from "../../color/icc.js";
import { artboardRect } from "../../document/artboards.js";
import type { PsdDocument } from "../../document/document.js";
import type { Layer } from "../../document/layer.js";
import { VECTOR_MASK_BLOCKS } from "../../document/layer-kinds.js";
import { linkGroups } from "../../document/links.js";
import { pixelMaskOf } from "../../document/pixels.js";
import { protectionOf } from "../../document/protection.js";
import { frameOf } from "../../edit/transform/index.js";
import { encodePicture } from "../../export/formats.js";
import { extentOf, renderSelection, select } from "../../export/selection.js";
import { MaskFlag } from "../../psd/mask-data.js";
import type { LayerRecord } from "../../psd/records.js";
import { ResourceId } from "../../psd/resources.js";
import { renderDocument } from "../../render/render.js";
import { typeNameOf } from "../../requests/layer-types.js";
import { MediaType } from "../../schema/outputs.js";
import type { EncodedFile } from "../../storage/destinations.js";
import type { JobContext } from "../job.js";
import { describeBlending } from "./blending.js";
import { hostFile, type ManifestContext, type ManifestOptions } from "./context.js";
import { describeEffects, extentWithEffects } from "./describe-effects.js";
import { DETAILS } from "./details.js";
import type { Manifest, ManifestLayer, ManifestLayerType } from "./types.js";

interface Listing extends ManifestContext {
  /** Each record's position from the bottom. */
  positions: Map<LayerRecord, number>;
  /** The layers that are linked to each other, by each of them. */
  links: Map<Layer, Layer[]>;
}

export function manifestTypeOf(layer: Layer): ManifestLayerType {
  return layer.isArtboard ? "artboard" : layer.fillType === "gradient" ? "gradient_layer" : typeNameOf(layer);
}

function linkedLayers(document: PsdDocument): Listing["links"] {
  const groups = linkGroups(document);
  const numberOf = (layer: Layer): number => groups.get(layer.id) ?? 0;
  const linked = document.descendants().filter(numberOf);
  return new Map(
    linked.map((layer) => [layer, linked.filter((other) => other !== layer && numberOf(other) === numberOf(layer))]),
  );
}

function describeMasks(layer: Layer, frame: Rect): Pick<ManifestLayer, "userMask" | "pixelMask" | "vectorMask"> {
  const mask = pixelMaskOf(layer);
  const origin = layer.kind === "group" || layer.kind === "adjustment" ? EMPTY_RECT : frame;
  const offset =
    mask && !isEmpty(mask.bounds)
      ? { horizontal: mask.bounds.left - origin.left, vertical: mask.bounds.top - origin.top }
      : { horizontal: 0, vertical: 0 };
  return {
    userMask: { density: Math.round((mask?.density ?? 1) * 100), feather: mask?.feather ?? 0 },
    pixelMask: mask
      ? {
          hasMask: true,
          extendOpaque: mask.outside > 0,
          bounds: mask.bounds,
          enabled: !(mask.flags & MaskFlag.disabled),
          linked: !(mask.flags & MaskFlag.unlinked),
          offset,
        }
      : null,
    vectorMask: layer.firstKey(VECTOR_MASK_BLOCKS) ? { hasMask: true, bounds: frame } : null,
  };
}

async function thumbnailOf(layer: Layer, frame: Rect, context: ManifestContext): Promise<ManifestLayer["thumbnail"]> {
  const { job, options } = context;
  const selection = select(layer.document, { layers: [{ id: layer.id }] });
  const area = options.trimToTransparency ? EMPTY_RECT : (artboardRect(layer) ?? extentOf(selection.document, job));
  const picture = isEmpty(area)
    ? await renderSelection(selection, job)
    : renderDocument(selection.document, { ...job, area });
  if (!picture || isEmpty(frame)) return undefined;
  const { mediaType = MediaType.jpeg, ...encoding } = options.exportOptions ?? {};
  const defaults = mediaType === MediaType.jpeg ? ({ quality: "medium" } as const) : {};
  const hosted = hostFile(
    {
      mediaType,
      bytes: await encodePicture(picture, { mediaType, ...defaults, ...encoding }, layer.document, job.warn),
    },
    context,
  );
  return job.strict ? hosted : { ...hosted, href: hosted.url };
}

async function describeLayer(layer: Layer, depth: number, listing: Listing): Promise<ManifestLayer> {
  checkpoint();
  const { job, options } = listing;
  const frame = roundOut(frameOf(layer));
  const extent = extentWithEffects(layer, frame);
  const container = [layer, ...layer.ancestors()].map(artboardRect).find(Boolean) ?? layer.document.canvas;
  const absolute = intersect(extent, container);
  const parent = layer.parent ? roundOut(frameOf(layer.parent)) : EMPTY_RECT;
  const protection = protectionOf(layer);
  const described: ManifestLayer = {
    id: layer.id,
    index: listing.positions.get(layer.record) ?? 0,
    name: layer.name,
    type: manifestTypeOf(layer),
    visible: layer.visible,
    protection,
    linked: (listing.links.get(layer) ?? []).map((other) => ({
      id: other.id,
      name: other.name,
      type: manifestTypeOf(other),
    })),
    referenceFrame: frame,
    compositeFrame: {
      absolute,
      relative: isEmpty(absolute) ? absolute : translate(absolute, -parent.left, -parent.top),
    },
    compositeDimensions: extent,
    rotation: 0,
    proportionalScaling: true,
    blendOptions: describeBlending(layer),
    ...describeMasks(layer, frame),
    layerSettings: { enabled: true, clippingMask: layer.clipped },
    effects: describeEffects(layer),
  };
  if (!job.strict)
    Object.assign(described, {
      bounds: { ...frame, width: widthOf(frame), height: heightOf(frame) },
      locked: protection[0] !== "none",
    });
  for (const detail of DETAILS) Object.assign(described, await detail(layer, listing));
  if (options.includeLayerThumbnails && depth <= (options.maximumThumbnailDepth || depth))
    described.thumbnail = await thumbnailOf(layer, frame, listing);
  if (layer.kind === "group")
    described[layer.isArtboard ? "layers" : "children"] = await describeLayers(layer.children, depth + 1, listing);
  return described;
}

async function describeLayers(layers: readonly Layer[], depth: number, listing: Listing): Promise<ManifestLayer[]> {
  const described: ManifestLayer[] = [];
  for (const layer of layers.toReversed()) described.push(await describeLayer(layer, depth, listing));
  return described;
}

function describeDocument(document: PsdDocument, xmp: string | undefined): Manifest["document"] {
  const profile = document.resource(ResourceId.profile)?.bytes();
  const aspect = document.resourceReader(ResourceId.pixelAspect);
  aspect?.skip(4);
  return {
    title: document.title,
    bounds: document.canvas,
    depth: document.header.depth,
    imageMode: document.mode,
    iccProfile: profile && profileName(profile),
    resolution: { value: Math.round(document.pixelsPerInch * 100) / 100, unit: "density_unit" },
    xmp,
    globalLightingAngle: document.resourceReader(ResourceId.globalAngle)?.i32() ?? 120,
    globalLightingAltitude: document.resourceReader(ResourceId.globalAltitude)?.i32() ?? 30,
    layerFXVisible: document.resource(ResourceId.effectsVisible)?.bytes()[0] !== 0,
    pixelScaleFactor: aspect?.f64() ?? 1,
  };
}

function listingOf(document: PsdDocument, options: ManifestOptions, job: JobContext): Listing {
  const positions = new Map(document.records().map((record, index) => [record, index]));
  return { job, options, positions, links: linkedLayers(document) };
}

export function describeOneLayer(layer: Layer, job: JobContext): Promise<ManifestLayer> {
  return describeLayer(layer, 0, listingOf(layer.document, {}, job));
}

export async function buildManifest(
  document: PsdDocument,
  options: ManifestOptions,
  job: JobContext,
): Promise<Manifest> {
  const layers = await describeLayers(document.layers, 0, listingOf(document, options, job));
  const packet = new TextDecoder().decode(document.resource(ResourceId.xmp)?.bytes());
  const xmp = (options.includeXmp && packet) || undefined;
  const described = describeDocument(document, xmp);
  if (job.strict) return { document: described, layers };
  const { width, height, mode } = document.header;
  const photoshopBuild = /CreatorTool(?:>|=")([^<"]*)/.exec(packet)?.[1];
  const earlier = { name: document.title, width, height, mode, photoshopBuild, imageInfo: { format: MediaType.psd } };
  const artboards = layers
    .filter(({ type }) => type === "artboard")
    .map(({ id, name, bounds }) => ({ id, name, bounds }));
  return { document: { ...described, ...earlier }, layers, xmp, artboards };
}

export async function manifestFile(
  document: PsdDocument,
  options: ManifestOptions,
  job: JobContext,
): Promise<EncodedFile> {
  return {
    mediaType: MediaType.json,
    bytes: new TextEncoder().encode(JSON.stringify(await buildManifest(document, options, job))),
  };
}
