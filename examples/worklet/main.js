/** Plays and measures a tone: oscillator → linearizer (or not) → loudspeaker. */
// oxlint-disable-next-line import/default -- With this query, Vite exports the address of the bundled file.
import processors from "./processors.js?worker&url";

const [RATE, FREQUENCY, AMPLITUDE] = [48000, 200, 0.5];

async function startTone(context, isLinearized) {
  await context.audioWorklet.addModule(processors);
  const tone = new OscillatorNode(context, { frequency: FREQUENCY });
  let last = tone.connect(new GainNode(context, { gain: AMPLITUDE }));
  if (isLinearized) last = last.connect(new AudioWorkletNode(context, "linearizer"));
  last.connect(new AudioWorkletNode(context, "speaker")).connect(context.destination);
  tone.start();
}

async function play(isLinearized) {
  const context = new AudioContext({ sampleRate: RATE });
  await startTone(context, isLinearized);
  setTimeout(() => context.close(), 1500);
}

function magnitude(samples, harmonic) {
  const step = (2 * Math.PI * FREQUENCY * harmonic) / RATE;
  const along = (wave) => samples.reduce((sum, sample, n) => sum + sample * wave(step * n), 0);
  return Math.hypot(along(Math.cos), along(Math.sin));
}

/** Total harmonic distortion in percent, over whole periods after the start. */
async function distortion(isLinearized) {
  const context = new OfflineAudioContext(1, RATE / 5, RATE);
  await startTone(context, isLinearized);
  const samples = (await context.startRendering()).getChannelData(0).subarray(RATE / 10);
  const [tone, ...harmonics] = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((harmonic) => magnitude(samples, harmonic));
  return (100 * Math.hypot(...harmonics)) / tone;
}

for (const row of document.querySelectorAll("p[id]")) {
  const isLinearized = row.id === "linearized";
  row.querySelector("button").addEventListener("click", () => play(isLinearized));
  distortion(isLinearized).then((percent) => (row.querySelector("output").value = `${percent.toPrecision(2)} %`));
}
