/** Refuses a method that cannot run on a system, with the reason. */
import { Refusal } from "../spec/model.ts";
import type { Method, Tuned } from "../spec/model.ts";
import { hasLead, isInvertible, recursionOf, splitLinear } from "./linear.ts";
import { earliestOf, lookAheadOf } from "./timing.ts";

/** The methods that run a recursion over their own past, and so need a linear part with a stable inverse. */
export function isRecursive(method: Method): boolean {
  return method !== "richardson" && method !== "jacobi";
}

/** The two methods that run H₁⁻¹ as a filter. They are one algorithm. */
export function invertsLinearPart(method: Method): boolean {
  return method === "nowak-van-veen" || method === "pth-order";
}

export function checkMethod(model: Omit<Tuned, "iterations" | "relaxation">): void {
  const { method, system, signal, delay, parameters } = model;
  const refuse = (reason: string, hint: string): never => {
    throw new Refusal(["method"], `${method} cannot apply: ${reason}`, hint);
  };
  if (system.blocks.length > 0 && method !== "richardson" && !invertsLinearPart(method)) {
    refuse(
      `it needs each sample's own gain, and ${system.blocks.some(({ inputs }) => inputs) ? "signals with filters of their own" : "filters around an entry"} hide that`,
      "take richardson, with relaxation if need be",
    );
  }
  if (!isRecursive(method)) return;
  if (invertsLinearPart(method) && model.coefficients === "runtime") {
    refuse("it works H₁⁻¹ out beforehand, but the coefficients are runtime", "take gauss-seidel or newton");
  }
  const { linear } = splitLinear(system, signal);
  if (method === "newton" ? lookAheadOf(model, delay) > 0 : invertsLinearPart(method) && earliestOf(linear) < delay) {
    refuse(
      `it solves for one sample from the past alone, but the system has terms ahead of lag ${delay}`,
      "richardson, jacobi and gauss-seidel can look ahead",
    );
  }
  const recursion = recursionOf(linear, delay);
  if (!hasLead(recursion)) {
    refuse(
      `it divides by the linear tap at lag ${delay}, which is 0 at some time or for some parameter`,
      "set `delay` to the lag of the system's dominant tap, or take richardson",
    );
  }
  if (!isInvertible(recursion, parameters)) {
    refuse(
      "the system's linear part H₁ is not minimum-phase, so H₁⁻¹ is unstable",
      "take richardson or jacobi with `delay: auto`: they invert such a system at the price of latency",
    );
  }
}
