import type { DocumentParts, GuestDocument, makeDocument } from "./guest-document.js";
import type { Kit, Loose } from "./guest-kit.js";
import type { makeTextItem } from "./guest-text.js";
import type { TextProperties } from "./text-properties.js";

interface Makers extends Pick<DocumentParts, "makeLayer" | "makeSelection"> {
  makeDocument: typeof makeDocument;
  makeTextItem: typeof makeTextItem;
}

/** The `photoshop` module, in terms of descriptors. Runs inside QuickJS, from its source text. */
export function installPhotoshop(kit: Kit, makers: Makers, textProperties: TextProperties): void {
  const { host, promised, provide, watched, sealed, SolidColor } = kit;
  const { ask, play, property } = kit.playerFor();
  const documents = new Map<number, GuestDocument>();
  const parts: DocumentParts = {
    ...makers,
    makeTextItem: (player, reference) => makers.makeTextItem(kit, player, reference, textProperties),
    documentOf: (id) => guestOf(id).document,
    layerIn: (documentId, id) => guestOf(documentId).layerOf(id),
  };

  function guestOf(id: number): GuestDocument {
    const guest = documents.get(id) ?? makers.makeDocument(kit, id, parts);
    documents.set(id, guest);
    return guest;
  }

  function createDocument({ name, width, height, resolution, mode, depth, fill, preset }: Loose = {}): Promise<Loose> {
    const fields = { _obj: "document", name, width, height, resolution, mode, depth, preset };
    const made = { ...fields, fill: fill === "transparent" ? "transparency" : fill };
    return promised(() => parts.documentOf(play("make", { new: made }).documentID));
  }

  function openDocuments(): Loose[] {
    return Object.defineProperty(ask("documents", {}).map(parts.documentOf), "add", { value: createDocument });
  }

  let modalDepth = 0;

  function batchPlay(descriptors: object[], options?: Loose): unknown {
    const run = (): unknown[] =>
      descriptors.map((step, index) =>
        JSON.parse(String(host("batchPlay", JSON.stringify({ step, index, isModal: modalDepth > 0 })))),
      );
    return options?.synchronousExecution ? run() : promised(run);
  }

  function executeAsModal(work: (control: object, descriptor: unknown) => unknown, options?: Loose): Promise<unknown> {
    const hostControl = { suspendHistory: () => promised(() => 0), resumeHistory: () => promised(() => {}) };
    modalDepth++;
    const done = promised(() => work({ isCancelled: false, reportProgress() {}, hostControl }, options?.descriptor));
    return done.finally(() => modalDepth--);
  }

  /** Names in capitals for values that are parted by spaces, and for more under names of their own. */
  const constantsFor = (values: string, more: object = {}): object => ({
    ...Object.fromEntries(values.split(" ").map((value) => [value.replace("-", "").toUpperCase(), value])),
    ...more,
  });
  const constants = {
    LayerKind: constantsFor("text group smartObject gradientFill", {
      NORMAL: "pixel",
      SOLIDFILL: "solidColor",
      PATTERNFILL: "pattern",
    }),
    BlendMode: constantsFor(
      "normal dissolve darken multiply colorBurn linearBurn darkerColor lighten screen colorDodge linearDodge lighterColor overlay softLight hardLight vividLight linearLight pinLight hardMix difference exclusion hue saturation color luminosity passThrough",
      { SUBTRACT: "blendSubtraction", DIVIDE: "blendDivide" },
    ),
    ElementPlacement: constantsFor("placeBefore placeAfter placeInside"),
    AnchorPosition: constantsFor(kit.anchorNames.join(" ")),
    Justification: constantsFor("left center right", {
      FULLYJUSTIFIED: "justifyAll",
      LEFTJUSTIFIED: "justifyLeft",
      CENTERJUSTIFIED: "justifyCenter",
      RIGHTJUSTIFIED: "justifyRight",
    }),
    ResampleMethod: constantsFor("nearestNeighbor bilinear bicubic bicubicSharper bicubicSmoother", {
      AUTOMATIC: "bicubicAutomatic",
    }),
    TrimType: { TRANSPARENT: "transparency", TOPLEFT: "topLeftPixelColor", BOTTOMRIGHT: "bottomRightPixelColor" },
    ChangeMode: { RGB: "RGBColorMode", CMYK: "CMYKColorMode", LAB: "labColorMode", GRAYSCALE: "grayscaleMode" },
    FlipAxis: constantsFor("horizontal vertical"),
    SelectionType: constantsFor("replace extend diminish intersect"),
    SaveOptions: { SAVECHANGES: "yes", DONOTSAVECHANGES: "no", PROMPTTOSAVECHANGES: "ask" },
  };

  const methods = {
    ...{ batchPlay, SolidColor, createDocument },
    open: (entry: Loose) =>
      promised(() => parts.documentOf(play("open", { null: { _path: entry.nativePath } }).documentID)),
  };
  const app = sealed("app", methods, {
    activeDocument: [
      () => (openDocuments().length > 0 ? parts.documentOf(property("documentID")) : null),
      ({ id }) => play("select", { _target: [{ _ref: "document", _id: id }] }),
    ],
    documents: [openDocuments],
  });
  const groups = Object.entries(constants).map(([name, group]) => [name, watched(`constants.${name}`, group)]);
  provide({
    photoshop: {
      app,
      action: watched("action", { batchPlay }),
      core: watched("core", { executeAsModal }),
      constants: watched("constants", Object.fromEntries(groups)),
    },
  });
}
