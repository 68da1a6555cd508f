/** The closed loop's error over time. */
import type { Course } from "../../lab/measure/closed-loop.ts";
import { LOOP_NOTE, courseRows, resultRows } from "../text/closed-loop.ts";
import { lineChart } from "./chart.ts";
import type { Series } from "./chart.ts";
import { columns, figure, table } from "./html.ts";
import type { Subject } from "./subject.ts";
import { COLORS } from "./svg.ts";

export function trackingSection({ measured: { tracking: loop } }: Subject): string[] {
  if (!loop) return [];
  const series = (label: string, { errors }: Course, color: string): Series => ({
    label,
    points: errors.map((error, block) => [block * loop.block, error]),
    style: errors.length > 1 ? "line" : "marked",
    color,
  });
  const chart = lineChart({
    title: "Error over time",
    x: { label: "time (samples)" },
    y: { label: "simulated error (dB)" },
    series: [series("untracked", loop.untracked, COLORS.grey), series("tracked", loop.tracked, COLORS.blue)],
  });
  return [
    columns([figure(chart, `${LOOP_NOTE} A silent block has no point.`), table(resultRows(loop), "lr")]),
    table(courseRows(loop), "lrrr"),
  ];
}
