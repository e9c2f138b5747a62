import type { BlendMode } from "../../base/blend-modes.js";
import type { Rect } from "../../base/rect.js";
import type { Lock } from "../../document/protection.js";
import type { FileMode } from "../../psd/records.js";
import type { LayerEffects } from "../../schema/effect-requests.js";
import type { ManifestAdjustments } from "./adjustments.js";
import type { ManifestFill } from "./fills.js";
import type { ManifestSmartObject } from "./smart-object.js";
import type { ManifestText } from "./text.js";

export type ManifestLayerType =
  | "layer"
  | "background_layer"
  | "text_layer"
  | "smart_object_layer"
  | "solid_color_layer"
  | "gradient_layer"
  | "adjustment_layer"
  | "group_layer"
  | "artboard";

export interface HostedFile {
  mediaType: string;
  url: string;
}

export interface BlendRange {
  channel: number;
  source: number[];
  destination: number[];
}

/** Fields marked "earlier" come from Adobe's earlier guides, and are left out in strict mode. */
export interface ManifestLayer {
  id: number;
  /** The position of the layer's record in the file, from the bottom. */
  index: number;
  name: string;
  type: ManifestLayerType;
  visible: boolean;
  protection: Lock[];
  linked: { id: number; name: string; type: ManifestLayerType }[];
  referenceFrame: Rect;
  compositeFrame: { absolute: Rect; relative: Rect };
  compositeDimensions: Rect;
  rotation: number;
  proportionalScaling: boolean;
  blendOptions: {
    opacity: number;
    fillOpacity: number;
    blendMode: BlendMode;
    clipped: boolean;
    interior: boolean;
    pixelMaskAsGlobalMask: boolean;
    vectorMaskAsGlobalMask: boolean;
    transparencyShapesLayer: boolean;
    knockout: "none" | "shallow" | "deep";
    channelRestrictions: number[];
    blendRanges: BlendRange[];
  };
  userMask: { density: number; feather: number };
  pixelMask: {
    hasMask: boolean;
    extendOpaque: boolean;
    bounds: Rect;
    enabled: boolean;
    linked: boolean;
    offset: { horizontal: number; vertical: number };
  } | null;
  vectorMask: { hasMask: boolean; bounds: Rect } | null;
  layerSettings: { enabled: boolean; clippingMask: boolean };
  /** `href` is the earlier name of `url`. */
  thumbnail?: HostedFile & { href?: string };
  /** Earlier. */
  bounds?: Rect & { width: number; height: number };
  /** Earlier. */
  locked?: boolean;
  /** A group's contents, top first. */
  children?: ManifestLayer[];
  /** An artboard's contents, top first. */
  layers?: ManifestLayer[];
  typeAttributes?: {
    type: "layerSection";
    layerSection: "layerSectionStart";
    artboard: {
      type: "artboard";
      artboardBackgroundType: number;
      artboardPresetName: string;
      artboardRect: Rect & { type: "classFloatRect" };
      color: { type: "RGBColor"; red: number; grain: number; blue: number };
      guideIDs: number[];
    };
  };
  backgroundLayer?: true;
  background?: { canConvertToLayer: boolean };
  adjustments?: ManifestAdjustments;
  fill?: ManifestFill;
  text?: ManifestText;
  smartObject?: ManifestSmartObject;

  effects: LayerEffects;
}

export interface Manifest {
  document: {
    title?: string;
    bounds: Rect;
    depth: number;
    imageMode: FileMode;
    iccProfile?: string;
    resolution: { value: number; unit: "density_unit" };
    xmp?: string;
    globalLightingAngle: number;
    globalLightingAltitude: number;
    layerFXVisible: boolean;
    pixelScaleFactor: number;
    /** Earlier, as are the next five. */
    name?: string;
    width?: number;
    height?: number;
    mode?: FileMode;
    photoshopBuild?: string;
    imageInfo?: { format: string };
  };
  /** Top first. */
  layers: ManifestLayer[];
  /** Earlier. */
  xmp?: string;
  /** Earlier. */
  artboards?: Pick<ManifestLayer, "id" | "name" | "bounds">[];
}
