import {
  type CreateCompositeRequest,
  createComposite,
  type LayerEdit,
  type Manifest,
  type Output,
  openPsd,
} from "psd-composite";
import { comparePictures } from "psd-composite/testing";

const request: CreateCompositeRequest = {
  image: { source: { url: "banner.psd" } },
  edits: {
    layers: [{ type: "text_layer", name: "Headline", operation: { type: "edit" }, text: { content: "Typed" } }],
  },
  outputs: [{ destination: { url: "out.png" }, mediaType: "image/png" }],
};
export const url: string | undefined = (await createComposite(request)).outputs[0].destination.url;
export const manifest: Manifest = await (await openPsd("banner.psd")).manifest();

// @ts-expect-error The types know each field's values.
request.outputs[0].mediaType = "image/bmp";

// What a program holds in the released types still passes.
const output: Output = { destination: { url: "out.jpg" }, quality: "high" };
const entry: LayerEdit = { name: "Badge", operation: { type: "delete" } };
export const kind: string = entry.operation.type;
await createComposite({ image: request.image, edits: { layers: [entry] }, outputs: [output, ...request.outputs] });

const destination = { url: "out" };
await createComposite({
  document: { width: 8, resolution: 300, mode: "greyscale", fill: { solidColor: { red: 9 } } },
  edits: {
    layers: [
      { name: "A", opacity: 50, blendMode: "colorBurn", mask: { enabled: false }, bounds: { left: 1, width: 2 } },
      { id: 2, text: { characterStyles: [{ characterStyle: { fontColor: { type: "rgb", red: 32768 } } }] } },
      { type: "group_layer", operation: { type: "add" }, children: [{ fill: { solidColor: { blue: 1 } } }] },
    ],
    document: { imageSize: { width: 4 }, trim: { trimType: "transparentPixels" } },
  },
  outputs: [
    { destination, mediaType: "image/webp", quality: 80 },
    { destination, mediaType: "image/png", compression: "small", shouldTrimToCanvas: true },
    { destination, mediaType: "vnd.adobe.photoshop", cropMode: "bounds_of_layer" },
  ],
});

// @ts-expect-error A JPEG's quality is a name.
await createComposite({ image: {}, outputs: [{ destination, mediaType: "image/jpeg", quality: 80 }] });
// @ts-expect-error The format is JPEG by default.
await createComposite({ image: {}, outputs: [{ destination, quality: 80 }] });
// @ts-expect-error A misspelt field is no earlier form.
await createComposite({ image: {}, edits: { layers: [{ name: "A", isVisble: true }] }, outputs: [output] });

export const verdict: "exact" | "close" | "different" = (await comparePictures("a.png", new Uint8Array())).match;
