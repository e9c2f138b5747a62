import { type Command, InvalidArgumentError, Option } from "commander";
import type { AnyTable } from "../jobs/options/table.js";

/** A parser whose complaint is printed as a mistake in the flag's text. */
export function forFlag<Value>(
  parse: (text: string, earlier: Value | undefined) => Value,
): (text: string, earlier: Value | undefined) => Value {
  return (text, earlier) => {
    try {
      return parse(text, earlier);
    } catch (error) {
      throw error instanceof RangeError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

/** Gives a command the flags of a table, but for those that it has. Their values get the names of the options. */
export function withFlags(command: Command, table: AnyTable): Command {
  for (const [name, { flag, help, parse, choices, preset }] of Object.entries(table)) {
    const option = flag && new Option(flag, help);
    if (!option || command.options.some(({ long }) => long === option.long)) continue;
    option.attributeName = () => name;
    if (choices) option.choices(choices);
    if (parse) option.argParser(forFlag(parse));
    if (preset !== undefined) option.preset(preset);
    command.addOption(option);
    // Commander would take the absence of `--no-x` for a yes, which would overrule a worker's no.
    if (option.negate) command.setOptionValue(name, undefined);
  }
  return command;
}
