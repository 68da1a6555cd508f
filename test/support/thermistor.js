/** A thermistor of 10 kΩ with B = 3950, below 10 kΩ in a divider, on a 12-bit converter. */
const [B, ROOM, KELVIN] = [3950, 298.15, 273.15];

export const codeAt = (celsius) => 4096 / (1 + Math.exp(B * (1 / ROOM - 1 / (celsius + KELVIN))));
export const celsiusAt = (code) => 1 / (1 / ROOM + Math.log(code / (4096 - code)) / B) - KELVIN;

const temperatures = Array.from({ length: 25 }, (_, k) => -20 + 5 * k);
const codes = temperatures.map(codeAt);

export const THERMISTOR = {
  name: "thermistor",
  mode: "post",
  inputBound: 100,
  range: [Math.ceil(codeAt(100)), Math.floor(codeAt(-20))],
  fullScale: { input: { bits: 12 }, output: [-22, 102] },
  accuracy: 0.1,
  iterations: 0,
  kernels: [{ curve: { input: temperatures, output: codes } }],
  start: [{ curve: { input: codes, output: temperatures } }],
};
