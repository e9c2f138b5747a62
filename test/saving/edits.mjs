// Random edits of every kind that end in a saved PSD. They depend on the seed and the template alone.
import { createArtboard, createComposite, executeActions, openPsd } from "../../dist/index.js";
import { randomSequence } from "../cache/random-edits.mjs";
import { STEP_MAKERS } from "./action-steps.mjs";

const OPTIONS = { systemFonts: false, limits: { side: 36_000, decodedBytes: 2 ** 27 } };
const PSD_OUTPUT = { destination: { embedded: "base64" }, mediaType: "image/vnd.adobe.photoshop" };
const rgb = (red, green, blue) => ({ rgb: { red, green, blue } });

/** What the edits need to know of a file. `artwork` holds the URLs of some pictures. */
export async function templateOf(url, artwork) {
  const psd = await openPsd(url, OPTIONS);
  const layers = psd.descendants().map(({ id, type }) => ({ id, type }));
  await psd.close();
  return { url, artwork, layers, width: psd.width, height: psd.height };
}

async function saved(operation, request, output) {
  const { outputs } = await operation({ ...request, outputs: [{ ...PSD_OUTPUT, ...output }] }, OPTIONS);
  return Buffer.from(outputs[0].destination.content, "base64");
}

const edited = ({ url }, edits, output) => saved(createComposite, { image: { source: { url } }, edits }, output);

function acted({ pick }, { url, layers, artwork }, action) {
  const select = { _obj: "select", _target: [{ _ref: "layer", _id: pick(layers).id }] };
  const inline = (steps) => ({ source: { content: JSON.stringify(steps), contentType: "application/json" } });
  const actions = [inline([select]), Array.isArray(action) ? inline(action) : action];
  return saved(executeActions, {
    image: { source: { url } },
    options: { actions, additionalContents: [{ source: { url: pick(artwork) } }] },
  });
}

/** An entry that changes a layer of this type, or that adds one. */
function entryFor(type, { below, pick }, { layers }) {
  const own = layers.filter((layer) => layer.type === type);
  const isNew = own.length === 0 || below(4) === 0;
  return isNew ? { type, operation: { type: "add" } } : { type, id: pick(own).id, operation: { type: "edit" } };
}

const someOf = ({ below }, fields) => Object.fromEntries(Object.entries(fields).filter(() => below(3) === 0));

function textEdit(random, template) {
  const { below, pick } = random;
  const characterStyle = someOf(random, {
    font: { postScriptName: pick(["ArialMT", "TimesNewRomanPS-BoldMT"]) },
    fontSize: 6 + below(60) / 2,
    fontColor: pick([
      rgb(32768, 0, 9000),
      { gray: { gray: 8000 } },
      { cmyk: { cyan: 9000, magenta: 0, yellow: 0, black: 50 } },
    ]),
    lineHeight: 20,
    letterSpacing: 25,
    syntheticBold: true,
    underline: true,
    capsOption: pick(["small_caps", "all_caps", "all_small_caps"]),
  });
  const paragraphStyle = someOf(random, {
    alignment: pick(["center", "right", "justify"]),
    writingDirection: "right_to_left",
    startIndent: 2,
    spaceAfter: 3,
  });
  const bounds = { left: 1, top: 1, right: template.width + 9, bottom: template.height + 9 };
  const text = {
    content: pick(["New (words) \\ here", "Two\rparagraphs", "Größe & <mehr>", "שלום 12"]),
    characterStyles: [{ apply: pick([undefined, { from: 1, to: 3 }]), characterStyle }],
    paragraphStyles: [{ paragraphStyle }],
    ...someOf(random, {
      frame: pick([
        { type: "area", bounds },
        { type: "point", origin: { x: 3, y: 30 } },
      ]),
      antiAliasing: pick(["none", "sharp", "crisp", "strong", "smooth"]),
      textOrientation: pick(["horizontal", "vertical"]),
    }),
  };
  return { ...entryFor("text_layer", random, template), text };
}

function smartObjectEdit(random, template) {
  const entry = entryFor("smart_object_layer", random, template);
  const choices = [
    {},
    { isLinked: true },
    ...(entry.id ? [{ contentPlacement: { mode: random.pick(["fit", "fill"]) } }] : []),
  ];
  return {
    ...entry,
    smartObject: { smartObjectFile: { source: { url: random.pick(template.artwork) } }, ...random.pick(choices) },
  };
}

function effectsEdit(random, { layers, artwork }) {
  const { pick } = random;
  const gradient = { colorStops: [0, 100].map((location) => ({ location, color: rgb(location, 9, 200) })) };
  const pattern = { source: { url: pick(artwork) } };
  const contour = {
    name: "Peak",
    curve: [0, 128, 255].map((horizontal, i) => ({ horizontal, vertical: 255 * (i % 2), continuity: i !== 1 })),
  };
  const blendMode = pick(["normal", "linear_burn", "soft_light", "subtract"]);
  const effects = {
    dropShadow: pick([[{ size: 3, contour, blendMode }], [{ size: 2 }, { distance: 4 }]]),
    innerShadow: [{ size: 2, choke: 10 }],
    outerGlow: [{ size: 3, ...pick([{ gradient }, { color: rgb(255, 200, 0) }]) }],
    innerGlow: [{ size: 3, technique: "precise", source: "center" }],
    bevelEmboss: [
      {
        size: 3,
        style: pick(["inner", "outer", "emboss", "pillow"]),
        technique: pick(["smooth", "chisel_hard", "chisel_soft"]),
        ...someOf(random, { pattern, contour }),
      },
    ],
    satin: [{ size: 3 }],
    colorOverlay: [{ color: rgb(9, 90, 200), blendMode }],
    gradientOverlay: [
      {
        gradient,
        style: pick(["linear", "radial", "diamond"]),
        ...someOf(random, { method: pick(["classic", "perceptual", "linear"]) }),
      },
    ],
    patternOverlay: [{ pattern, scale: 50 }],
    stroke: [{ size: 2, position: pick(["outside", "inside", "center"]), ...pick([{}, { gradient }, { pattern }]) }],
  };
  return { id: pick(layers).id, layerEffects: Object.fromEntries([0, 1].map(() => pick(Object.entries(effects)))) };
}

function adjustmentEdit({ pick }) {
  const stop = (location) => ({ location, color: { components: [location * 8, 0, 9000] } });
  const adjustments = pick([
    { type: "color_balance", colorBalance: { midtoneLevels: [20, 0, -5] } },
    { type: "hue_saturation", hueSaturation: { hueSaturationAdjustments: [{ hue: 30 }] } },
    { type: "vibrance", vibrance: 20 },
    { type: "gradient_map_custom_stops", colorStops: [stop(0), stop(4096)] },
  ]);
  return { type: "adjustment_layer", operation: { type: "add" }, adjustments };
}

function documentEdit({ below, pick }, { width, height }) {
  return pick([
    {
      crop: {
        bounds: { left: below(width / 3), top: below(height / 3), right: width, bottom: height },
        hide: below(2) === 0,
      },
    },
    { resize: { width: { value: 1 + below(width) } } },
    {
      resize: { width: { value: 1 + below(width) }, height: { value: 1 + below(height) }, constrainProportions: false },
    },
    { rotate: { angle: pick([90, 180, 15]) } },
    { canvasSize: { width: { value: width + 7 } } },
    { trim: { trimUpon: "transparent_pixels" } },
  ]);
}

function outputSettings({ pick }, { layers, width }) {
  const profiles = [
    { name: "Adobe RGB (1998)", imageMode: "rgb" },
    { name: "Dot Gain 20%", imageMode: "grayscale" },
  ];
  return pick([
    { layers: [{ id: pick(layers).id }] },
    { width: Math.ceil(width / 3) },
    { iccProfile: { type: "standard", ...pick(profiles) } },
  ]);
}

async function copied({ pick }, template, other) {
  const [psd, source] = await Promise.all([template, other].map(({ url }) => openPsd(url, OPTIONS)));
  await psd.copyLayer(pick(source.descendants()));
  await psd.copyLayer(pick(psd.descendants()));
  return psd.toBytes();
}

function newDocument(random, template) {
  const image = {
    width: 50,
    height: 40,
    fill: random.pick(["white", "transparent"]),
    mode: random.pick(["rgb", "cmyk", "grayscale", "lab"]),
    depth: random.pick([8, 16]),
  };
  const blank = { ...template, ...image, layers: [] };
  return saved(createComposite, {
    image,
    edits: { layers: [textEdit, smartObjectEdit, adjustmentEdit].map((make) => make(random, blank)) },
  });
}

function layerEdits(random, template) {
  const { edits } = randomSequence(random, template, 4).find((request) => request.edits);
  return edited(template, edits);
}

const oneEntry = (make) => (random, template) => edited(template, { layers: [make(random, template)] });

/** Each takes `random`, a template and a second one, and gives the bytes of a PSD. It throws if the edit makes no sense there. */
export const EDITS = {
  layers: layerEdits,
  text: oneEntry(textEdit),
  "smart objects": oneEntry(smartObjectEdit),
  effects: oneEntry(effectsEdit),
  adjustments: oneEntry(adjustmentEdit),
  canvas: (random, template) => edited(template, { document: documentEdit(random, template) }),
  outputs: (random, template) => edited(template, {}, outputSettings(random, template)),
  copies: copied,
  artboards: (_, ...templates) => saved(createArtboard, { images: templates.map(({ url }) => ({ source: { url } })) }),
  "new documents": newDocument,
  ...Object.fromEntries(
    Object.entries(STEP_MAKERS).map(([name, make]) => [
      name,
      (random, template) => acted(random, template, make(random, template)),
    ]),
  ),
};

/** An edit that plays one of some recorded actions, each given as an entry of `options.actions`. */
export const playingOneOf = (actions) => (random, template) => acted(random, template, random.pick(actions));
