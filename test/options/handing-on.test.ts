// Sends every option of the tables through every door that has it. A new option fails here until it has a probe.
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { FILL_OPTIONS } from "../../src/jobs/options/fill-options.js";
import { JOB_OPTIONS } from "../../src/jobs/options/job-options.js";
import { OUTPUT_OPTIONS } from "../../src/jobs/options/output-options.js";
import { decode } from "../support/index.js";
import { DOORS } from "./doors.js";
import { folder, PROBES, TEMPLATE } from "./probes.js";

const TABLES = { job: JOB_OPTIONS, fill: FILL_OPTIONS, output: OUTPUT_OPTIONS };
const OPTIONS = Object.entries(TABLES).flatMap(([table, rows]) =>
  Object.entries(rows).map(([name, { flag }]) => ({ name, table, flag: flag?.match(/--[\w-]+/)[0] })),
);

/** What a probe sees when its job goes through a door with these options. */
async function seenAt(door, probe, names) {
  const { template = TEMPLATE, extension = "png", row, request } = probe;
  const own = mkdtempSync(join(folder, "job-"));
  const job = {
    ...{
      row,
      request,
      extension,
      folder: own,
      template: join(own, "template.psd"),
      output: join(own, `out.${extension}`),
    },
    options: { job: {}, fill: {}, output: {} },
    flags: { job: [], fill: [], output: [] },
  };
  writeFileSync(job.template, template);
  for (const { name, table, flag } of OPTIONS.filter(({ name }) => names.includes(name))) {
    job.options[table][name] = PROBES[name].value;
    job.flags[table].push(flag, ...[PROBES[name].text ?? []].flat());
  }
  let error: string | undefined;
  try {
    await door.run(job);
  } catch (thrown) {
    error = thrown.message;
  }
  const bytes = existsSync(job.output) ? readFileSync(job.output) : undefined;
  return { error, seen: probe.sees({ error, bytes, picture: bytes && (await decode(bytes)) }) };
}

test("every option has a probe, and every probe an option", () => {
  expect(Object.keys(PROBES).sort()).toEqual(OPTIONS.map(({ name }) => name).sort());
});

describe.each(OPTIONS.filter(({ name }) => PROBES[name]))("$name", ({ name, table, flag }) => {
  const probe = PROBES[name];
  const { beside = [], notAt = [], expected } = probe;
  const doors = Object.entries(DOORS).filter(
    ([doorName, { tables, takes, isCommand }]) =>
      tables.includes(table) &&
      (flag || !isCommand) &&
      ["row", "request"].every((input) => !probe[input] || takes.includes(input)) &&
      !notAt.includes(doorName),
  );

  test("is missed when it is left out", async () => {
    expect((await seenAt(doors[0][1], probe, beside)).seen).not.toEqual(expected);
  });

  for (const [doorName, door] of doors) {
    test.concurrent.skipIf(door.isMissing)(`arrives through ${doorName}`, async ({ expect }) => {
      const { seen, error } = await seenAt(door, probe, [name, ...beside]);
      expect(seen, error).toEqual(expected);
    });
  }
});
