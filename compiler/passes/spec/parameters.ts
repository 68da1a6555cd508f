/** Reads the parameters, each after those that it uses. */
import { Coefficient } from "../../math/algebra/coefficient.ts";
import type { Parameter } from "../../math/algebra/coefficient.ts";
import type { SpecPath } from "../../messages/diagnostics.ts";
import { quote } from "../../messages/wording.ts";
import type { CoefficientReader } from "./coefficients.ts";
import { RESERVED_NAMES } from "./expression.ts";
import { readNested } from "./grid.ts";
import { MAX_ORDER } from "./limits.ts";
import type { Complaint } from "./limits.ts";
import { readList } from "./lists.ts";
import { Mapping } from "./mapping.ts";
import { describe, isMapping } from "./problems.ts";
import { parameterSchema, specSchema } from "./schema.ts";
import { isName, namesIn } from "./tokens.ts";

type Definition = Mapping<typeof parameterSchema.shape>;

const HINT = specSchema.shape.parameters.description!;

export function nameComplaint(name: string, role = "a parameter"): Complaint | undefined {
  if (RESERVED_NAMES.includes(name)) {
    const hint = `choose another name; ${RESERVED_NAMES.join(", ")} are taken`;
    return { message: `${quote(name)} is a reserved name, and cannot be ${role}`, hint };
  }
  if (isName(name)) return undefined;
  return {
    message: `${quote(name)} is not a valid name`,
    hint: "use letters, digits and _, and no digit at the start",
  };
}

function readRange(name: string, section: Definition, reader: CoefficientReader): Parameter | undefined {
  const readEntry = (value: unknown, path: SpecPath): number | undefined => {
    const number = reader.constant(value, path, "a value of a range");
    if (!number?.im) return number?.re;
    return reader.report(path, {
      message: "a range must be real",
      hint: "use one parameter for each part: a + 1j * b",
    });
  };
  const ends = readNested(...section.at("range"), { readEntry, rank: 1 }, reader.report)?.entries;
  const written = section.has("initial") ? readEntry(...section.at("initial")) : undefined;
  if (!ends) return undefined;
  if (ends.length !== 2) return section.refuse("range", `a range has two ends, not ${ends.length}`);
  const [low, high] = ends as [number, number];
  if (low > high)
    return section.refuse("range", "the range's low end is above its high end", `write [${high}, ${low}]`);
  const initial = written ?? low / 2 + high / 2;
  if (initial >= low && initial <= high) return { name, low, high, initial };
  const message = `initial ${initial} is outside the range [${low}, ${high}]`;
  return section.refuse("initial", message, "widen the range, or start inside it");
}

function readCycle(name: string, section: Definition, reader: CoefficientReader): Coefficient | undefined {
  if (section.has("initial"))
    section.refuse("initial", "initial belongs to a range", "a cycle starts at its first entry");
  const readEntry = (value: unknown, path: SpecPath) => reader.constant(value, path, "an entry of a cycle");
  const values = readList(...section.at("cycle"), { readEntry, maxLength: Infinity }, reader);
  return values && Coefficient.cycle(name, values);
}

function readDefinition(
  name: string,
  value: unknown,
  path: SpecPath,
  reader: CoefficientReader,
): Coefficient | Parameter | undefined {
  if (Array.isArray(value)) return reader.report(path, { message: "a parameter cannot be a bare list", hint: HINT });
  if (!isMapping(value)) return reader.coefficient(value, path);
  const section = Mapping.open(parameterSchema, "a parameter", value, path, reader.report)!;
  const kind = section.oneOf(["cycle", "range"], "define two parameters, and combine them in an expression");
  return kind && (kind === "cycle" ? readCycle : readRange)(name, section, reader);
}

function namesUsedBy(definition: unknown): string[] {
  const values = isMapping(definition) ? Object.values(definition) : [definition];
  const written = new Set(values.flatMap((value) => (isMapping(value) ? [value["list"]].flat(MAX_ORDER) : value)));
  return [...written].flatMap((value) => (typeof value === "string" ? namesIn(value).map(({ text }) => text) : []));
}

/** Depth first, on a stack of its own: a chain of parameters may be long. */
function inOrderOfUse(definitions: ReadonlyMap<string, unknown>, onLoop: (loop: string[]) => void): Set<string> {
  const done = new Set<string>();
  const open = new Set<string>();
  const stack: { name: string; uses: string[] }[] = [];
  const enter = (name: string): void => {
    if (open.has(name)) {
      const names = [...open];
      onLoop([...names.slice(names.indexOf(name)), name]);
    } else if (definitions.has(name) && !done.has(name)) {
      open.add(name);
      stack.push({ name, uses: [...new Set(namesUsedBy(definitions.get(name)))] });
    }
  };
  for (const start of definitions.keys()) {
    enter(start);
    for (let top; (top = stack.at(-1));) {
      if (top.uses.length > 0) enter(top.uses.pop()!);
      else {
        stack.pop();
        open.delete(top.name);
        done.add(top.name);
      }
    }
  }
  return done;
}

/** Makes the parameters known to `reader`, and returns those with a range. */
export function readParameters(value: unknown, path: SpecPath, reader: CoefficientReader): Parameter[] {
  if (value === undefined || value === null) return [];
  if (!isMapping(value)) {
    reader.report(path, { message: `parameters must be a mapping, not ${describe(value)}`, hint: HINT });
    return [];
  }
  const definitions = new Map<string, unknown>();
  for (const [name, definition] of Object.entries(value)) {
    const complaint = nameComplaint(name);
    if (complaint) reader.report([...path, name], complaint, "key");
    else definitions.set(name, definition);
    reader.parameters.set(name, undefined);
  }
  const order = inOrderOfUse(definitions, (loop) => {
    const shown = loop.length > 8 ? [...loop.slice(0, 6), "…", loop[0]] : loop;
    const message = `parameter ${quote(loop[0]!)} depends on itself: ${shown.join(" → ")}`;
    reader.report([...path, loop[0]!], { message, hint: "break the cycle: give one of them a value of its own" });
  });
  const ranges = new Map<string, Parameter>();
  for (const name of order) {
    const read = readDefinition(name, definitions.get(name), [...path, name], reader);
    if (read && "low" in read) ranges.set(name, read);
    reader.parameters.set(
      name,
      read && "low" in read ? Coefficient.atom({ kind: "parameter", parameter: read }) : read,
    );
  }
  return [...definitions.keys()].flatMap((name) => ranges.get(name) ?? []);
}
