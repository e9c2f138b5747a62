import { invalidParameters } from "../../base/errors.js";
import { numberedName } from "../../edit/layers/index.js";
import type { Command, Commands, Run } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import type { OpenDocument } from "../open-document.js";
import { targetOf } from "../references.js";

function goTo(index: number, open: OpenDocument): void {
  const state = open.history[index];
  if (!state) throw invalidParameters("The history has no such state");
  open.restore(state);
  open.historyIndex = index;
}

function stateIndexIn(step: Fields, { history, historyIndex }: OpenDocument): number {
  const [{ _offset, _value, _name, _index }] = targetOf(step).parts;
  if (_name !== undefined || _index !== undefined) throw unsupported("Choosing a history state by its name or number");
  const places = { previous: historyIndex - 1, next: historyIndex + 1, first: 0, last: history.length - 1 };
  return places[String(_value) as keyof typeof places] ?? historyIndex + Number(_offset ?? 0);
}

function travelling(run: Run): Command {
  return { needs: "pixels", isUndoable: false, run };
}

const makeSnapshot: Run = (step, { open }) => {
  step.accept("from", "replaceExisting");
  step.choice("using", { fullDocument: true });
  const taken = [...open.snapshots.keys()].map((name) => ({ name }));
  open.snapshots.set(step.string("name") ?? numberedName("Snapshot", taken), open.state());
};

function snapshotNameIn(step: Fields): string {
  const [{ _name }] = targetOf(step).parts;
  if (_name === undefined) throw unsupported("Choosing a snapshot other than by its name");
  return String(_name);
}

/** The first snapshot is of the document as it was opened, and has its name. */
const selectSnapshot: Run = (step, { open }) => {
  const name = snapshotNameIn(step);
  const state = open.snapshots.get(name) ?? (name === open.title ? open.opened : undefined);
  if (!state) throw invalidParameters(`No snapshot is named "${name}"`);
  open.restore(state);
};

export const HISTORY_COMMANDS: Commands = {
  "select historyState": travelling((step, { open }) => goTo(stateIndexIn(step, open), open)),
  "delete historyState": travelling((step, { open }) => {
    goTo(stateIndexIn(step, open) - 1, open);
    open.history.length = open.historyIndex + 1;
  }),
  undoEvent: travelling((_, { open }) => goTo(open.historyIndex - 1, open)),
  "make snapshotClass": travelling(makeSnapshot),
  "delete snapshotClass": travelling((step, { open }) => void open.snapshots.delete(snapshotNameIn(step))),
  "select snapshotClass": { needs: "pixels", run: selectSnapshot },
  revert: { needs: "pixels", run: (_, { open }) => open.restore(open.opened) },
};
