import { type Animation, animationOf, frameIdOf, recordActiveFrame, setAnimation } from "../../document/animation.js";
import { Descriptor, values } from "../../psd/descriptor.js";
import type { Command, Commands } from "../command.js";
import { type Fields, unsupported } from "../fields.js";
import { targetOf } from "../references.js";
import type { Session } from "../session.js";

// The frames of an animation. They are saved in a PSD, and a picture shows the active one.

function animating(change: (animation: Animation, step: Fields, session: Session) => void): Command {
  const run = (step: Fields, session: Session): void => {
    const [{ _index, _id } = {}] = targetOf(step).parts;
    if ((_index ?? _id) !== undefined) throw unsupported("This command on another frame than the active one");
    const animation = animationOf(session.document);
    change(animation, step, session);
    setAnimation(session.document, animation);
  };
  return { needs: "document", run };
}

function setDelay({ frames, active }: Animation, step: Fields): void {
  const to = step.needs("to", step.object("to"));
  const seconds = to.needs("animationFrameDelay", to.number("animationFrameDelay", 0, 240));
  frames[active].set("FrDl", values.integer(Math.round(100 * seconds)));
}

function setLoops(animation: Animation, step: Fields): void {
  const to = step.needs("to", step.object("to"));
  const named = to.choice("animationLoopEnum", { animationLoopForever: 0, animationLoopOnce: 1 });
  animation.loops = Math.round(to.needs("animationLoopCount", named ?? to.number("animationLoopCount", 1, 999)));
}

/** The copy follows the active frame, and becomes the active one. */
function duplicateFrame(animation: Animation, _: Fields, { document, open }: Session): void {
  const { frames, active } = animation;
  recordActiveFrame(document);
  const id = frames.reduce((most, frame) => Math.max(most, frameIdOf(frame)), 0) + 1;
  const copy = new Descriptor("null", { ...Object.fromEntries(frames[active].items), FrID: values.integer(id) });
  frames.splice(++animation.active, 0, copy);
  open.recordsFrames = true;
}

export const ANIMATION_COMMANDS: Commands = {
  makeFrameAnimation: animating(() => {}),
  "set animationFrameClass": animating(setDelay),
  "set animationClass": animating(setLoops),
  "duplicate animationFrameClass": animating(duplicateFrame),
};
