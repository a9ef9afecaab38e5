import type { ComponentChildren, VNode } from "preact";

export interface Column<Row> {
  label: string;
  cell(row: Row): ComponentChildren;
  /**
   * `figure` is a number, `name` keeps some room, `brief` never wraps, `wide` has a line to itself on a phone,
   * and `action` shows no label.
   */
  kind?: "figure" | "name" | "brief" | "wide" | "action";
}

interface TableProps<Row> {
  label: string;
  rows: Row[];
  /** The first names the row. */
  columns: Column<Row>[];
  empty?: VNode;
}

export function Table<Row>({ label, rows, columns, empty }: TableProps<Row>): VNode {
  if (rows.length === 0 && empty) return empty;
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ label, kind }) => (
            <th key={label} scope="col" class={kind}>
              {kind === "action" ? <span class="unseen">{label}</span> : label}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, position) => (
          <tr key={position}>
            {columns.map(({ label, kind, cell }, index) => (
              <td key={label} class={kind} data-label={index > 0 && kind !== "action" ? label : undefined}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
