// Random requests of every kind of edit, for any template. They depend on the seed and the template alone.

const BLEND_MODES = ["normal", "multiply", "screen", "overlay", "difference", "dissolve", "color", "hard_mix"];
const WORDS = ["Sale", "Autumn tours", "Wg\rtwo lines", "1", "Été à Köln"];
const EFFECTS = ["dropShadow", "innerShadow", "outerGlow", "innerGlow"];

const svg = (shape) =>
  `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" ${shape}</svg>`)}`;
const ARTWORK = [
  svg('width="20" height="14"><rect width="20" height="14" fill="#2a7"/>'),
  svg('width="16" height="22"><circle cx="8" cy="11" r="8" fill="#e83" opacity=".7"/>'),
];

/** For each type of layer, the fields that give it new content. */
function contentMakers({ below, pick }, { width, height, artwork }) {
  const source = () => ({ url: pick(artwork) });
  const rgb = () => ({ red: below(256), green: below(256), blue: below(256) });
  const adjustments = () =>
    pick([
      { type: "brightness_contrast", brightnessContrast: { brightness: below(100) - 50, contrast: 10 } },
      { type: "exposure", exposure: { exposureValue: below(20) / 10 - 1 } },
    ]);
  return {
    layer: () => ({ image: { source: source(), placement: pick(["fit", "fill"]) } }),
    background_layer: () => ({ image: { source: source() } }),
    smart_object_layer: () => ({ smartObject: { smartObjectFile: { source: source() } } }),
    solid_color_layer: () => ({ fill: { solidColor: rgb() }, blendOptions: { opacity: 40 } }),
    adjustment_layer: () => ({ adjustments: adjustments() }),
    group_layer: () => ({}),
    text_layer: (isNew) => ({
      text: {
        content: pick(WORDS),
        frame: isNew ? { type: "point", origin: { x: below(width), y: below(height) } } : undefined,
      },
    }),
  };
}

/** Fields that any layer takes. */
function settingMakers({ below, pick }, { width, height, artwork }) {
  const offset = () => ({ horizontal: below(width + 8) - 8, vertical: below(height + 8) - 8 });
  return [
    () => ({ isVisible: false }),
    () => ({ isVisible: true }),
    () => ({ isClipped: true }),
    () => ({ isClipped: false }),
    () => ({ blendOptions: { opacity: below(101) } }),
    () => ({ blendOptions: { fillOpacity: below(101) } }),
    () => ({ blendOptions: { blendMode: pick(BLEND_MODES) } }),
    () => ({ transform: { offset: offset() } }),
    () => ({ transform: { angle: below(90) - 45 } }),
    () => ({ transform: { dimension: { width: 4 + below(width / 2), height: 4 + below(height / 2) } } }),
    () => ({ pixelMask: { source: { url: pick(artwork) }, offset: offset() } }),
    () => ({ layerEffects: { gradientOverlay: [{ reverse: below(2) === 0 }] } }),
    () => ({ layerEffects: { [pick(EFFECTS)]: [{ size: 1 + below(5) }] } }),
  ];
}

/** Gives a function that makes one entry of `edits.layers`. The function keeps its layer and kind, but not its values. */
function entryMaker(random, template) {
  const { below, pick } = random;
  const [contents, settings] = [contentMakers(random, template), settingMakers(random, template)];
  const { id, type } = pick(template.layers);
  const placement = () => {
    const reference = pick(template.layers);
    const where = pick(["top", "bottom", "above", "above", reference.type === "group_layer" ? "into" : "below"]);
    return where === "top" || where === "bottom"
      ? { type: where }
      : { type: where, referenceLayer: { id: reference.id } };
  };
  const kind = below(10);
  if (kind === 0) return () => ({ id, operation: { type: "delete", shouldIncludeChildren: below(2) === 0 } });
  if (kind === 1) return () => ({ id, operation: { type: "move", placement: placement() } });
  if (kind < 4) {
    const added = pick(Object.keys(contents).filter((name) => name !== "background_layer"));
    const operation = { type: "add", placement: placement() };
    return () => ({ type: added, operation, ...contents[added](true), ...pick(settings)(), isClipped: below(2) === 0 });
  }
  const hasContent = kind < 6 && type in contents && type !== "adjustment_layer" && type !== "group_layer";
  if (hasContent) return () => ({ id, type, operation: { type: "edit" }, ...contents[type](false) });
  const usual = pick(settings);
  return () => ({ id, ...(below(3) === 0 ? pick(settings) : usual)() });
}

function documentEdits({ below, pick }, { width, height }) {
  return pick([
    { crop: { bounds: { left: below(width / 3), top: below(height / 3), right: width, bottom: height } } },
    { resize: { width: { value: Math.ceil(width / 2) } } },
    { rotate: { angle: 90 } },
    { canvasSize: { width: { value: width + 6 } } },
  ]);
}

function actionSteps({ pick }, { layers }) {
  const select = { _obj: "select", _target: [{ _ref: "layer", _id: pick(layers).id }] };
  const blur = { _obj: "gaussianBlur", radius: { _unit: "pixelsUnit", _value: 1.5 } };
  return [
    select,
    pick([blur, { _obj: "invert" }, { _obj: "duplicate", _target: select._target }, { _obj: "flattenImage" }]),
  ];
}

function outputs({ below, pick }, { layers, width }) {
  const png = { destination: { embedded: "base64" }, mediaType: "image/png", compression: "none" };
  if (below(8) > 0) return [png];
  const other = pick([
    { width: Math.ceil(width / 3) },
    { cropMode: "trim_to_transparency" },
    { layers: [{ id: pick(layers).id }] },
    { mediaType: "image/tiff", compression: undefined },
  ]);
  return [{ ...png, ...other }, png];
}

/**
 * `length` requests on one template: `{ url, width, height, layers: [{ id, type }] }`, and optionally the URLs of its
 * `artwork`. As in a batch, the same few edits come back with other values, and now and then one is left out.
 */
export function randomSequence(random, given, length) {
  const { below, pick } = random;
  const template = { artwork: ARTWORK, ...given };
  const makers = Array.from({ length: 1 + below(3) }, () => entryMaker(random, template));
  const image = { source: { url: template.url } };
  const requests = [];
  while (requests.length < length) {
    const kind = below(20);
    if (kind < 4 && requests.length > 0) requests.push(pick(requests));
    else if (kind === 4) {
      const content = JSON.stringify(actionSteps(random, template));
      const options = { actions: [{ source: { content, contentType: "application/json" } }] };
      requests.push({ image, options, outputs: outputs(random, template) });
    } else {
      const chosen = [...makers.filter(() => below(6) > 0), ...(kind === 5 ? [entryMaker(random, template)] : [])];
      const document = kind === 6 ? documentEdits(random, template) : undefined;
      const edits = { layers: chosen.map((make) => make()), document };
      requests.push(JSON.parse(JSON.stringify({ image, edits, outputs: outputs(random, template) })));
    }
  }
  return requests;
}
