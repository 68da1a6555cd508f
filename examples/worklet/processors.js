/** The audio thread. */
import Linearizer from "./speaker.volterra.yaml?type=f32";

class LinearizerProcessor extends AudioWorkletProcessor {
  linearizer = new Linearizer();

  process(inputs, outputs) {
    // An input has no channels while nothing plays into it.
    if (inputs[0].length > 0) this.linearizer.process(inputs[0][0], outputs[0][0]);
    return true;
  }
}

/** Stands in for the loudspeaker that speaker.volterra.yaml describes. */
class SpeakerProcessor extends AudioWorkletProcessor {
  previous = 0;

  process(inputs, outputs) {
    const input = inputs[0][0];
    if (!input) return true;
    for (let n = 0; n < input.length; n++) {
      const excursion = 0.7 * input[n] + 0.3 * this.previous;
      outputs[0][0][n] = input[n] + 0.12 * excursion ** 2 - 0.15 * excursion ** 3;
      this.previous = input[n];
    }
    return true;
  }
}

registerProcessor("linearizer", LinearizerProcessor);
registerProcessor("speaker", SpeakerProcessor);
