title: SQL is built from a string
message: A value is pasted into this SQL, so whoever controls it can change the query. Pass it as a parameter, as in `query("… WHERE id = ?", [id])`.
rationale: A parameter travels apart from the statement, and can never be read as SQL.
severity: high
class: security
mode: warn
verify: true
languages: [typescript, javascript]
rule:
  regex: '(?is)^["''`]\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
  any:
    - kind: template_string
      regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*\$\{[a-z_]'
      not: { inside: { kind: call_expression } }
    - kind: binary_expression
      regex: '((=|<|>|(?i:like))\s*[''"]?%?["''`]|''%?["`])\s*\+\s*[a-z_]'
examples:
  bad:
    - db.query(`SELECT * FROM users WHERE id = ${id}`);
    - db.query("DELETE FROM users WHERE name = '" + name + "'");
  good:
    - db.query(sql`SELECT * FROM users WHERE id = ${id}`);
    - db.query(`SELECT * FROM ${table} WHERE id IN (${marks})`, ids);
    - show(`Select a file from ${folder}`);
