/** A Volterra evaluator over typed arrays that knows a model only through its tables (see tables.js). */
import { tablesOf } from "./tables.js";

class Evaluator {
  constructor({ sizes, offset, kernels, runs, periods, values, factors }) {
    Object.assign(this, { sizes, offset, kernels, runs });
    this.values = Float64Array.from(values);
    this.factors = Int32Array.from(factors);
    this.periods = Int32Array.from(periods);
    this.phases = new Int32Array(periods.length);
    this.lines = new Float64Array(sizes.iterations * sizes.stageSize);
    this.position = 0;
  }

  write(place, value) {
    this.lines[place] = this.lines[place + this.sizes.memory] = value;
  }

  writeEnvelopes(now, envelope) {
    const { firstEnvelope, envelopeOrder, span } = this.sizes;
    for (let k = 0, value = envelope; k < envelopeOrder; k++, value *= envelope) {
      this.write(now + (firstEnvelope + k) * span, value);
    }
  }

  advance() {
    const { phases, periods } = this;
    for (let k = 0; k < phases.length; k++) if (++phases[k] === periods[k]) phases[k] = 0;
    this.position = (this.position === 0 ? this.sizes.memory : this.position) - 1;
  }
}

class RealEvaluator extends Evaluator {
  process(input, output) {
    const { sizes, offset, kernels, runs, values, factors, phases, lines } = this;
    for (let n = 0; n < input.length; n++) {
      const wanted = input[n] - values[offset.start + phases[offset.clock]];
      let x = wanted;
      for (let now = this.position; now < lines.length; now += sizes.stageSize) {
        this.write(now, x);
        this.writeEnvelopes(now, Math.abs(x));
        x += wanted;
        for (let k = 0, r = 0; k < kernels.length; k++) {
          const kernel = kernels[k];
          let sum = 0;
          for (; r < kernel.endRun; r++) {
            const { start, clock, count, samples, envelopes, firstFactor } = runs[r];
            const order = samples + envelopes;
            for (let c = start + phases[clock] * count, end = c + count, f = firstFactor; c < end; c++) {
              let product = values[c];
              for (let j = 0; j < order; j++) product *= lines[now + factors[f++]];
              sum += product;
            }
          }
          let value = values[kernel.start + phases[kernel.clock]];
          for (let j = 0; j < kernel.power; j++) value *= sum;
          x -= value;
        }
      }
      output[n] = x;
      this.advance();
    }
  }
}

class ComplexEvaluator extends Evaluator {
  writeSample(now, re, im) {
    const { span, conjugates, envelopeOrder } = this.sizes;
    this.write(now, re);
    this.write(now + span, im);
    if (conjugates) {
      this.write(now + 2 * span, re);
      this.write(now + 3 * span, -im);
    }
    if (envelopeOrder > 0) this.writeEnvelopes(now, Math.sqrt(re * re + im * im));
  }

  process(input, output) {
    const { sizes, offset, kernels, runs, values, factors, phases, lines } = this;
    const { span, stageSize } = sizes;
    for (let n = 0; n < input.length; n += 2) {
      const wantedRe = input[n] - values[offset.start + 2 * phases[offset.clock]];
      const wantedIm = input[n + 1] - values[offset.start + 2 * phases[offset.clock] + 1];
      let xRe = wantedRe;
      let xIm = wantedIm;
      for (let now = this.position; now < lines.length; now += stageSize) {
        this.writeSample(now, xRe, xIm);
        xRe += wantedRe;
        xIm += wantedIm;
        for (let k = 0, r = 0; k < kernels.length; k++) {
          const kernel = kernels[k];
          let sumRe = 0;
          let sumIm = 0;
          for (; r < kernel.endRun; r++) {
            const { start, clock, count, samples, envelopes, firstFactor } = runs[r];
            for (let c = start + 2 * phases[clock] * count, end = c + 2 * count, f = firstFactor; c < end; c += 2) {
              let re = values[c];
              let im = values[c + 1];
              for (let j = 0; j < samples; j++) {
                const place = now + factors[f++];
                const next = re * lines[place] - im * lines[place + span];
                im = re * lines[place + span] + im * lines[place];
                re = next;
              }
              for (let j = 0; j < envelopes; j++) {
                const envelope = lines[now + factors[f++]];
                re *= envelope;
                im *= envelope;
              }
              sumRe += re;
              sumIm += im;
            }
          }
          let re = values[kernel.start + 2 * phases[kernel.clock]];
          let im = values[kernel.start + 2 * phases[kernel.clock] + 1];
          for (let j = 0; j < kernel.power; j++) {
            const next = re * sumRe - im * sumIm;
            im = re * sumIm + im * sumRe;
            re = next;
          }
          xRe -= re;
          xIm -= im;
        }
      }
      output[n] = xRe;
      output[n + 1] = xIm;
      this.advance();
    }
  }
}

/** An object with `process(input, output)` over Float64Arrays, complex samples interleaved. */
export function genericEvaluator(model) {
  return new (model.channels === 2 ? ComplexEvaluator : RealEvaluator)(tablesOf(model));
}
