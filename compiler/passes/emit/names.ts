/** Identifiers and file names, from the user's names and from the words of a program. */
import { asciiName } from "../../messages/wording.ts";

/** Turns words, separated by spaces, into an identifier. */
export type Style = (words: string) => string;

export const snakeCase: Style = (words) => words.replaceAll(" ", "_");
export const upperCase: Style = (words) => snakeCase(words).toUpperCase();
export const camelCase: Style = (words) =>
  words.replaceAll(/(?<=\d) (?=\d)/g, "_").replaceAll(/ (.)/g, (_, first: string) => first.toUpperCase());

/** `x` and 2 give `x2`; `filter1` and 2 give `filter1 2`. */
export function numbered(words: string, number: number): string {
  return /\d$/.test(words) ? `${words} ${number}` : `${words}${number}`;
}

/** Hands out each identifier once. */
export class Namer {
  private readonly taken: Set<string>;
  private readonly counts = new Map<string, number>();
  readonly style: Style;

  constructor(style: Style, reserved: Iterable<string> = []) {
    this.style = style;
    this.taken = new Set(reserved);
  }

  claim(words: string): string {
    let count = this.counts.get(words) ?? 1;
    let name = this.style(words);
    while (this.taken.has(name)) name = this.style(numbered(words, ++count));
    this.counts.set(words, count);
    this.taken.add(name);
    return name;
  }

  /** The names of a block inside this one. */
  nested(): Namer {
    return new Namer(this.style, this.taken);
  }
}

/** Single lower-case words that C, C++, TypeScript, their libraries, their compilers or the emitted clocks keep for themselves. */
const KEYWORDS = new Set(
  `alignas alignof any arguments asm auto await bool boolean break case catch char class complex const constexpr continue
  debugger declare default delete do double else enum errno eval export extends extern false finally float for function
  goto if implements import in inline instanceof int interface let linux long mips new null nullptr number package pixel
  private protected public register restrict return short signed sizeof sparc static struct sun super switch this throw
  true try typedef typeof undefined union unix unsigned var vector void volatile while with yield
  and bitand bitor compl concept consteval constinit decltype explicit friend mutable namespace noexcept not operator or
  requires template typeid typename using virtual xor
  phase cosf expf fabs fabsf fmax fmaxf logf memcpy memmove memset sinf sqrtf`.split(/\s+/),
);

/** The words for a value that comes from the user's `name`. Only a plain word that is no keyword stands on its own. */
export function valueWords(name: string, kind: string): string {
  const words = asciiName(name).toLowerCase().replaceAll("_", " ");
  if (!/^[a-z]/.test(words)) return "coefficient";
  return kind === "" && /^[a-z]+$/.test(words) && !KEYWORDS.has(words) ? words : `${words} ${kind || "value"}`;
}

/** The start of every C symbol. */
export function symbolPrefix(name: string): string {
  const ascii = asciiName(name);
  return /^[a-z]/i.test(ascii) ? ascii : `linearizer${ascii && "_"}${ascii}`;
}

/** What emitted TypeScript defines or refers to, and what its users would miss. */
const TAKEN_CLASS_NAMES =
  /^(INFO|BLOCK|PIN|INITIAL|INPUT|EXPECTED|(TABLE|CYCLE|WEIGHTS|PLACES|DELAYS)\d*|(Float|Int|Uint)\d+Array|(Range|Type)?Error|Array|ArrayBuffer|DataView|Infinity|Math|NaN|Number|Object|Promise|String|Symbol)$/;

export function className(name: string): string {
  const joined = camelCase(` ${symbolPrefix(name).replaceAll("_", " ")}`);
  return TAKEN_CLASS_NAMES.test(joined) ? `${joined}Linearizer` : joined;
}

/** The name itself, but for what a path, a shell or an #include would read as something else. */
export function fileStem(name: string): string {
  const stem = name.replaceAll(/[^\p{L}\p{M}\p{N}_+. -]+/gu, "_").replaceAll(/^[. -]+|[. ]+$/g, "");
  return [...stem].slice(0, 60).join("") || "linearizer";
}

const LIBRARY_HEADERS =
  /^(assert|complex|ctype|errno|fenv|float|inttypes|limits|locale|math|memory|setjmp|signal|std(arg|bool|def|int|io|lib)|strings?|threads|time|wchar)$/i;

/** Whether the emitted header would hide one of the C library's, once its folder is on the include path. */
export function hidesLibraryHeader(name: string): boolean {
  return LIBRARY_HEADERS.test(fileStem(name));
}
