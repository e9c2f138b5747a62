import { readFileSync, rmSync } from "node:fs";
import { artworkFiles, batchCommand, benchmarkRows, prepareBatch, rowsUpTo } from "./batch.mjs";
import { alternate, once, pathTo, printRatio, printUsage, WORK } from "./measure.mjs";

const MANY_ROWS = 10_000;
const RECORD = ["--record", "rows.record"];
/** The ways into the record's code on the main thread, where all of it runs. */
const OF_THE_RECORD = /^_?(BatchRecord|RecordWriter|Digests|digestOf\d*|ofRow|vouchFor|begin|finish|append)$/;

function withNewRecord(template, rows, nodeFlags = []) {
  rmSync(WORK + RECORD[1], { force: true });
  prepareBatch(rows);
  return once([...nodeFlags, ...batchCommand(template), ...RECORD]);
}

/** The seconds in a CPU profile with one of the record's functions on the stack. */
function secondsOfRecord({ nodes, samples, timeDeltas }) {
  const [byId, inside] = [new Map(nodes.map((node) => [node.id, node])), new Set()];
  const visit = ({ id, callFrame, children = [] }, isInside) => {
    if (isInside || OF_THE_RECORD.test(callFrame.functionName)) inside.add(id);
    for (const child of children) visit(byId.get(child), inside.has(id));
  };
  visit(nodes[0], false);
  if (!nodes.some(({ callFrame }) => callFrame.functionName === "ofRow"))
    throw new Error("The record's functions have other names now");
  return samples.reduce((sum, id, i) => sum + (inside.has(id) ? timeDeltas[i] : 0), 0) / 1e6;
}

/** Every batch keeps a record, and its cost is far below the noise between two runs, so it is read from a profile. */
async function cost() {
  const { template, rows } = await benchmarkRows();
  const profiled = () => {
    const usage = withNewRecord(template, rows, [
      "--cpu-prof",
      "--cpu-prof-name=record.cpuprofile",
      "--cpu-prof-interval=250",
    ]);
    return { ...usage, ofRecord: secondsOfRecord(JSON.parse(readFileSync(`${WORK}record.cpuprofile`, "utf8"))) };
  };
  const rounds = await alternate({ plain: () => withNewRecord(template, rows), profiled }, 3);
  printUsage(`${rows.length} rows, each with its own artwork`, rounds, "plain");
  const percents = rounds.map(({ plain, profiled }) => (100 * profiled.ofRecord) / plain.cpu);
  printRatio("the record, against a hundredth of their CPU", percents, { atMost: 3 });
}

/** The rows are drawn once, since that takes minutes. They are those of a small banner, which makes the ratio harder. */
async function resuming() {
  const [template, artwork] = [pathTo("../fixtures/banner.psd"), await artworkFiles()];
  const rows = rowsUpTo(MANY_ROWS, (row) => ({ Headline: `Tour ${row}`, Photo: artwork[row % artwork.length] }));
  const drawn = withNewRecord(template, rows);
  const rounds = await alternate({
    drawn: () => drawn,
    resumed: () => once([...batchCommand(template), ...RECORD, "--resume"]),
  });
  printUsage("10,000 banners, drawn", rounds, "drawn");
  printUsage("the same, resumed with nothing changed", rounds, "resumed");
  printRatio(
    "drawing against resuming",
    rounds.map(({ resumed }) => drawn.seconds / resumed.seconds),
    { atLeast: 20 },
  );
  rmSync(`${WORK}rows`, { recursive: true });
}

export async function record() {
  console.log("A batch's record");
  await cost();
  await resuming();
}
