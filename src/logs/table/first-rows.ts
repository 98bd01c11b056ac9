import { groupBy } from "../../input/group.js";
import { isBlank } from "../numbers.js";
import type { TableColumn } from "./meaning.js";

/** The first rows of a table, which settle what the names of its columns leave open. */
export class FirstRows {
  private readonly rows: string[][];
  private readonly momentColumns: TableColumn[];
  private readonly values: string[][] = [];

  /** Rows that agree in `momentColumns` are of one moment. */
  constructor(rows: string[][], momentColumns: TableColumn[]) {
    this.rows = rows;
    this.momentColumns = momentColumns;
  }

  /** Without the blank ones. */
  valuesOf({ index }: TableColumn): string[] {
    this.values[index] ??= this.rows.map((row) => row[index] ?? "").filter((text) => !isBlank(text));
    return this.values[index];
  }

  /** For each moment, what a column holds in the rows that name a cell. */
  byMoment({ index }: TableColumn, identity: TableColumn): string[][] {
    const named = this.rows.filter((row) => row[identity.index]);
    const moments = groupBy(named, (row) => this.momentColumns.map((column) => row[column.index]).join("\n"));
    return Array.from(moments.values(), (rows) => rows.map((row) => row[index] ?? ""));
  }
}

export function varies(texts: string[]): boolean {
  return texts.some((text) => text !== texts[0]);
}
