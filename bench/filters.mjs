// The CPU of the distortions, Median and Motion Blur against that of the Gaussian Blur.
// Each figure is of the filter alone: that of a job with one use of it is taken from that of a job with several.
import sharp from "sharp";
import { executeActions } from "../dist/index.js";
import { liquifyMesh, raw } from "../test/filters/meshes.mjs";
import { alternate, prepared, printRatio } from "./measure.mjs";

const [WIDTH, HEIGHT] = [2000, 1500];
const REPEATS = 6;
const AT_MOST = 2;

const GAUSSIAN = { _obj: "gaussianBlur", radius: 5 };
const wave = (column, row) => [2 * Math.sin(row / 20), 2 * Math.sin(column / 30)];
const FILTERS = {
  Twirl: { _obj: "twirl", angle: 150 },
  Pinch: { _obj: "pinch", amount: 60 },
  Spherize: { _obj: "spherize", amount: 100 },
  "Polar Coordinates": { _obj: "polar", convert: "rectToPolar" },
  Offset: { _obj: "offset", horizontal: 300, vertical: 200, fill: "wrap" },
  Displace: {
    _obj: "displace",
    horizontalScale: 10,
    verticalScale: 10,
    displaceFile: { _path: "__ADDITIONAL_CONTENTS_PATH_0__" },
  },
  Liquify: { _obj: "$LqFy", $LqMe: raw(liquifyMesh(WIDTH, HEIGHT, wave)) },
  "Median, radius 5": { _obj: "median", radius: 5 },
  "Motion Blur, 30 px at 30 degrees": { _obj: "motionBlur", angle: 30, distance: 30 },
};

/** Soft waves under a grain, since Median is quicker on flat colour than on a photograph. */
function picture(width, height) {
  const data = Buffer.alloc(width * height * 3);
  for (let i = 0; i < data.length; i++) {
    const [x, y, c] = [Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3];
    const grain = (Math.imul(i ^ (i >>> 7), 0x9e3779b1) >>> 27) - 16;
    data[i] = 128 + 90 * Math.sin(x / (40 + 25 * c)) * Math.cos(y / (70 - 15 * c)) + grain;
  }
  return sharp(data, { raw: { width, height, channels: 3 } })
    .png()
    .toBuffer();
}

async function secondsOf(step, times, { image, map }) {
  const content = JSON.stringify(Array(times).fill(step));
  const before = process.cpuUsage();
  await executeActions({
    image: { source: { url: image } },
    options: {
      actions: [{ source: { content, contentType: "application/json" } }],
      additionalContents: [{ source: { url: map } }],
    },
    outputs: [{ destination: { embedded: "base64" }, mediaType: "image/jpeg", width: 16 }],
  });
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

async function costOf(step, files) {
  return ((await secondsOf(step, 1 + REPEATS, files)) - (await secondsOf(step, 1, files))) / REPEATS;
}

export async function filters() {
  console.log(`Filters at ${WIDTH} x ${HEIGHT}: CPU against Gaussian Blur of radius ${GAUSSIAN.radius}`);
  const files = {
    image: await prepared("filter-input.png", () => picture(WIDTH, HEIGHT)),
    map: await prepared("filter-map.png", () => picture(WIDTH / 4, HEIGHT / 4)),
  };
  for (const [label, step] of Object.entries(FILTERS)) {
    for (const warming of [GAUSSIAN, step]) await secondsOf(warming, 2, files);
    const rounds = await alternate({ gaussian: () => costOf(GAUSSIAN, files), own: () => costOf(step, files) });
    printRatio(
      label,
      rounds.map(({ gaussian, own }) => own / gaussian),
      { atMost: AT_MOST },
    );
  }
}
