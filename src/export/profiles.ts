import { JobError } from "../base/errors.js";
import type { ColorModel } from "../color/color-space.js";
import { profileModel } from "../color/icc.js";
import type { StandardProfileName } from "../color/standard-profiles.js";
import { SRGB, standardProfile, standardProfileModel } from "../color/standard-profiles.js";
import type { EditContext } from "../edit/context.js";
import type { IccProfile } from "../schema/common.js";

export async function loadProfile(
  { type, name, imageMode, source }: IccProfile,
  context: EditContext,
): Promise<{ model: ColorModel; profile: Uint8Array }> {
  if (type !== "custom" || !source) {
    const standard = (name ?? (imageMode === "grayscale" ? "Dot Gain 20%" : SRGB)) as StandardProfileName;
    return { model: standardProfileModel(standard), profile: standardProfile(standard) };
  }
  const file = await context.load(source);
  const profile = file.data.bytes();
  const model = profileModel(profile);
  if (!model || model === "lab")
    throw new JobError("invalid_file_type", `${file.origin}: expected an RGB, grey or CMYK ICC profile`);
  if (imageMode && imageMode !== model)
    throw new JobError(
      "invalid_parameters",
      `iccProfile.imageMode is ${imageMode}, but ${file.origin} is for ${model}`,
    );
  return { model, profile };
}
