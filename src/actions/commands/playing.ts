import { JobError } from "../../base/errors.js";
import { profileName } from "../../color/icc.js";
import type { Layer } from "../../document/layer.js";
import { pixelMaskOf } from "../../document/pixels.js";
import { protectionOf } from "../../document/protection.js";
import { vectorMaskOf } from "../../document/vectors.js";
import { readStyle } from "../../effects/layer-style.js";
import { codeOf } from "../../psd/terms.js";
import type { Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { referenceAt } from "../references.js";
import type { Session } from "../session.js";

// Steps that play other actions.

type Condition = (session: Session) => boolean;

function ofLayer(holds: (layer: Layer) => unknown): Condition {
  return ({ open: { selectedLayers } }) => selectedLayers.length > 0 && Boolean(holds(selectedLayers[0]));
}

/** By code. */
const CONDITIONS: Record<string, Condition> = {
  Ldsc: ({ document: { header } }) => header.width > header.height,
  "Sqr ": ({ document: { header } }) => header.width === header.height,
  "RGB ": ({ document }) => document.mode === "rgb",
  CMYK: ({ document }) => document.mode === "cmyk",
  Grys: ({ document }) => document.mode === "grayscale",
  sRGB: ({ document: { space } }) => Boolean(space.profile && profileName(space.profile)?.startsWith("sRGB")),
  "8Bit": ({ document }) => document.header.depth === 8,
  "16Bt": ({ document }) => document.header.depth === 16,
  "32Bt": ({ document }) => document.header.depth === 32,
  Slct: ({ open }) => open.selection !== undefined,
  Lyrs: ({ document }) => document.layers.some(({ isBackground }) => !isBackground),
  Alph: ({ document }) => document.extraChannels.length > 0,
  Open: ({ documents }) => documents.length > 0,
  Bckg: ofLayer(({ isBackground }) => isBackground),
  // Photoshop counts a smart object as pixels too.
  Pxel: ofLayer(({ kind }) => kind === "pixel" || kind === "smartObject"),
  Adjs: ofLayer(({ kind }) => kind === "adjustment"),
  "Shp ": ofLayer((layer) => layer.kind === "fill" && vectorMaskOf(layer)),
  Grup: ofLayer(({ kind }) => kind === "group"),
  Lock: ofLayer((layer) => !protectionOf(layer).includes("none")),
  Vsbl: ofLayer(({ visible }) => visible),
  LMsk: ofLayer(pixelMaskOf),
  VMsk: ofLayer(vectorMaskOf),
  Efct: ofLayer(readStyle),
};

async function playAt(step: Fields, keys: readonly string[], session: Session): Promise<void> {
  const { className, parts } = referenceAt(step, ...keys);
  const nameOf = (kind: string): string | undefined =>
    parts.find(({ _ref }) => _ref === kind)?._name as string | undefined;
  const name = nameOf("action");
  if (className !== "action" || name === undefined)
    throw unsupported("Playing anything but a whole action by its name");
  await session.playAction(String(name), nameOf("actionSet"));
}

const conditional: Run = async (step, session) => {
  const name = step.needs("null", step.string("null") ?? step.string("_target"));
  const code = codeOf(name);
  if (!Object.hasOwn(CONDITIONS, code)) throw unsupported(`The condition ${name}`);
  const branch = CONDITIONS[code](session) ? "then" : "else";
  step.accept("then", "else");
  if (step.has(branch)) await playAt(step, [branch], session);
};

export const PLAYING_COMMANDS: Commands = {
  play: { needs: "nothing", run: (step, session) => playAt(step, ["_target", "null"], session) },
  conditional: { needs: "nothing", run: conditional },
  stop: {
    needs: "nothing",
    run(step) {
      const message = step.string("message")?.slice(0, 200) ?? "";
      throw new JobError("forbidden_action", `A Stop that waits for a person is not supported: "${message}"`);
    },
  },
};
