import { CodecError, decodeChannel, encodeChannel } from "../../dist/codecs.js";
import {
  createArtboard,
  createComposite,
  executeActions,
  generateManifest,
  JobError,
  RequestError,
  translateV1,
} from "../../dist/index.js";
import { ACTIONS, actionFile } from "./action-seeds.mjs";
import { mutateBytes } from "./mutate-bytes.mjs";
import { mutateJson } from "./mutate-json.mjs";
import { randomFrom } from "./random.mjs";
import { outputOf, PSD, sourceOf } from "./seeds.mjs";
import { workbookCase } from "./workbooks.mjs";

/** Low, so that an input that asks for much is refused instead of taking long. */
export const LIMITS = { decodedBytes: 2 ** 26, jobSeconds: 2 };

const JSON_OUTPUT = { destination: { embedded: "json" } };

function* everyLayer(layers = []) {
  for (const layer of layers) yield* [layer, ...everyLayer(layer.children ?? layer.layers)];
}

/** An edit that makes us read the layer's own data. */
function editOf({ id, type }, { picture }, { pick }) {
  const turn = { transformMode: "custom", transform: { angle: 10 } };
  const own = {
    text_layer: { type, text: { content: "New text" } },
    smart_object_layer: { type, smartObject: { smartObjectFile: picture } },
  };
  return {
    id,
    operation: { type: "edit" },
    ...pick([own[type] ?? turn, own[type] ?? { layerEffects: { dropShadow: [{}] } }, turn]),
  };
}

function fileCase(seeds, random, options) {
  const { below, pick } = random;
  const input = mutateBytes(pick(seeds.files), random);
  const image = sourceOf(input);
  const compose = (edits, output) => createComposite({ image, edits, outputs: [output] }, options);
  const list = (more) => generateManifest({ image, ...more, outputs: [JSON_OUTPUT] }, options);
  const editLayer = async () => {
    const layers = [...everyLayer((await list()).outputs[0].destination.content.layers)];
    const layer = layers[below(2) * below(layers.length)];
    await compose({ layers: layer ? [editOf(layer, seeds, random)] : [] }, outputOf(PSD));
  };
  const run = pick([
    () => compose({}, outputOf("image/png")),
    () => compose({}, outputOf(pick(["image/tiff", "image/jpeg", PSD]))),
    () => compose({ document: pick(seeds.documentEdits) }, outputOf(PSD)),
    () => list({ includeXmp: true, extractSmartObjectData: true, includeLayerThumbnails: below(4) === 0 }),
    editLayer,
    editLayer,
  ]);
  return { input, run };
}

function requestCase({ requests, picture }, random, options) {
  const { image } = requests[0];
  const v1 = {
    inputs: [{ href: image.source.url, storage: "external" }],
    options: {
      layers: [
        {
          name: "Masked",
          edit: {},
          visible: true,
          bounds: { left: 1, top: 1, width: 9, height: 9 },
          text: { content: "A" },
        },
      ],
    },
    outputs: [{ href: "out.png", storage: "external", type: "image/png", width: 20 }],
  };
  const [call, seed] = random.pick([
    ...requests.map((request) => [createComposite, request]),
    [generateManifest, { image, includeLayerThumbnails: true, maximumThumbnailDepth: 1, outputs: [JSON_OUTPUT] }],
    [createArtboard, { images: [picture, image], artboardSpacing: 5, outputs: [outputOf(PSD)] }],
    [(request) => translateV1(request), v1],
  ]);
  const request = mutateJson(seed, requests, random);
  return { input: JSON.stringify(request), run: () => call(request, { ...options, strict: random.below(8) === 0 }) };
}

function actionCase({ editable, picture }, random, options) {
  const steps = random.pick(ACTIONS);
  const isBinary = random.below(3) === 0;
  const input = isBinary ? mutateBytes(actionFile(steps), random) : JSON.stringify(mutateJson(steps, ACTIONS, random));
  const given = { actions: [sourceOf(input)], additionalContents: [picture] };
  const request = { image: sourceOf(editable), options: given, outputs: [outputOf(random.pick([PSD, "image/png"]))] };
  return { input, run: () => executeActions(request, options) };
}

function codecCase(_, random) {
  const { below, pick } = random;
  const geometry = { width: 1 + below(40), height: 1 + below(9), depth: pick([1, 8, 16, 32]), large: below(2) === 0 };
  const size = Math.ceil((geometry.width * geometry.depth) / 8) * geometry.height;
  const compression = below(geometry.depth === 1 ? 3 : 4);
  const raw = Uint8Array.from({ length: size }, (_, i) => (i % 16 < 9 ? 7 : below(256)));
  const input = mutateBytes(Buffer.from(encodeChannel(raw, compression, geometry)), random);
  const run = () => {
    const { length } = decodeChannel(input, pick([compression, compression, below(5)]), geometry);
    if (length !== size) throw new Error(`decoded ${length} bytes instead of ${size}`);
  };
  return { input, run };
}

const CASES = [
  ...new Array(12).fill(fileCase),
  ...new Array(4).fill(requestCase),
  ...new Array(3).fill(actionCase),
  codecCase,
  workbookCase,
];

/** Input number `index`. Its `run` gives "result", or the code of one of our errors, and throws anything else. */
export function fuzzCase(seeds, index, baseDir, only = "") {
  const random = randomFrom(index);
  const kind = random.pick(CASES.filter(({ name }) => name.startsWith(only)));
  const { input, run } = kind(seeds, random, { limits: LIMITS, systemFonts: false, baseDir });
  const judged = async () => {
    try {
      await run();
      return "result";
    } catch (error) {
      if (error instanceof RequestError || error instanceof CodecError) return error.name;
      if (error instanceof JobError && error.errorCode !== "unknown_error") return error.errorCode;
      throw error.cause ?? error;
    }
  };
  return { input, run: judged };
}
