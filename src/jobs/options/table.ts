/** All that is said of one option. Its flag, and each hand-over to a thread, a queue or a record, follow from this. */
export interface OptionRow<Value> {
  /** Such as `--fonts <dir>`. Absent if only the library has the option. */
  flag?: string;
  help?: string;
  /** The value for a flag's text. `earlier` is that of the same flag before it. Without this the text is the value. */
  parse?(text: string, earlier: Value | undefined): Value;
  choices?: readonly string[];
  /** The value of a flag that takes no text, if that is not `true`. */
  preset?: Value;
  /** Whether it changes a picture or its warnings. It then travels with a queued job, and a resumed batch compares it. */
  changesPicture: boolean;
  /** It is an object of the caller's, which no other thread can have. */
  staysWithCaller?: true;
}

/** The type makes the compiler ask for a row for each new option. */
export type OptionTable<Options, More = unknown> = {
  readonly [Name in keyof Required<Options>]: OptionRow<NonNullable<Options[Name]>> & More;
};

export type AnyTable = Readonly<Record<string, OptionRow<unknown>>>;

/** Those of the `given` options that have a value, and a row in the table that passes the test. */
export function optionsIn<Given extends object, Table extends AnyTable>(
  table: Table,
  given: Given,
  passes: (row: Table[keyof Table]) => boolean = () => true,
): Pick<Given, keyof Table & keyof Given> {
  const isWanted = ([name, value]: [string, unknown]): boolean =>
    value !== undefined && Object.hasOwn(table, name) && passes(table[name as keyof Table]);
  return Object.fromEntries(Object.entries(given).filter(isWanted)) as Pick<Given, keyof Table & keyof Given>;
}
