import { autoCropOperation } from "./auto-crop.js";
import { convertActionsOperation } from "./convert-actions.js";
import { createArtboardOperation } from "./create-artboard.js";
import { createCompositeOperation } from "./create-composite.js";
import { executeActionsOperation } from "./execute-actions.js";
import { generateManifestOperation } from "./generate-manifest.js";
import type { Operation } from "./operation.js";
import { maskObjectsOperation, productCropOperation, removeBackgroundOperation } from "./subjects.js";

/** The operations under /v2/, by the last part of their route. */
export const V2_OPERATIONS: Record<string, Operation> = {
  "create-composite": createCompositeOperation,
  "generate-manifest": generateManifestOperation,
  "create-artboard": createArtboardOperation,
  "execute-actions": executeActionsOperation,
  "remove-background": removeBackgroundOperation,
};

/** With those that only older routes lead to. */
export const OPERATIONS: Record<string, Operation> = {
  ...V2_OPERATIONS,
  "mask-objects": maskObjectsOperation,
  "auto-crop": autoCropOperation,
  "product-crop": productCropOperation,
  "convert-actions": convertActionsOperation,
};
