import type { Fields } from "./fields.js";
import type { Session } from "./session.js";

/** Runs one step. A descriptor that it gives, or promises, is what `batchPlay` returns for the step. */
export type Run = (step: Fields, session: Session) => unknown;

export interface Command {
  /**
   * "pixels" has the changed texts drawn first. "document" is for commands that do without pixels, or draw the texts
   * themselves. "nothing" also runs while no document is open.
   */
  needs: "pixels" | "document" | "nothing";
  /** False for what Photoshop's history does not list, and Undo and Fade therefore look past. */
  isUndoable?: false;
  run: Run;
}

/**
 * Commands by their `_obj`, or by that and the class of their target, such as "set selection".
 * An entry without a class takes the steps that no other entry of its name does.
 */
export type Commands = Readonly<Record<string, Command>>;
