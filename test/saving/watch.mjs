// Checks the rules on every PSD that is written. Node loads this into each process and thread of the tests.
import { subscribe } from "node:diagnostics_channel";
import { brokenRules, UNREADABLE } from "./rules.mjs";

// What is thrown here is uncaught, so it fails the run, or the process that a test has started.
subscribe("psd-composite:save", ({ bytes, original }) => {
  const broken = brokenRules(bytes);
  if (broken.length === 0) return;
  const opened = original();
  const inherited = opened ? brokenRules(opened) : [];
  const ours = inherited.includes(UNREADABLE) ? [] : broken.filter((rule) => !inherited.includes(rule));
  if (ours.length > 0) throw new Error(`A saved PSD breaks a rule: ${ours.join("; ")}`);
});
