/** A reporter that ends a run with one list of what was skipped, and how to get what it lacked. */

const DEBIAN_PACKAGES = {
  "aarch64-linux-gnu-gcc": "gcc-aarch64-linux-gnu libc6-dev-arm64-cross",
  "arm-linux-gnueabihf-gcc": "gcc-arm-linux-gnueabihf libc6-dev-armhf-cross",
  "arm-none-eabi-gcc": "gcc-arm-none-eabi libnewlib-arm-none-eabi",
  "arm-none-eabi-nm": "binutils-arm-none-eabi",
  "arm-none-eabi-objdump": "binutils-arm-none-eabi",
  "arm-none-eabi-size": "binutils-arm-none-eabi",
  "avr-g++": "gcc-avr avr-libc",
  "avr-gcc": "gcc-avr avr-libc",
  "avr-size": "binutils-avr",
  cat: "coreutils",
  cc: "gcc",
  "clang++": "clang",
  "ld.lld": "lld",
  mkfifo: "coreutils",
  ninja: "ninja-build",
  nm: "binutils",
  objdump: "binutils",
  "qemu-aarch64": "qemu-user",
  "qemu-arm": "qemu-user",
  script: "bsdutils",
  vvp: "iverilog",
};

const NO_TOOL = "no tool: ";
export const noTools = (commands) => NO_TOOL + commands.join(", ");

/** Other people's data is not in the repository. Tests look for it in the folder `shared` beside the checkout. */
export const NO_CAPTURES =
  "no OpenDPD captures: copy APA_200MHz and DPA_200MHz from the datasets of https://github.com/lab-emi/OpenDPD to ../shared/data/opendpd";
export const NO_COEFFICIENTS =
  "no published coefficient files: copy those that test/spec/published.test.ts names from the GitHub repositories JuliaTelecom/Rifyfi.jl and jankralx/comparator_dpd to ../shared/data/coefficients";
export const NO_CASES = "no signals of the reference cases: they belong in ../shared/cases, and are not published";

/** The text for the notes of the skipped tests, one note for each test. */
export function summarize(notes) {
  if (notes.length === 0) return "";
  const reasons = [...new Set(notes)].toSorted();
  const count = (reason) => String(notes.filter((note) => note === reason).length).padStart(5);
  const tools = reasons
    .filter((note) => note.startsWith(NO_TOOL))
    .flatMap((note) => note.slice(NO_TOOL.length).split(", "));
  const packages = [...new Set(tools.flatMap((tool) => (DEBIAN_PACKAGES[tool] ?? tool).split(" ")))].toSorted();
  return [
    "Skipped tests, by what they lack:",
    ...reasons.map((reason) => `${count(reason)}  ${reason}`),
    ...(packages.length > 0 ? ["To get the tools on Debian:", `  sudo apt-get install ${packages.join(" ")}`] : []),
  ].join("\n");
}

export const skippedReporter = {
  onTestRunEnd(modules) {
    const skipped = modules.flatMap((module) => [...module.children.allTests("skipped")]);
    // A test that a filter on the command line leaves out has no note.
    const summary = summarize(skipped.map((test) => test.result().note).filter(Boolean));
    if (summary) console.log(`${summary}\n`);
  },
};
