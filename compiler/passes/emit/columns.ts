/** The tables that hold the listed columns of look-ups. */
import { groupBy } from "../../math/numbers/lists.ts";
import { keyOfColumn, nodesOf } from "../program/program.ts";
import type { Node } from "../program/program.ts";

export interface Table {
  readonly name: string;
  readonly meaning: string;
  readonly values: readonly number[];
  /** In fixed point: the format of each column. */
  readonly fractionBits?: readonly (number | undefined)[];
  /** Whether it is stored in 16 bits. */
  readonly isShort?: boolean;
  /** For a table with two indices. */
  readonly rowLength?: number;
}

/** A column is every `stride`-th entry of its table, from `place` on. */
export interface PlacedColumn extends Table {
  readonly stride: number;
  readonly place: number;
}

/** By their keys. With `isJoined`, the columns that are read at one row share a table, and so one address. */
export function placeColumns(nodes: readonly Node[], isJoined: boolean): Map<string, PlacedColumn> {
  const reads = nodesOf(nodes, "call").flatMap(({ column, operands: [row] }) =>
    column && "values" in column ? [{ ...column, key: keyOfColumn(column), row: row! }] : [],
  );
  const distinct = groupBy(reads, ({ key }) => key).map((same) => same[0]!);
  const groups = groupBy(distinct, ({ key, row, values }) => (isJoined ? `${row.id} ${values.length}` : key));
  return new Map(
    groups.flatMap((group, k) => {
      const table = {
        name: `${group.length > 1 ? "columns" : "column"}${k + 1}`,
        meaning: `For look-ups${group.length > 1 ? ", row by row" : ""}: ${group.map(({ meaning }) => meaning).join("; ")}.`,
        values: group[0]!.values.flatMap((_, row) => group.map(({ values }) => values[row]!)),
        fractionBits: group.map(({ fractionBits }) => fractionBits),
        isShort: group.length === 1 && group[0]!.isShort,
      };
      return group.map(({ key }, place) => [key, { ...table, stride: group.length, place }] as const);
    }),
  );
}

export function tablesOfColumns(columns: ReadonlyMap<string, PlacedColumn>): Table[] {
  return [...columns.values()].filter(({ place }) => place === 0);
}
