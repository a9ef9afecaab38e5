export interface InstanceTables {
  /** What all processes of one installation share, such as the credentials from set-up. */
  instanceValues: { name: string; value: string };
  sessions: { tokenHash: string; expiresAt: number };
  loginAttempts: { address: string; count: number; resetsAt: number };
}
