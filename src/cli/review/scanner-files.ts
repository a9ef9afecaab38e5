import {
  MAX_REPORT_BYTES,
  parseScannerReport,
  type ScannerReport,
} from "../../rules/evidence/scanner-report.ts";
import { readUserFile } from "../../text/read-file.ts";

export function readScannerFiles(files: string[]): Promise<ScannerReport[]> {
  return Promise.all(
    files.map(async (file) => parseScannerReport(file, await readUserFile(file, MAX_REPORT_BYTES))),
  );
}
