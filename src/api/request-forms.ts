import type * as Plain from "../../build/request-types.js";

// The public types of requests. The build writes their plain fields from the schemas, each with its description.
// Added here: the rules between fields that a type can hold, and the earlier forms that the default mode takes.

export type {
  Destination,
  DocumentEdits,
  FontOptions,
  GenerateManifestRequest,
  LayerEdit,
  MainImage,
  Source,
} from "../../build/request-types.js";

type Replace<Base, Changes> = Omit<Base, keyof Changes> & Changes;
type Field<Base, Key extends keyof Base> = NonNullable<Base[Key]>;
type Entry<List> = NonNullable<List> extends readonly (infer Item)[] ? Item : never;
/** These fields, with their descriptions, also take `More`. */
type Widen<Base, Keys extends keyof Base, More> = {
  [Key in keyof Base]: Key extends Keys ? Base[Key] | More : Base[Key];
};
type CamelCase<Text> = Text extends `${infer Head}_${infer Tail}`
  ? `${Head}${Capitalize<CamelCase<Tail>>}`
  : Text & string;

/** Only WebP takes a number for its quality. */
type ByFormat<Fields extends Pick<Plain.Output, "quality">> =
  | { [Key in keyof Fields]: Key extends "quality" ? Exclude<Fields[Key], number> : Fields[Key] }
  | (Fields & { mediaType: "image/webp" });

/** An output without its destination. */
export type OutputSpec = Omit<Plain.Output, "destination" | "shouldOverwrite">;
/** An output of a template, an open document or a batch. It can ask for more than that of a cloud request. */
export interface FileSpec extends Omit<OutputSpec, "mediaType" | "quality"> {
  mediaType?: OutputSpec["mediaType"] | "image/avif";
  /** Of a JPEG, WebP or AVIF: a name, or a number from 1 to 100. */
  quality?: OutputSpec["quality"];
  /** The CSS colour that transparency is laid on. */
  background?: string;
  /** The quality is lowered until the file fits. If it never does, the output fails. */
  maxBytes?: number;
}
export type Output = ByFormat<Plain.Output>;
export type CreateCompositeRequest = Replace<Plain.CreateCompositeRequest, WithOutputs<Output>>;
export type CreateArtboardRequest = Replace<Plain.CreateArtboardRequest, WithOutputs<Output>>;
export type ExecuteActionsRequest = Replace<Plain.ExecuteActionsRequest, WithOutputs<ByFormat<ActionsOutput>>>;

type ActionsOutput = Entry<Plain.ExecuteActionsRequest["outputs"]>;

interface WithOutputs<Item> {
  /** The files to write, 1 to 25. */
  outputs: Item[];
}

type EarlierOutput<Fields extends Plain.Output> = ByFormat<
  Widen<
    Widen<Widen<Fields, "mediaType", "vnd.adobe.photoshop">, "cropMode", "bounds_of_layer">,
    "compression",
    "small" | "large"
  > & {
    /** An earlier form of `cropMode: "trim_to_transparency"`. */
    shouldTrimToCanvas?: boolean;
  }
>;

type EarlierFill = { solidColor: Plain.Rgb };

export type MainImageInput = Widen<
  Widen<Widen<Plain.MainImage, "fill", EarlierFill | "backgroundColor">, "mode", "greyscale">,
  "resolution",
  number
>;

type Resize = Widen<Field<Plain.DocumentEdits, "resize">, "width" | "height" | "resolution", number>;
type CanvasSize = Widen<Field<Plain.DocumentEdits, "canvasSize">, "width" | "height", number>;
type TrimUpon = Field<Plain.DocumentEdits, "trim">["trimUpon"];
type Trim = { [Key in "trimUpon" | "trimType"]?: TrimUpon | CamelCase<TrimUpon> };

type DocumentEditsInput = Widen<
  Widen<Widen<Plain.DocumentEdits, "resize", Resize>, "canvasSize", CanvasSize>,
  "trim",
  Trim
> & {
  /** An earlier name of `resize`. */
  imageSize?: Resize;
};

type BlendMode = Field<Field<Plain.LayerEdit, "blendOptions">, "blendMode">;
type BlendOptions = Widen<Field<Plain.LayerEdit, "blendOptions">, "blendMode", CamelCase<BlendMode>>;
type Alignments = Pick<Field<Plain.LayerEdit, "transform">, "horizontalAlign" | "verticalAlign">;
type Placement = Widen<Field<Plain.LayerEdit["operation"], "placement">, "type", "custom"> & Alignments;
type Operation = Partial<Widen<Plain.LayerEdit["operation"], "placement", Placement>>;
type PixelMask = Field<Plain.LayerEdit, "pixelMask"> & { enabled?: boolean; linked?: boolean };

type ColorBalance = Field<Plain.Adjustments, "colorBalance"> & { hightoneLevels?: number[] };
type Adjustments = Widen<Plain.Adjustments, "colorBalance", ColorBalance>;

type StyleRange = Entry<Plain.TextEdit["characterStyles"]>;
type FontColor = Field<Field<StyleRange, "characterStyle">, "fontColor">;
type TypedFontColor = {
  [Model in keyof FontColor]-?: { type: Model } & (FontColor[Model] | Pick<FontColor, Model>);
}[keyof FontColor];
type CharacterStyle = Widen<Field<StyleRange, "characterStyle">, "fontColor", TypedFontColor>;
type Text = Widen<Plain.TextEdit, "characterStyles", Widen<StyleRange, "characterStyle", CharacterStyle>[]>;

/** For each field of a layer's entry that has an earlier form, that form. */
interface EarlierValues {
  operation: Operation;
  blendOptions: BlendOptions;
  pixelMask: PixelMask;
  fill: EarlierFill;
  adjustments: Adjustments;
  text: Text;
  children: LayerEditInput[];
}

/** An entry of `edits.layers` in any form that the default mode takes. Without an `operation` it is an edit. */
export type LayerEditInput = {
  [Key in keyof Plain.LayerEdit]?:
    | Plain.LayerEdit[Key]
    | (Key extends keyof EarlierValues ? EarlierValues[Key] : never);
} & Pick<BlendOptions, "opacity" | "blendMode"> &
  Alignments & {
    /** An earlier name of `pixelMask`. */
    mask?: PixelMask;
    /** An earlier form of a `transform` with an offset and a dimension. */
    bounds?: { [Key in "left" | "top" | "right" | "bottom" | "width" | "height"]?: number };
  };

export type EditsInput = Widen<
  Widen<Field<Plain.CreateCompositeRequest, "edits">, "layers", LayerEditInput[]>,
  "document",
  DocumentEditsInput
>;

/** A create-composite request in any form that the default mode takes. */
export type CreateCompositeInput = Omit<Widen<Plain.CreateCompositeRequest, "edits", EditsInput>, "image" | "outputs"> &
  WithOutputs<EarlierOutput<Plain.Output>> &
  (Widen<Pick<Plain.CreateCompositeRequest, "image">, "image", MainImageInput> | { document: MainImageInput });

export type CreateArtboardInput = Replace<Plain.CreateArtboardRequest, WithOutputs<EarlierOutput<Plain.Output>>>;

type ActionOptions = Plain.ExecuteActionsRequest["options"];
type EarlierActionOptions = Widen<ActionOptions, "uxp", [Field<ActionOptions, "uxp">]> & {
  /** An earlier name of `additionalContents`. */
  additionalImages?: ActionOptions["additionalContents"];
};

export type ExecuteActionsInput = Replace<
  Widen<Plain.ExecuteActionsRequest, "options", EarlierActionOptions>,
  WithOutputs<EarlierOutput<ActionsOutput>> & Pick<ActionOptions, "fontOptions">
>;
